//! Builds a bundle in memory without some listens, and scores its radio on those.

pub use songradio_training::evaluation::{Evaluation, MEASURES, Scores};

use crate::assemble::{Layout, assemble};
use crate::rows::Sources;
use crate::{Error, HotSize, Inputs, Progress, Report, Result};
use songradio_core::search::Aligned;
use songradio_core::{Catalog, IdKey};
use songradio_readers::{Loaded, load};
use songradio_training::evaluation::Experiment;
use songradio_training::{Holdout, train_or_import};
use std::collections::HashMap;

/// Tests up to `listeners` listeners, chosen by `split`. `now` is Unix time, in seconds.
///
/// The model is trained without what is hidden from them.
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
    let Some(listens) = listens else {
        let report = report.as_postscript();
        return Err(Error::NoListensToScore { report });
    };
    // Tuning hides listens by the seed 1, so the default split hides others.
    let holdout = Holdout::new(&listens.summed(), listeners, split.wrapping_add(2));
    if holdout.trials.is_empty() {
        return Err(Error::NothingToHide);
    }

    let known = listens.with_rows(holdout.known);
    let trained = train_or_import(
        &inputs.model_options(),
        &tracks,
        &embeddings,
        Some(&known),
        &mut report,
        progress,
    )?;
    let track_ids: Vec<IdKey> = tracks
        .items
        .iter()
        .map(|item| IdKey::new(&item.track.id))
        .collect();
    let sources = Sources {
        items: tracks.items,
        embeddings,
        plays: Some(known.plays(track_ids.len())),
        trained: trained.as_ref(),
        now,
    };
    let catalog = build_in_memory(sources, &mut report, progress)?;

    let tastes = trained
        .into_iter()
        .flat_map(|trained| trained.listeners)
        .collect();
    let experiment = Experiment {
        view: &catalog.whole(),
        track_ids: &track_ids,
        known: &known,
        tastes: &tastes,
        trials: &holdout.trials,
        by_time: holdout.by_time,
        today: now / 86_400,
    };
    Ok((experiment.run(progress)?, report))
}

/// Every track is hot.
fn build_in_memory(
    sources: Sources,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Catalog> {
    let layout = Layout {
        hot: HotSize::Tracks(sources.items.len()),
        shards: 1,
    };
    let mut chunks = HashMap::new();
    let mut keep = |chunk, bytes: Vec<u8>| {
        chunks.insert(chunk, Aligned::copy_of(&bytes));
    };
    let manifest = assemble(sources, layout, &mut keep, report, progress)?;

    let index = &chunks[&manifest.index_chunk()?];
    let mut catalog = Catalog::open(manifest, index)?;
    for id in catalog.chunk_ids() {
        catalog.supply(id, chunks[&catalog.chunk(id)?].clone())?;
    }
    Ok(catalog)
}
