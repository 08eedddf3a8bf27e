//! What `pipelines/spark/als.py` leaves: the factors of Spark's `ALSModel`, by integer id, and the
//! maps from those ids to ours.

use super::FactorsError;
use super::table::{FactorTable, listen_count};
use crate::error::{Error, Locate, Result};
use crate::location::SourceLocation;
use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
enum MapField {
    Id,
    Key,
    Listens,
}

impl Field for MapField {
    fn all() -> impl Iterator<Item = Self> {
        [Self::Id, Self::Key, Self::Listens].into_iter()
    }

    fn index(self) -> usize {
        self as usize
    }

    fn name(self) -> &'static str {
        self.aliases()[0]
    }

    fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Id => &["id"],
            Self::Key => &["key"],
            Self::Listens => &["listens"],
        }
    }
}

/// From Spark's id to the track's or the listener's, with how many listens that has.
#[derive(Default)]
struct IdMap {
    columns: Columns<MapField>,
    keys: HashMap<String, (String, u32)>,
}

impl Visitor for IdMap {
    fn knows(&self, column: &str) -> bool {
        MapField::any_reads(column, &ReadOptions::default())
    }

    fn header(&mut self, file: &SourceLocation, names: Vec<String>) -> Result<()> {
        self.columns = Columns::new(names, &ReadOptions::default());
        if !self.columns.has(MapField::Id) || !self.columns.has(MapField::Key) {
            return Err(Error::at(file, FactorsError::MissingMapColumns));
        }
        Ok(())
    }

    fn row(&mut self, row: Row) -> Result<()> {
        let id = self.columns.cell(MapField::Id, row).text().into_owned();
        if self.keys.contains_key(&id) {
            return Err(Error::at(row.location, FactorsError::MappedTwice(id)));
        }
        let key = self.columns.cell(MapField::Key, row).text().into_owned();
        let listens = listen_count(self.columns.cell(MapField::Listens, row));
        self.keys.insert(id, (key, listens));
        Ok(())
    }
}

/// The factors of `side`, which is "item" or "user", under our ids.
pub fn read(model: &Path, side: &str, dims: usize) -> Result<FactorTable> {
    let options = ReadOptions::default();
    let map_folder = model.join(format!("{side}Ids"));
    let mut map = IdMap::default();
    for path in parquet_files(&map_folder)? {
        table::read(&path, &options, &mut map)?;
    }

    let factor_files = parquet_files(&model.join(format!("{side}Factors")))?;
    let mut table = FactorTable::read(&factor_files, dims, &options)?;
    for entry in &mut table.ids {
        let Some(mapped) = map.keys.remove(&entry.0) else {
            let location = SourceLocation::file(&map_folder);
            return Err(Error::at(
                &location,
                FactorsError::Unmapped(entry.0.clone()),
            ));
        };
        *entry = mapped;
    }
    Ok(table)
}

/// Spark marks a folder once it has written all of them.
fn parquet_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let location = SourceLocation::file(folder);
    if !folder.join("_SUCCESS").exists() {
        return Err(Error::at(&location, FactorsError::Unfinished));
    }
    let mut paths = Vec::new();
    for entry in std::fs::read_dir(folder).at(&location)? {
        let path = entry.at(&location)?.path();
        if path.extension().is_some_and(|ending| ending == "parquet") {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}
