//! Rows of named cells, from any of the file formats that we read.

mod cell;
mod columns;
mod dates;
mod delimited;
mod json;
mod limits;
mod parquet;
mod query;
mod sqlite;
mod text;
mod workbook;

pub use cell::Cell;
pub use columns::{Columns, Field, simplify};
pub use dates::{Date, DateOrder, Dates, Written};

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
    /// For a workbook in which several sheets could be the one meant.
    pub sheet: Option<String>,
}

/// A row's place in its file, as its user would count it.
#[derive(Debug, Clone, Copy)]
pub struct SourceLocation<'a> {
    pub path: &'a Path,
    /// Such as "line".
    unit: &'static str,
    number: usize,
}

impl fmt::Display for SourceLocation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{}, {} {}",
            self.path.display(),
            self.unit,
            self.number
        )
    }
}

pub struct Row<'a, 'p> {
    pub place: SourceLocation<'p>,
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

/// Reads a file by what it holds, whatever its name, and says in a few words what form it has.
pub fn read<'p>(
    path: &'p Path,
    options: &ReadOptions,
    visitor: &mut dyn Visitor<'p>,
) -> Result<String> {
    if let Some(url) = songradio_sql::postgres::url_in(path) {
        return query::read(path, url, visitor);
    }
    if path.is_dir() {
        return Err(Error::file(
            path,
            "this is a folder, and a file is needed: CSV, xlsx, JSON or Parquet",
        ));
    }
    let (mut file, mut bytes) = (std::fs::File::open(path).in_file(path)?, Vec::new());
    file.by_ref()
        .take(4)
        .read_to_end(&mut bytes)
        .in_file(path)?;
    match &bytes[..] {
        b"SQLi" => return sqlite::read(path, visitor).map(|()| "the events of an origin".into()),
        b"PAR1" => return parquet::read(path, visitor).map(|()| "Parquet".into()),
        b"PK\x03\x04" => return workbook::read(path, options.sheet.as_deref(), visitor),
        b"\xd0\xcf\x11\xe0" => {
            return Err(Error::file(
                path,
                "this is an .xls or has a password: save it as a plain .xlsx, or as CSV",
            ));
        }
        _ => limits::check_file(file.metadata().in_file(path)?.len()).in_file(path)?,
    }
    // A pipe has no length to check beforehand.
    file.take(limits::MAX_FILE_BYTES)
        .read_to_end(&mut bytes)
        .in_file(path)?;
    limits::check_file(bytes.len() as u64).in_file(path)?;
    let (text, encoding) = text::decode(bytes, options.encoding.as_deref()).in_file(path)?;
    let form = match text.trim_start().as_bytes() {
        [] => Err(Error::file(path, "the file is empty")),
        [b'{', ..] => json::read(path, &text, visitor),
        [b'[', rest @ ..] if matches!(rest.trim_ascii_start(), [b'{' | b']', ..]) => {
            json::read(path, &text, visitor)
        }
        _ => delimited::read(path, &text, visitor),
    };
    Ok(format!("{}; {encoding}", form?))
}
