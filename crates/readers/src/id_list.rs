//! A table with a column of track ids, such as a list of takedowns.

use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use crate::tracks::{self, track_id};
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::path::Path;

const FIELDS: &[Field] = std::slice::from_ref(&tracks::FIELDS[tracks::ID]);

struct Reader<'a> {
    path: &'a Path,
    options: &'a ReadOptions,
    columns: Columns,
    ids: &'a mut BTreeSet<String>,
}

impl<'p> Visitor<'p> for Reader<'_> {
    fn knows(&self, column: &str) -> bool {
        Field::any_is(FIELDS, column, self.options)
    }

    fn header(&mut self, names: Vec<String>) -> Result<()> {
        if let [only] = &names[..]
            && !self.knows(only)
        {
            return Err(Error::file(
                self.path,
                format!("its first line is '{only}': a list needs the header 'id'"),
            ));
        }
        self.columns = Columns::new(FIELDS, names, self.options);
        if self.columns.has(0) {
            Ok(())
        } else {
            Err(self.columns.lacks(self.path, "id"))
        }
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        self.columns.check_id(0, &row)?;
        self.ids
            .insert(track_id(&self.columns.cell(0, row.cells).text()).to_owned());
        Ok(())
    }
}

/// The ids in the file at `path`.
pub fn read(path: &Path, options: &ReadOptions) -> Result<BTreeSet<String>> {
    let mut ids = BTreeSet::new();
    table::read(
        path,
        options,
        &mut Reader {
            path,
            options,
            columns: Columns::default(),
            ids: &mut ids,
        },
    )?;
    Ok(ids)
}
