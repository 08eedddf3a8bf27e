//! A table of ids and lists of factors.

use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use crate::{Error, Result};
use songradio_core::bundle::MAX_FACTORS;
use std::path::PathBuf;

/// The history assumed for a listener whose file gives none.
pub const ASSUMED_LISTENS: u32 = 200;
const FIELDS: [Field; 3] = [
    Field {
        name: "factors_id",
        aliases: &["id", "trackid", "itemid", "userid", "listenerid"],
    },
    Field {
        name: "factors",
        aliases: &["factors", "features", "vector", "embedding"],
    },
    Field {
        name: "listens",
        aliases: &["listens", "count", "plays"],
    },
];

#[derive(Default)]
pub struct FactorTable {
    path: PathBuf,
    columns: Columns,
    /// Each with its number of listens.
    pub ids: Vec<(String, u32)>,
    pub values: Vec<f32>,
    pub dims: usize,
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
            Err(Error::file(
                &self.path,
                "a table of factors needs the columns 'id' and 'factors'",
            ))
        }
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        let cell = |field| self.columns.cell(field, row.cells);
        let factors = cell(1).vector().filter(|factors| {
            (1..=MAX_FACTORS).contains(&factors.len())
                && factors.iter().all(|factor| factor.is_finite())
        });
        let factors = factors.ok_or(Error::at(
            row.place,
            format!("factors must be a list of 1 to {MAX_FACTORS} numbers"),
        ))?;
        if self.dims != 0 && factors.len() != self.dims {
            return Err(Error::at(
                row.place,
                format!(
                    "there are {} factors here, and {} elsewhere",
                    factors.len(),
                    self.dims
                ),
            ));
        }
        self.ids.push((
            cell(0).text().into_owned(),
            cell(2)
                .whole()
                .map_or(ASSUMED_LISTENS, |listens| listens as u32),
        ));
        self.dims = factors.len();
        self.values.extend(factors);
        Ok(())
    }
}

impl FactorTable {
    /// `dims` is how many factors each row must have, or zero if any number will do.
    pub fn read(paths: &[PathBuf], dims: usize, options: &ReadOptions) -> Result<Self> {
        let mut factors = Self {
            dims,
            ..Self::default()
        };
        for path in paths {
            factors.path.clone_from(path);
            table::read(path, options, &mut factors)?;
        }
        Ok(factors)
    }
}
