//! A table with a column of track ids, such as a list of takedowns.

use crate::error::{Error, Locate, Result};
use crate::location::SourceLocation;
use crate::table::{self, ColumnError, Columns, Field, ReadOptions, Row, Visitor};
use crate::tracks::{TrackField, track_id};
use std::collections::BTreeSet;
use std::path::Path;

/// The ids in the file at `path`, with Spotify's links and URIs reduced to ids.
pub fn read(path: &Path, options: &ReadOptions) -> Result<BTreeSet<String>> {
    let mut reader = IdListReader {
        options,
        columns: Columns::default(),
        ids: BTreeSet::new(),
    };
    table::read(path, options, &mut reader)?;
    Ok(reader.ids)
}

struct IdListReader<'a> {
    options: &'a ReadOptions,
    columns: Columns<TrackField>,
    ids: BTreeSet<String>,
}

impl Visitor for IdListReader<'_> {
    fn knows(&self, column: &str) -> bool {
        TrackField::Id.has_alias(column) || self.options.maps(column)
    }

    fn header(&mut self, file: &SourceLocation, names: Vec<String>) -> Result<()> {
        if let [only] = &names[..]
            && !self.knows(only)
        {
            let first_line = only.clone();
            return Err(Error::at(file, ColumnError::NoIdHeader { first_line }));
        }
        self.columns = Columns::new(names, self.options);
        self.columns.require(TrackField::Id).at(file)
    }

    fn row(&mut self, row: Row) -> Result<()> {
        self.columns.check_id(TrackField::Id, row)?;
        let written = self.columns.cell(TrackField::Id, row).text();
        self.ids.insert(track_id(&written).to_owned());
        Ok(())
    }
}
