//! Factors trained elsewhere: a `.npy` in the order of the tracks, a table of ids and lists, or
//! Spark's model.

use crate::als::{self, Factors, Interactions, Settings};
use crate::blend::Blend;
use crate::listener_summary::ListenerSummary;
use crate::{Error, ModelOptions, Result, TrainedModel};
use songradio_core::IdKey;
use songradio_core::bundle::MAX_FACTORS;
use songradio_readers::embeddings::npy::{self, Matrix};
use songradio_readers::factors::{FactorTable, spark};
use songradio_readers::listens::Listens;
use songradio_readers::report::{Report, count, counted};
use songradio_readers::tracks::{Tracks, track_id};
use std::collections::HashMap;
use std::path::Path;

/// Tells a reader of factors to accept any number of them.
const ANY_DIMS: usize = 0;
/// A factor this large is taken not to be a number.
const MAX_MAGNITUDE: f32 = 1e12;
const FOLD_IN_ROUNDS: usize = 5;

/// Imports the tracks' and the listeners' factors that Spark wrote to `folder`.
pub fn from_spark(
    folder: &Path,
    tracks: &Tracks,
    blend: Blend,
    report: &mut Report,
) -> Result<TrainedModel> {
    let table = spark::read(folder, "item", ANY_DIMS)?;
    let track_factors = ImportedTracks::by_id(table, tracks).in_track_order(folder, report)?;
    let listeners = ImportedListeners::from_table(spark::read(folder, "user", track_factors.dims)?);
    report.fact("Listeners", count(listeners.summaries.len()));
    report.fact("Blend", blend);
    into_model(track_factors, listeners, blend)
}

/// Imports the tracks' factors at `path`. Without a file of listeners' factors, the listeners in
/// `listens` are folded in.
pub fn from_files(
    path: &Path,
    options: &ModelOptions,
    tracks: &Tracks,
    listens: Option<&Listens>,
    report: &mut Report,
) -> Result<TrainedModel> {
    let imported = if npy::is_npy(path) {
        ImportedTracks::by_position(path, tracks)?
    } else {
        let table = FactorTable::read(&[path.to_owned()], ANY_DIMS, &options.read)?;
        ImportedTracks::by_id(table, tracks)
    };
    let track_factors = imported.in_track_order(path, report)?;

    let dims = track_factors.dims;
    let listeners = match (&options.listener_factors, listens) {
        (Some(path), _) => {
            let table = FactorTable::read(std::slice::from_ref(path), dims, &options.read)?;
            ImportedListeners::from_table(table)
        }
        (None, Some(listens)) => ImportedListeners::folded_in(listens, tracks, &track_factors),
        (None, None) => ImportedListeners {
            summaries: Vec::new(),
            factors: als::zeros(0, dims),
        },
    };
    report.fact("Listeners", count(listeners.summaries.len()));
    into_model(track_factors, listeners, Blend::IMPORTED)
}

fn into_model(tracks: Matrix, listeners: ImportedListeners, blend: Blend) -> Result<TrainedModel> {
    let settings = assumed_settings(&tracks);
    let factors = Factors {
        listeners: listeners.factors,
        tracks,
    };
    TrainedModel::new(&factors, listeners.summaries, settings, blend)
}

/// The other trainer's settings are not known. This regularisation is on the scale of the factors,
/// and keeps a fold-in well posed.
fn assumed_settings(tracks: &Matrix) -> Settings {
    let sum_of_squares: f32 = tracks.values.iter().map(|value| value * value).sum();
    Settings {
        factors: tracks.dims,
        regularisation: 0.2 * sum_of_squares / tracks.dims as f32,
        alpha: Settings::DEFAULT_ALPHA,
    }
}

/// Tracks' factors in the order of their file.
struct ImportedTracks {
    matrix: Matrix,
    /// For each track of the catalog, its row in `matrix`.
    rows: Vec<Option<usize>>,
}

impl ImportedTracks {
    fn by_position(npy_file: &Path, tracks: &Tracks) -> Result<Self> {
        Ok(Self {
            matrix: npy::Reader::open(npy_file, "factors", tracks.rows, MAX_FACTORS)?.matrix()?,
            rows: tracks.items.iter().map(|item| Some(item.row)).collect(),
        })
    }

    fn by_id(table: FactorTable, tracks: &Tracks) -> Self {
        let ids = table.ids.iter().map(|(id, _)| track_id(id));
        let row_by_id: HashMap<&str, usize> = ids.zip(0..).collect();
        let rows = tracks
            .items
            .iter()
            .map(|item| row_by_id.get(item.track.id.as_str()).copied())
            .collect();
        Self {
            matrix: Matrix {
                values: table.values,
                dims: table.dims,
            },
            rows,
        }
    }

    /// One row for each track, of zeros where it has no factors. `path` is for messages.
    fn in_track_order(self, path: &Path, report: &mut Report) -> Result<Matrix> {
        let dims = self.matrix.dims;
        let mut ordered = als::zeros(self.rows.len(), dims);
        let mut found = 0;
        for (track, &row) in self.rows.iter().enumerate() {
            let Some(row) = row else { continue };
            let factors = self.matrix.row(row);
            if !factors.iter().all(|factor| factor.abs() < MAX_MAGNITUDE) {
                report.note(
                    "Tracks whose factors are not numbers, left without",
                    format!("{}, row {row} counting from 0", path.display()),
                );
                continue;
            }
            ordered.values[track * dims..][..dims].copy_from_slice(factors);
            if factors.iter().any(|&factor| factor != 0.0) {
                found += 1;
            }
        }
        if found == 0 {
            return Err(Error::NoMatchingFactors {
                path: path.to_owned(),
            });
        }

        let model = format!(
            "{} imported for {}, from {} in {}",
            counted(dims, "factor"),
            counted(found, "track"),
            counted(self.matrix.rows(), "row"),
            path.display()
        );
        report.fact("Model", model);
        Ok(ordered)
    }
}

/// Listeners, each with the row of `factors` at their index.
struct ImportedListeners {
    summaries: Vec<ListenerSummary>,
    factors: Matrix,
}

impl ImportedListeners {
    fn from_table(table: FactorTable) -> Self {
        let summaries = table
            .ids
            .into_iter()
            .map(|(id, listens)| ListenerSummary::new(IdKey::new(&id), listens))
            .collect();
        Self {
            summaries,
            factors: Matrix {
                values: table.values,
                dims: table.dims,
            },
        }
    }

    /// Solves for the listeners' factors, with the tracks' held fixed.
    fn folded_in(listens: &Listens, tracks: &Tracks, track_factors: &Matrix) -> Self {
        let summed = listens.summed();
        let listeners = listens.listeners.len();
        let interactions = Interactions::from_listens(listeners, tracks.items.len(), &summed);
        let settings = assumed_settings(track_factors);

        let mut factors = als::zeros(listeners, track_factors.dims);
        for _ in 0..FOLD_IN_ROUNDS {
            als::solve(
                &interactions.by_listener,
                track_factors,
                &mut factors,
                settings,
            );
        }
        Self {
            summaries: ListenerSummary::of_all(listens, &summed, &tracks.items),
            factors,
        }
    }
}
