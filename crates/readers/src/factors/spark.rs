//! What `pipelines/spark/als.py` leaves: the factors of Spark's `ALSModel`, by integer id, and the maps from those to ours.

use super::table::{ASSUMED_LISTENS, FactorTable};
use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use crate::{Error, Result};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const FIELDS: [Field; 3] = [
    Field {
        name: "id",
        aliases: &["id"],
    },
    Field {
        name: "key",
        aliases: &["key"],
    },
    Field {
        name: "listens",
        aliases: &["listens"],
    },
];

/// From Spark's id to the catalog's or the listener's, with how many listens that has.
struct IdMap {
    path: PathBuf,
    columns: Columns,
    keys: HashMap<String, (String, u32)>,
}

impl<'p> Visitor<'p> for IdMap {
    fn knows(&self, column: &str) -> bool {
        Field::any_is(&FIELDS, column, &ReadOptions::default())
    }

    fn header(&mut self, names: Vec<String>) -> Result<()> {
        self.columns = Columns::new(&FIELDS, names, &ReadOptions::default());
        let whole = self.columns.has(0) && self.columns.has(1);
        if whole {
            Ok(())
        } else {
            Err(Error::file(
                &self.path,
                "a map of ids needs the columns 'id' and 'key'",
            ))
        }
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        let cell = |field| self.columns.cell(field, row.cells);
        let listens = cell(2)
            .whole()
            .map_or(ASSUMED_LISTENS, |listens| listens as u32);
        match self.keys.insert(
            cell(0).text().into_owned(),
            (cell(1).text().into_owned(), listens),
        ) {
            None => Ok(()),
            Some(_) => Err(Error::at(
                row.place,
                format!("the id {} is in the map twice", cell(0).text()),
            )),
        }
    }
}

/// The Parquet files of one of the model's folders. Spark marks a folder once it has written all of them.
fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    if !folder.join("_SUCCESS").exists() {
        return Err(Error::file(
            folder,
            "it is missing or has no _SUCCESS, so the job of pipelines/spark has not finished here",
        ));
    }
    let entries = std::fs::read_dir(folder)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(|cause| Error::file(folder, cause))?;
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "parquet"));
    paths.sort();
    Ok(paths)
}

/// The factors of `side`, which is "item" or "user", under our ids.
pub fn read(model: &Path, side: &str, dims: usize) -> Result<FactorTable> {
    let (options, maps) = (ReadOptions::default(), model.join(format!("{side}Ids")));
    let mut map = IdMap {
        path: maps.clone(),
        columns: Columns::default(),
        keys: HashMap::new(),
    };
    files(&maps)?
        .iter()
        .try_for_each(|path| table::read(path, &options, &mut map).map(drop))?;
    let mut table = FactorTable::read(
        &files(&model.join(format!("{side}Factors")))?,
        dims,
        &options,
    )?;
    for entry in &mut table.ids {
        let unmapped = || {
            Error::file(
                &maps,
                format!(
                    "it lacks the id {}, or the factors have that id twice",
                    entry.0
                ),
            )
        };
        *entry = map.keys.remove(&entry.0).ok_or_else(unmapped)?;
    }
    Ok(table)
}
