//! A table of ids and lists of factors.

use super::FactorsError;
use crate::error::{Error, Result};
use crate::location::SourceLocation;
use crate::table::{self, Cell, Columns, Field, ReadOptions, Row, Visitor};
use songradio_core::bundle::MAX_FACTORS;
use std::path::PathBuf;

/// The history assumed for a listener whose file gives none.
const ASSUMED_LISTENS: u32 = 200;

#[derive(Clone, Copy)]
enum FactorField {
    Id,
    Factors,
    Listens,
}

impl Field for FactorField {
    fn all() -> impl Iterator<Item = Self> {
        [Self::Id, Self::Factors, Self::Listens].into_iter()
    }

    fn index(self) -> usize {
        self as usize
    }

    fn name(self) -> &'static str {
        match self {
            Self::Id => "factors_id",
            Self::Factors => "factors",
            Self::Listens => "listens",
        }
    }

    fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Id => &["id", "trackid", "itemid", "userid", "listenerid"],
            Self::Factors => &["factors", "features", "vector", "embedding"],
            Self::Listens => &["listens", "count", "plays"],
        }
    }
}

/// The factors of tracks, or of listeners.
#[derive(Default)]
pub struct FactorTable {
    columns: Columns<FactorField>,
    /// Each row's id, with its number of listens.
    pub ids: Vec<(String, u32)>,
    /// Each row's factors, one after another.
    pub values: Vec<f32>,
    /// The factors in one row.
    pub dims: usize,
}

impl FactorTable {
    /// `dims` is how many factors each row must have, or zero if any number will do.
    pub fn read(paths: &[PathBuf], dims: usize, options: &ReadOptions) -> Result<Self> {
        let mut factors = Self {
            dims,
            ..Self::default()
        };
        for path in paths {
            table::read(path, options, &mut factors)?;
        }
        Ok(factors)
    }
}

impl Visitor for FactorTable {
    fn knows(&self, column: &str) -> bool {
        FactorField::any_reads(column, &ReadOptions::default())
    }

    fn header(&mut self, file: &SourceLocation, names: Vec<String>) -> Result<()> {
        self.columns = Columns::new(names, &ReadOptions::default());
        if !self.columns.has(FactorField::Id) || !self.columns.has(FactorField::Factors) {
            return Err(Error::at(file, FactorsError::MissingColumns));
        }
        Ok(())
    }

    fn row(&mut self, row: Row) -> Result<()> {
        let cell = |field| self.columns.cell(field, row);
        let factors = cell(FactorField::Factors).as_vector().unwrap_or_default();
        let found = factors.len();
        if !(1..=MAX_FACTORS).contains(&found) || !factors.iter().all(|factor| factor.is_finite()) {
            return Err(Error::at(row.location, FactorsError::NotAList));
        }
        let expected = self.dims;
        if expected != 0 && found != expected {
            return Err(Error::at(
                row.location,
                FactorsError::Length { expected, found },
            ));
        }

        let id = cell(FactorField::Id).text().into_owned();
        self.ids
            .push((id, listen_count(cell(FactorField::Listens))));
        self.dims = found;
        self.values.extend(factors);
        Ok(())
    }
}

pub(super) fn listen_count(cell: &Cell) -> u32 {
    cell.as_count()
        .map_or(ASSUMED_LISTENS, |listens| listens as u32)
}
