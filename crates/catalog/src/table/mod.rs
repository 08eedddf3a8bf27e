//! Rows of named cells, from any of the file formats that we read.

mod cell;
mod columns;
mod dates;
mod delimited;
mod json;
mod parquet;
mod sqlite;
mod text;

pub use cell::Cell;
pub use columns::{Columns, Field, simplify};
pub use dates::{Date, DateOrder, Dates, Written};
pub use sqlite::{EVENTS_APPLICATION_ID, EVENTS_VERSION};

use crate::error::{Error, InFile, Result};
use std::fmt;
use std::io::Read;
use std::path::Path;

/// The answers to what a file can leave unclear.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    /// Pairs of a field and the column that holds it.
    pub columns: Vec<(String, String)>,
    /// For text that is not Unicode, such as `windows-1252`.
    pub encoding: Option<String>,
    pub date_order: Option<DateOrder>,
}

/// A row's place in its file, as its user would count it.
#[derive(Debug, Clone, Copy)]
pub struct Place<'a> {
    pub path: &'a Path,
    /// Such as "line".
    unit: &'static str,
    number: usize,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}, {} {}", self.path.display(), self.unit, self.number)
    }
}

pub struct Row<'a, 'p> {
    pub place: Place<'p>,
    /// As many as there are columns, unless the row is ragged.
    pub cells: &'a [Cell<'a>],
}

/// Takes a file's header, then its rows. Blank rows are left out.
pub trait Visitor<'p> {
    /// Whether a column of this name means anything, which tells the header from a title above it.
    fn knows(&self, column: &str) -> bool;
    fn header(&mut self, columns: Vec<String>) -> Result<()>;
    fn row(&mut self, row: Row<'_, 'p>) -> Result<()>;
}

/// Reads a file by what it holds, whatever its name.
pub fn read<'p>(path: &'p Path, options: &ReadOptions, visitor: &mut dyn Visitor<'p>) -> Result<()> {
    if path.is_dir() {
        return Err(Error::file(path, "this is a folder, and a file is needed: CSV, TSV, JSON Lines or Parquet"));
    }
    let (mut file, mut bytes) = (std::fs::File::open(path).in_file(path)?, Vec::new());
    file.by_ref().take(4).read_to_end(&mut bytes).in_file(path)?;
    match &bytes[..] {
        b"SQLi" => return sqlite::read(path, visitor),
        b"PAR1" => return parquet::read(path, visitor),
        b"PK\x03\x04" | b"\xd0\xcf\x11\xe0" => {
            return Err(Error::file(path, "this is a spreadsheet or an archive: save the table in it as CSV"));
        }
        _ => file.read_to_end(&mut bytes).in_file(path)?,
    };
    let text = text::decode(bytes, options.encoding.as_deref()).in_file(path)?;
    match text.trim_start().as_bytes() {
        [] => Err(Error::file(path, "the file is empty")),
        [b'{', ..] => json::read(path, &text, visitor),
        [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [b'{' | b']', ..]) => json::read(path, &text, visitor),
        _ => delimited::read(path, &text, visitor),
    }
}
