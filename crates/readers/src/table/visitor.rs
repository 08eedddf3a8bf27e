//! How the reader of a format hands a table to the code that wants it.

use super::cell::Cell;
use crate::error::Result;
use crate::location::SourceLocation;

/// One row under the header.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub location: &'a SourceLocation,
    /// As many as there are columns, unless the row is ragged.
    pub cells: &'a [Cell<'a>],
}

/// Takes a file's header, then its rows. Blank rows are left out.
pub trait Visitor {
    /// Whether a column of this name means anything, which tells the header from a title above it.
    fn knows(&self, column: &str) -> bool;
    /// Takes the names of the columns, before any row.
    fn header(&mut self, file: &SourceLocation, names: Vec<String>) -> Result<()>;
    /// Takes the next row. An error stops the reading.
    fn row(&mut self, row: Row) -> Result<()>;
}
