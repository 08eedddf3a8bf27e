//! A radio's candidates with their signals, from which a build learns the weights.

use super::candidates::first_candidates;
use super::limits::Limits;
use super::queries::RoundQueries;
use super::retriever::Retriever;
use super::signals::Signals;
use super::{Context, Session};
use crate::{PerSignal, Result, RowRef, Searcher, View};

impl Session {
    /// Each candidate of the next round, with its signals for the first seed.
    pub fn examples(
        &self,
        view: &View,
        context: &Context,
        searcher: &mut Searcher,
    ) -> Result<Vec<(RowRef, PerSignal)>> {
        let queries = RoundQueries::new(self, view, context)?;
        let limits = Limits::new(self, view, context, &[])?;
        let tracks = first_candidates(self, &queries, &limits, &mut Retriever { view, searcher });
        let signals = Signals::measure(view, &queries, &tracks);
        let example = |(&track, signals): (&RowRef, Signals)| {
            let values = signals.values(&view.entry(track), 0, &queries.traits[0]);
            (track, values)
        };
        Ok(tracks.iter().zip(signals).map(example).collect())
    }
}
