//! What a bundle holds, and every way in which it is not whole.

use crate::Progress;
use crate::error::{Error, InFile, Result};
use songradio_core::bundle::{Kind, Part};
use songradio_core::record::Record;
use songradio_core::{Catalog, Feature, IdKey, Taste};
use songradio_readers::report::{Report, count, counted, size};
use songradio_store::{self as store, Listeners};
use std::path::Path;

pub struct Contents {
    pub report: Report,
    /// Empty if the bundle is whole.
    pub faults: Vec<Error>,
}

/// Fails if even the manifest or the index cannot be read.
pub fn bundle(folder: &Path, progress: &dyn Progress) -> Result<Contents> {
    let (mut catalog, mut report, mut faults) =
        (store::open_index(folder)?, Report::default(), Vec::new());
    describe(&catalog, &mut report);
    let ids = catalog.chunk_ids();
    progress.stage("Checking chunks", ids.len());
    let mut bytes = [[0; 2]; 2];
    for &id in &ids {
        let chunk = catalog.chunk(id).in_file(folder)?;
        bytes[usize::from(id.part > 0)][usize::from(!id.kind.is_array())] += chunk.bytes as usize;
        faults.extend(
            store::read_chunk(folder, chunk)
                .map_err(Error::from)
                .and_then(|body| catalog.supply(id, body).in_file(folder))
                .err(),
        );
        progress.advance(1);
    }
    for (name, [arrays, text]) in ["Hot set", "Long tail"]
        .into_iter()
        .zip(bytes)
        .filter(|(_, bytes)| bytes[0] > 0)
    {
        report.fact(
            name,
            format!(
                "{} of vectors and links, {} of ids, titles and words",
                size(arrays),
                size(text)
            ),
        );
    }
    report.fact("Chunks", count(ids.len() + 1));
    if catalog.held(Kind::Genres) > 0 {
        match catalog.hot().genres().in_file(folder) {
            Ok(genres) => report.fact("Genres", count(genres.len())),
            Err(fault) => faults.push(fault),
        }
    }
    if faults.is_empty() {
        progress.stage("Checking tracks", 0);
        faults.extend(
            catalog
                .whole()
                .parts()
                .iter()
                .filter_map(|part| check_tracks(part).in_file(folder).err()),
        );
    }
    match listeners(folder, &catalog) {
        Ok(0) if catalog.hot().model().is_some() => {
            report.fact("Listeners", "none: their private file is not here")
        }
        Ok(found) => report.fact("Listeners", count(found)),
        Err(fault) => faults.push(fault),
    }
    Ok(Contents { report, faults })
}

fn describe(catalog: &Catalog, report: &mut Report) {
    let (manifest, shape) = (catalog.manifest(), catalog.hot().index().shape);
    report.fact(
        "Name",
        format!(
            "{}{}",
            manifest.name,
            if manifest.synthetic {
                " (synthetic)"
            } else {
                ""
            }
        ),
    );
    report.fact(
        "Bundle",
        format!("{}, format version {}", manifest.index, manifest.version),
    );
    report.fact(
        "Built",
        jiff::Timestamp::from_second(manifest.built_at.into()).unwrap_or_default(),
    );
    report.fact(
        "Tracks",
        format!(
            "{}, {} of them hot",
            count(manifest.tracks as usize),
            count(manifest.hot_tracks as usize)
        ),
    );
    if catalog.shards() > 1 {
        let sizes: Vec<String> = catalog.whole().parts()[1..]
            .iter()
            .map(|part| count(part.rows() as usize))
            .collect();
        report.fact(
            "Shards",
            format!("{}, with tracks: {}", sizes.len(), sizes.join("; ")),
        );
    }
    report.fact("Embeddings", counted(shape.dims.into(), "dimension"));
    let features: Vec<&str> = Feature::ALL
        .into_iter()
        .filter(|&feature| shape.has(feature))
        .map(Feature::name)
        .collect();
    report.fact(
        "Features",
        if features.is_empty() {
            "none".into()
        } else {
            features.join(", ")
        },
    );
    let model = catalog.hot().model().map(|model| {
        format!(
            "{:016x}, {}",
            model.id,
            counted(shape.factors.into(), "factor")
        )
    });
    report.fact("Model", model.as_deref().unwrap_or("none"));
}

/// Every track can be read, and is found again by its id.
fn check_tracks(part: &Part) -> songradio_core::Result<()> {
    for row in 0..part.rows() {
        let id = part.track(row)?.id;
        if part.track_id(row)? != id || part.row_of(IdKey::new(&id))? != Some(row) {
            return Err(songradio_core::Error::Damaged {
                what: "bundle",
                cause: "a track is not found by its id",
            });
        }
    }
    Ok(())
}

/// How many there are, once every record has been read.
fn listeners(folder: &Path, catalog: &Catalog) -> Result<usize> {
    let listeners = Listeners::open(folder, catalog)?;
    listeners
        .records()
        .try_for_each(|record| Taste::from_bytes(record?.1).map(drop).in_file(folder))?;
    Ok(listeners.records().len())
}
