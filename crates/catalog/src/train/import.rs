//! Factors trained elsewhere: a `.npy` in the order of the tracks, or a table of ids and lists, or Spark's model.

use super::als::{self, Factors, Problem, Settings};
use super::blend::Blend;
use super::{ALPHA, Person, Trained, confidences, describe_listeners, finish, spark};
use crate::embeddings::npy::{self, Matrix};
use crate::listens::Listens;
use crate::report::{Report, counted};
use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use crate::tracks::{Tracks, track_id};
use crate::{Error, Inputs, Result};
use songradio_core::IdKey;
use songradio_core::bundle::MAX_FACTORS;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The history assumed for a listener whose file gives none.
pub const ASSUMED_LISTENS: u32 = 200;
const FIELDS: [Field; 3] = [
    Field { name: "factors_id", aliases: &["id", "trackid", "itemid", "userid", "listenerid"] },
    Field { name: "factors", aliases: &["factors", "features", "vector", "embedding"] },
    Field { name: "listens", aliases: &["listens", "count", "plays"] },
];

#[derive(Default)]
pub struct FactorTable {
    path: PathBuf,
    columns: Columns,
    /// Each with its number of listens.
    pub ids: Vec<(String, u32)>,
    values: Vec<f32>,
    dims: usize,
}

impl<'p> Visitor<'p> for FactorTable {
    fn knows(&self, column: &str) -> bool {
        Field::any_is(&FIELDS, column, &ReadOptions::default())
    }

    fn header(&mut self, names: Vec<String>) -> Result<()> {
        self.columns = Columns::new(&FIELDS, names, &ReadOptions::default());
        let whole = self.columns.has(0) && self.columns.has(1);
        if whole {
            Ok(())
        } else {
            Err(Error::file(&self.path, "a table of factors needs the columns 'id' and 'factors'"))
        }
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        let cell = |field| self.columns.cell(field, row.cells);
        let factors = cell(1).vector().filter(|factors| {
            (1..=MAX_FACTORS).contains(&factors.len()) && factors.iter().all(|factor| factor.is_finite())
        });
        let factors =
            factors.ok_or(Error::at(row.place, format!("factors must be a list of 1 to {MAX_FACTORS} numbers")))?;
        if self.dims != 0 && factors.len() != self.dims {
            return Err(Error::at(
                row.place,
                format!("there are {} factors here, and {} elsewhere", factors.len(), self.dims),
            ));
        }
        self.ids.push((cell(0).text().into_owned(), cell(2).whole().map_or(ASSUMED_LISTENS, |listens| listens as u32)));
        self.dims = factors.len();
        self.values.extend(factors);
        Ok(())
    }
}

impl FactorTable {
    /// `dims` is how many factors each row must have, or zero if any number will do.
    pub fn read(paths: &[PathBuf], dims: usize, options: &ReadOptions) -> Result<Self> {
        let mut factors = Self { dims, ..Self::default() };
        for path in paths {
            factors.path.clone_from(path);
            table::read(path, options, &mut factors)?;
        }
        Ok(factors)
    }

    /// The factors, and each track's row among them.
    fn of_tracks(self, tracks: &Tracks) -> (Matrix, Vec<Option<usize>>) {
        let rows: HashMap<&str, usize> = self.ids.iter().map(|(id, _)| track_id(id)).zip(0..).collect();
        let rows = tracks.items.iter().map(|item| rows.get(item.track.id.as_str()).copied()).collect();
        (Matrix { values: self.values, dims: self.dims }, rows)
    }

    fn of_listeners(self) -> (Vec<Person>, Matrix) {
        let people = self.ids.into_iter().map(|(id, listens)| (IdKey::new(&id), listens, None)).collect();
        (people, Matrix { values: self.values, dims: self.dims })
    }
}

/// One row for each track, of zeros where it has no factors.
fn by_track(path: &Path, (matrix, rows): (Matrix, Vec<Option<usize>>), report: &mut Report) -> Result<Matrix> {
    let mut values = vec![0.0; rows.len() * matrix.dims];
    for (at, row) in rows.iter().enumerate().filter_map(|(at, row)| Some((at, (*row)?))) {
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
    let found = values.chunks(matrix.dims.max(1)).filter(|factors| factors.iter().any(|&factor| factor != 0.0)).count();
    if found == 0 {
        return Err(Error::file(path, "it has factors for none of the catalog's tracks"));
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
    Ok(Matrix { values, dims: matrix.dims })
}

fn settings_for(tracks: &Matrix) -> Settings {
    // The trainer's own is not known. This is on the scale of the factors, and keeps a fold-in well posed.
    let regularisation = 0.2 * tracks.values.iter().map(|value| value * value).sum::<f32>() / tracks.dims as f32;
    Settings { factors: tracks.dims, regularisation, alpha: ALPHA }
}

pub fn from_spark(folder: &Path, tracks: &Tracks, blend: Blend, report: &mut Report) -> Result<Trained> {
    let tracks = by_track(folder, spark::read(folder, "item", 0)?.of_tracks(tracks), report)?;
    let ((people, listeners), settings) =
        (spark::read(folder, "user", tracks.dims)?.of_listeners(), settings_for(&tracks));
    report.fact("Listeners", crate::count(people.len()));
    report.fact("Blend", blend);
    finish(&Factors { listeners, tracks }, people, settings, blend)
}

/// Without a file of listeners' factors, the listeners in `listens` are folded in.
pub fn from_files(
    path: &Path,
    inputs: &Inputs,
    tracks: &Tracks,
    listens: Option<&Listens>,
    report: &mut Report,
) -> Result<Trained> {
    let given = if npy::is_npy(path) {
        let matrix = npy::Reader::open(path, "factors", tracks.rows, MAX_FACTORS)?.matrix()?;
        (matrix, tracks.items.iter().map(|item| Some(item.row)).collect())
    } else {
        FactorTable::read(&[path.to_owned()], 0, &inputs.read)?.of_tracks(tracks)
    };
    let fixed = by_track(path, given, report)?;
    let (dims, settings) = (fixed.dims, settings_for(&fixed));
    let (people, listeners) = match (&inputs.listener_factors, listens) {
        (Some(path), _) => FactorTable::read(std::slice::from_ref(path), dims, &inputs.read)?.of_listeners(),
        (None, Some(listens)) => {
            let summed = listens.summed();
            let problem = Problem::new(listens.listeners.len(), tracks.items.len(), &confidences(&summed));
            let mut solved = Matrix { values: vec![0.0; listens.listeners.len() * dims], dims };
            (0..5).for_each(|_| als::solve(&problem.by_listener, &fixed, &mut solved, settings));
            (describe_listeners(listens, &summed, &tracks.items), solved)
        }
        (None, None) => (Vec::new(), Matrix { values: Vec::new(), dims }),
    };
    report.fact("Listeners", crate::count(people.len()));
    finish(&Factors { listeners, tracks: fixed }, people, settings, Blend::IMPORTED)
}
