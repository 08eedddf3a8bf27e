//! Factors trained elsewhere: a `.npy` in the order of the tracks, a table of ids and lists, or
//! Spark's model.

use crate::als::{self, Factors, Interactions, Settings};
use crate::listener_summary::ListenerSummary;
use crate::prediction::{Content, length};
use crate::{Error, ModelOptions, Result, TrackData, TrainedModel};
use songradio_core::bundle::MAX_FACTORS;
use songradio_core::{IdKey, Taste};
use songradio_readers::embeddings::npy::{self, Matrix};
use songradio_readers::factors::{FactorTable, spark};
use songradio_readers::listens::{Listen, Listens};
use songradio_readers::report::{Report, count, counted};
use songradio_readers::tracks::{Item, track_id};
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
    data: &TrackData,
    listens: Option<&Listens>,
    report: &mut Report,
) -> Result<TrainedModel> {
    let table = spark::read(folder, "item", ANY_DIMS)?;
    let track_factors = ImportedTracks::by_id(table, data.items).in_track_order(folder, report)?;
    let listeners = spark::read(folder, "user", track_factors.dims)?;
    into_model(track_factors, Some(listeners), data, listens, report)
}

/// Imports the tracks' factors at `path`. Without a file of listeners' factors, the listeners in
/// `listens` are folded in.
pub fn from_files(
    path: &Path,
    options: &ModelOptions,
    data: &TrackData,
    file_rows: usize,
    listens: Option<&Listens>,
    report: &mut Report,
) -> Result<TrainedModel> {
    let imported = if npy::is_npy(path) {
        ImportedTracks::by_position(path, data.items, file_rows)?
    } else {
        let table = FactorTable::read(&[path.to_owned()], ANY_DIMS, &options.read)?;
        ImportedTracks::by_id(table, data.items)
    };
    let track_factors = imported.in_track_order(path, report)?;

    let read = |path| {
        FactorTable::read(
            std::slice::from_ref(path),
            track_factors.dims,
            &options.read,
        )
    };
    let listeners = options.listener_factors.as_ref().map(read).transpose()?;
    into_model(track_factors, listeners, data, listens, report)
}

fn into_model(
    tracks: Matrix,
    listener_factors: Option<FactorTable>,
    data: &TrackData,
    listens: Option<&Listens>,
    report: &mut Report,
) -> Result<TrainedModel> {
    let no_listens = Listens::default();
    let listens = listens.unwrap_or(&no_listens);
    let summed = listens.summed();
    let summaries = ListenerSummary::of_all(listens, &summed, data.items);
    let listeners = match listener_factors {
        Some(table) => ImportedListeners::from_table(table, summaries),
        None => ImportedListeners::folded_in(summaries, &summed, &tracks),
    };
    report.fact("Listeners", count(listeners.summaries.len()));

    let mut counts = data.listener_counts(&summed);
    for (track, count) in counts.iter_mut().enumerate() {
        if length(tracks.row(track)) == 0.0 {
            *count = 0;
        } else if *count == 0 {
            *count = Content::UNCOUNTED_LISTENERS;
        }
    }
    let settings = assumed_settings(&tracks);
    let factors = Factors {
        listeners: listeners.factors,
        tracks,
    };
    TrainedModel::new(
        factors,
        &data.contents(&counts),
        listeners.summaries,
        settings,
    )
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
    fn by_position(npy_file: &Path, items: &[Item], file_rows: usize) -> Result<Self> {
        Ok(Self {
            matrix: npy::Reader::open(npy_file, "factors", file_rows, MAX_FACTORS)?.matrix()?,
            rows: items.iter().map(|item| Some(item.row)).collect(),
        })
    }

    fn by_id(table: FactorTable, items: &[Item]) -> Self {
        let ids = table.ids.iter().map(|(id, _)| track_id(id));
        let row_by_id: HashMap<&str, usize> = ids.zip(0..).collect();
        let rows = items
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
    /// The listeners of `table`, with what their listens add where they are among the `listened`.
    fn from_table(table: FactorTable, listened: Vec<ListenerSummary>) -> Self {
        let mut listened: HashMap<IdKey, Taste> = listened
            .into_iter()
            .map(|summary| (summary.key, summary.taste))
            .collect();
        let summarise = |(id, listens): (String, u32)| {
            let key = IdKey::new(&id);
            let mut taste = listened.remove(&key).unwrap_or_default();
            taste.listens = listens;
            ListenerSummary { key, taste }
        };
        let summaries = table.ids.into_iter().map(summarise).collect();
        Self {
            summaries,
            factors: Matrix {
                values: table.values,
                dims: table.dims,
            },
        }
    }

    /// Solves for the listeners' factors, with the tracks' held fixed.
    fn folded_in(
        summaries: Vec<ListenerSummary>,
        summed: &[Listen],
        track_factors: &Matrix,
    ) -> Self {
        let listeners = summaries.len();
        let interactions = Interactions::from_listens(listeners, track_factors.rows(), summed);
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
        Self { summaries, factors }
    }
}
