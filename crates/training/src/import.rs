//! Factors trained elsewhere: a `.npy` in the order of the tracks, or a table of ids and lists, or Spark's model.

use crate::als::{self, Factors, Problem, Settings};
use crate::blend::Blend;
use crate::{ALPHA, Person, Trained, confidences, describe_listeners, finish};
use crate::{Error, Options, Result};
use songradio_core::IdKey;
use songradio_core::bundle::MAX_FACTORS;
use songradio_readers::embeddings::npy::{self, Matrix};
use songradio_readers::factors::{FactorTable, spark};
use songradio_readers::listens::Listens;
use songradio_readers::report::{Report, counted};
use songradio_readers::tracks::{Tracks, track_id};
use std::collections::HashMap;
use std::path::Path;

/// The factors, and each track's row among them.
fn of_tracks(table: FactorTable, tracks: &Tracks) -> (Matrix, Vec<Option<usize>>) {
    let rows: HashMap<&str, usize> = table
        .ids
        .iter()
        .map(|(id, _)| track_id(id))
        .zip(0..)
        .collect();
    let rows = tracks
        .items
        .iter()
        .map(|item| rows.get(item.track.id.as_str()).copied())
        .collect();
    (
        Matrix {
            values: table.values,
            dims: table.dims,
        },
        rows,
    )
}

fn of_listeners(table: FactorTable) -> (Vec<Person>, Matrix) {
    let people = table
        .ids
        .into_iter()
        .map(|(id, listens)| (IdKey::new(&id), listens, None))
        .collect();
    (
        people,
        Matrix {
            values: table.values,
            dims: table.dims,
        },
    )
}

/// One row for each track, of zeros where it has no factors.
fn by_track(
    path: &Path,
    (matrix, rows): (Matrix, Vec<Option<usize>>),
    report: &mut Report,
) -> Result<Matrix> {
    let mut values = vec![0.0; rows.len() * matrix.dims];
    for (at, row) in rows
        .iter()
        .enumerate()
        .filter_map(|(at, row)| Some((at, (*row)?)))
    {
        match matrix.row(row) {
            factors if factors.iter().all(|factor| factor.abs() < 1e12) => {
                values[at * matrix.dims..][..matrix.dims].copy_from_slice(factors)
            }
            _ => report.note(
                "Tracks whose factors are not numbers, left without",
                format!("{}, row {row} counting from 0", path.display()),
            ),
        }
    }
    let found = values
        .chunks(matrix.dims.max(1))
        .filter(|factors| factors.iter().any(|&factor| factor != 0.0))
        .count();
    if found == 0 {
        return Err(Error::file(
            path,
            "it has factors for none of the catalog's tracks",
        ));
    }
    report.fact(
        "Model",
        format!(
            "{} imported for {}, from {} in {}",
            counted(matrix.dims, "factor"),
            counted(found, "track"),
            counted(matrix.rows(), "row"),
            path.display()
        ),
    );
    Ok(Matrix {
        values,
        dims: matrix.dims,
    })
}

fn settings_for(tracks: &Matrix) -> Settings {
    // The trainer's own is not known. This is on the scale of the factors, and keeps a fold-in well posed.
    let regularisation =
        0.2 * tracks.values.iter().map(|value| value * value).sum::<f32>() / tracks.dims as f32;
    Settings {
        factors: tracks.dims,
        regularisation,
        alpha: ALPHA,
    }
}

pub fn from_spark(
    folder: &Path,
    tracks: &Tracks,
    blend: Blend,
    report: &mut Report,
) -> Result<Trained> {
    let tracks = by_track(
        folder,
        of_tracks(spark::read(folder, "item", 0)?, tracks),
        report,
    )?;
    let ((people, listeners), settings) = (
        of_listeners(spark::read(folder, "user", tracks.dims)?),
        settings_for(&tracks),
    );
    report.fact("Listeners", songradio_readers::count(people.len()));
    report.fact("Blend", blend);
    finish(&Factors { listeners, tracks }, people, settings, blend)
}

/// Without a file of listeners' factors, the listeners in `listens` are folded in.
pub fn from_files(
    path: &Path,
    inputs: &Options,
    tracks: &Tracks,
    listens: Option<&Listens>,
    report: &mut Report,
) -> Result<Trained> {
    let given = if npy::is_npy(path) {
        let matrix = npy::Reader::open(path, "factors", tracks.rows, MAX_FACTORS)?.matrix()?;
        (
            matrix,
            tracks.items.iter().map(|item| Some(item.row)).collect(),
        )
    } else {
        of_tracks(
            FactorTable::read(&[path.to_owned()], 0, &inputs.read)?,
            tracks,
        )
    };
    let fixed = by_track(path, given, report)?;
    let (dims, settings) = (fixed.dims, settings_for(&fixed));
    let (people, listeners) = match (&inputs.listener_factors, listens) {
        (Some(path), _) => of_listeners(FactorTable::read(
            std::slice::from_ref(path),
            dims,
            &inputs.read,
        )?),
        (None, Some(listens)) => {
            let summed = listens.summed();
            let problem = Problem::new(
                listens.listeners.len(),
                tracks.items.len(),
                &confidences(&summed),
            );
            let mut solved = Matrix {
                values: vec![0.0; listens.listeners.len() * dims],
                dims,
            };
            (0..5).for_each(|_| als::solve(&problem.by_listener, &fixed, &mut solved, settings));
            (describe_listeners(listens, &summed, &tracks.items), solved)
        }
        (None, None) => (
            Vec::new(),
            Matrix {
                values: Vec::new(),
                dims,
            },
        ),
    };
    report.fact("Listeners", songradio_readers::count(people.len()));
    finish(
        &Factors {
            listeners,
            tracks: fixed,
        },
        people,
        settings,
        Blend::IMPORTED,
    )
}
