//! Scores the radio and its baselines on a hidden part of a catalog's own listens.

mod html;
mod measures;
mod radios;

pub use measures::{MEASURES, Scores};

use crate::assemble::{Sources, assemble};
use crate::{Error, HotSize, Inputs, Progress, Report, Result};
use measures::Judge;
use radios::{RADIOS, Stage};
use rayon::prelude::*;
use serde::Serialize;
use songradio_core::search::Aligned;
use songradio_core::{Catalog, IdKey, Searcher};
use songradio_readers::{Loaded, load};
use songradio_training as train;
use songradio_training::holdout::{Holdout, Trial};
use std::collections::HashMap;

/// Listeners are grouped by how many tracks they are known to have played.
const DEPTHS: [(&str, std::ops::Range<usize>); 4] = [
    ("under 10", 0..10),
    ("10 to 29", 10..30),
    ("30 to 99", 30..100),
    ("100 or more", 100..usize::MAX),
];

#[derive(Debug, Serialize)]
pub struct Evaluation {
    /// "time" or "random".
    pub split: &'static str,
    pub tracks: usize,
    pub radios: Vec<RadioScores>,
}

#[derive(Debug, Serialize)]
pub struct RadioScores {
    pub radio: &'static str,
    #[serde(flatten)]
    pub all: Scores,
    pub by_depth: Vec<DepthScores>,
    /// The mean distance from the seed at each place in the list.
    pub drift_by_position: Vec<f64>,
}

#[derive(Debug, Serialize)]
pub struct DepthScores {
    pub known_tracks: &'static str,
    #[serde(flatten)]
    pub scores: Scores,
}

/// Tests up to `listeners` listeners, chosen by `split`. The model is trained without what is hidden from them.
pub fn evaluate(
    inputs: &Inputs,
    listeners: usize,
    split: u64,
    now: u32,
    progress: &dyn Progress,
) -> Result<(Evaluation, Report)> {
    let mut report = Report::default();
    let Loaded {
        tracks,
        embeddings,
        listens,
    } = load(&inputs.files(), &mut report, progress)?;
    let listens = listens.ok_or_else(|| {
        Error::new(
            format!(
                "there are no listens of these tracks to score by: give --listens FILE\n{report}"
            )
            .trim_end(),
        )
    })?;
    let Holdout {
        known,
        trials,
        by_time,
    } = Holdout::new(&listens.summed(), listeners, split.wrapping_add(2));
    if trials.is_empty() {
        return Err(Error::new(
            "no listener likes four tracks or more, so nothing can be hidden",
        ));
    }
    let known = listens.with_rows(known);
    let trained = train::model(
        &inputs.training(),
        &tracks,
        &embeddings,
        Some(&known),
        &mut report,
        progress,
    )?;
    let ids: Vec<IdKey> = tracks
        .items
        .iter()
        .map(|item| IdKey::new(&item.track.id))
        .collect();
    let plays = Some(known.plays(ids.len()));
    let sources = Sources {
        items: tracks.items,
        embeddings,
        plays,
        trained: trained.as_ref(),
        hot: HotSize::Tracks(ids.len()),
        shards: 1,
        now,
    };
    let catalog = in_memory(sources, &mut report, progress)?;

    let view = catalog.whole();
    let row_refs = ids
        .iter()
        .filter_map(|&id| view.locate(id).transpose())
        .collect::<songradio_core::Result<Vec<_>>>()
        .map_err(Error::new)?;
    let judge = Judge::new(&view, &row_refs, &known.rows);
    let factors: HashMap<_, _> = trained
        .into_iter()
        .flat_map(|trained| trained.listeners)
        .collect();
    let stage = Stage {
        view: &view,
        row_refs: &row_refs,
        most_played: &judge.most_played,
        today: now / 86_400,
    };
    progress.stage("Playing radios", RADIOS.len() * trials.len());
    let score = |radio: radios::Radio| {
        let play = |searcher: &mut Searcher, trial: &Trial| {
            progress.advance(1);
            let listener = factors.get(&known.listeners[trial.listener as usize]);
            Ok(judge.outcome(
                trial,
                &stage
                    .play(radio, trial, listener, searcher)
                    .map_err(Error::new)?,
            ))
        };
        let outcomes = trials
            .par_iter()
            .map_init(Searcher::default, play)
            .collect::<Result<Vec<_>>>()?;
        let at_depth = |(known_tracks, range): &(&'static str, std::ops::Range<usize>)| {
            let own = outcomes
                .iter()
                .zip(&trials)
                .filter(|(_, trial)| range.contains(&trial.known.len()));
            DepthScores {
                known_tracks,
                scores: judge.scores(&own.map(|(outcome, _)| outcome).collect::<Vec<_>>()),
            }
        };
        Ok(RadioScores {
            radio: radio.name(),
            all: judge.scores(&outcomes.iter().collect::<Vec<_>>()),
            by_depth: DEPTHS
                .iter()
                .map(at_depth)
                .filter(|depth| depth.scores.listeners > 0)
                .collect(),
            drift_by_position: measures::drift_by_position(&outcomes),
        })
    };
    let radios = RADIOS.into_iter().map(score).collect::<Result<_>>()?;
    Ok((
        Evaluation {
            split: if by_time { "time" } else { "random" },
            tracks: ids.len(),
            radios,
        },
        report,
    ))
}

fn in_memory(sources: Sources, report: &mut Report, progress: &dyn Progress) -> Result<Catalog> {
    let mut chunks = HashMap::new();
    let manifest = assemble(
        sources,
        &mut |chunk, bytes| drop(chunks.insert(chunk, Aligned::copy_of(&bytes))),
        report,
        progress,
    )?;
    let open = || {
        let mut catalog = Catalog::open(manifest.clone(), &chunks[&manifest.index_chunk()?])?;
        catalog
            .chunk_ids()
            .into_iter()
            .try_for_each(|id| catalog.supply(id, chunks[&catalog.chunk(id)?].clone()))?;
        Ok::<_, songradio_core::Error>(catalog)
    };
    open().map_err(Error::new)
}
