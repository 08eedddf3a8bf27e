//! Decides whether the factors are imported or trained.

use crate::blend::Blend;
use crate::{ModelOptions, Result, TrainedModel, import, train};
use songradio_readers::embeddings::Embeddings;
use songradio_readers::listens::Listens;
use songradio_readers::tracks::Tracks;
use songradio_readers::{Progress, Report};

/// The factors that `options` name, else those trained on `listens`, else none.
pub fn train_or_import(
    options: &ModelOptions,
    tracks: &Tracks,
    embeddings: &Embeddings,
    listens: Option<&Listens>,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Option<TrainedModel>> {
    if let Some(folder) = &options.spark_model {
        let blend = listens
            .and_then(|listens| train::blend_for_imported_factors(listens, embeddings, progress))
            .unwrap_or(Blend::IMPORTED);
        return import::from_spark(folder, tracks, blend, report).map(Some);
    }
    if let Some(path) = &options.track_factors {
        return import::from_files(path, options, tracks, listens, report).map(Some);
    }
    let Some(listens) = listens else {
        return Ok(None);
    };
    train::train(
        listens,
        &tracks.items,
        embeddings,
        options.factors,
        report,
        progress,
    )
}
