//! What an origin asks of the shards of a long tail, and how a shard answers. Shards search, and the asker ranks.

use super::bearings::{Bearing, Bearings};
use super::candidates::{first_candidates, new_releases};
use super::limits::Limits;
use super::retrieve::Retriever;
use super::{Ask, Context, Session, Want};
use crate::bundle::Marks;
use crate::search::Query;
use crate::{Error, Guest, IdKey, Result, Searcher, Spot, View};

impl Session {
    /// The ids of the seed tracks that have been found.
    pub fn seeds(&self) -> impl Iterator<Item = IdKey> {
        self.anchors.list.iter().filter_map(|anchor| Some(anchor.track?.0))
    }

    /// The sounds around which the next batch will search. A genre radio has none.
    pub fn directions(&self, view: &View, context: &Context) -> Result<Vec<Query>> {
        let sound = |bearing| if let Bearing::Near { audio, .. } = bearing { Some(audio) } else { None };
        Ok(Bearings::new(self, view, context)?.list.into_iter().filter_map(sound).collect())
    }

    /// The tracks of `view` that the next batch would start from, those that sound like the first seed first.
    pub fn shortlist(&self, view: &View, context: &Context, searcher: &mut Searcher) -> Result<Vec<Spot>> {
        let (bearings, limits) = (Bearings::new(self, view, context)?, Limits::new(self, view, context, &[])?);
        let mut retriever = Retriever { view, searcher };
        let mut spots = first_candidates(self, &bearings, &limits, &mut retriever);
        spots.extend(new_releases(&bearings, &limits, &mut retriever));
        Ok(spots)
    }
}

impl Ask {
    /// The ids that it names, or `None` if any shard may hold what it looks for.
    pub fn keys(&self) -> Option<Vec<IdKey>> {
        match &self.want {
            Want::Tracks(keys) => Some(keys.clone()),
            Want::Candidates { session, feedback, .. } if session.request.seed_artists.is_empty() => {
                Some(session.named_tracks(feedback))
            }
            _ => None,
        }
    }

    /// A shard's answer with the tracks that are named or searched for.
    pub fn answer_named(&self, shard: &View) -> Result<Vec<u8>> {
        let searchable = matches!(self.want, Want::Search { .. });
        encode(shard, self.named(shard)?.0, Marks::SEARCHABLE * u8::from(searchable))
    }

    /// A shard's answer with its candidates, for a session that is [steered](Self::steered) already.
    pub fn answer_shortlist(&self, shard: &View, today: u32, searcher: &mut Searcher) -> Result<Vec<u8>> {
        let Want::Candidates { session, listener, history, .. } = &self.want else {
            return Err(Error::Request("only a session has a shortlist".into()));
        };
        let context = Context { today, listener: listener.as_ref(), history: history.as_ref() };
        encode(shard, session.shortlist(shard, &context, searcher)?, 0)
    }
}

fn encode(shard: &View, mut spots: Vec<Spot>, marks: u8) -> Result<Vec<u8>> {
    spots.sort_unstable();
    spots.dedup();
    spots.truncate(Guest::MAX_ROWS as usize);
    Guest::encode(shard, &spots, marks)
}
