//! The tracks to take down.

use super::Changes;
use crate::report::Report;
use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use crate::tracks::{self, track_id};
use crate::{Error, Result};
use songradio_core::{IdKey, Spot, View};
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
            return Err(Error::file(self.path, format!("its first line is '{only}': a list needs the header 'id'")));
        }
        self.columns = Columns::new(FIELDS, names, self.options);
        if self.columns.has(0) { Ok(()) } else { Err(self.columns.lacks(self.path, "id")) }
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        self.columns.check_id(0, &row)?;
        self.ids.insert(track_id(&self.columns.cell(0, row.cells).text()).to_owned());
        Ok(())
    }
}

pub fn ids(changes: &Changes) -> Result<BTreeSet<String>> {
    let mut ids = changes.removed.iter().map(|id| track_id(id).to_owned()).collect();
    for path in &changes.removed_in {
        let mut reader = Reader { path, options: &changes.read, columns: Columns::default(), ids: &mut ids };
        table::read(path, &changes.read, &mut reader)?;
    }
    Ok(ids)
}

/// An id that is not there is reported and is no error, so that a list of takedowns can be given again.
pub fn find(view: &View, ids: &BTreeSet<String>, report: &mut Report) -> songradio_core::Result<BTreeSet<Spot>> {
    let mut spots = BTreeSet::new();
    for id in ids {
        match view.locate(IdKey::new(id))? {
            Some(spot) => _ = spots.insert(spot),
            None => report.note("Ids to take down that are not in the bundle", id),
        }
    }
    Ok(spots)
}
