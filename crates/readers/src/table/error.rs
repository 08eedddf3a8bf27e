//! What can be wrong with a table, whatever it is a table of.

use songradio_sql::postgres::{SettingsError, describe_error};
use std::io;

/// A message lists at most this many columns or sheets.
pub const MAX_NAMES_LISTED: usize = 40;
/// And this many characters of a column's name.
const MAX_NAME_CHARS: usize = 60;

/// Why a file or a database gives no header and rows.
#[derive(Debug, thiserror::Error)]
pub enum TableError {
    /// The path is not that of a file.
    #[error("this is a folder, and a file is needed: CSV, xlsx, JSON or Parquet")]
    Folder,
    /// It holds nothing, or only white space.
    #[error("the file is empty")]
    EmptyFile,
    /// It is binary, in no format that we know.
    #[error("this is not a text table, an xlsx or a Parquet file")]
    UnknownFormat,
    /// It starts as gzip does, and is cut short or damaged.
    #[error("the gzip file cannot be unpacked: {0}")]
    Gzip(io::Error),
    /// Its text cannot be decoded.
    #[error(transparent)]
    Encoding(songradio_text::Error),

    /// The CSV library refused it.
    #[error(transparent)]
    Csv(csv::Error),
    /// A quote opens a cell and does not close it, so later rows would be swallowed.
    #[error("a quoted cell is not closed where the cell ends: write a quote inside one as \"\"")]
    UnclosedQuote,

    /// It starts as JSON does, and has a syntax error.
    #[error("this is not valid JSON: {0}")]
    InvalidJson(serde_json::Error),
    /// A row of JSON is a number, a string or an array.
    #[error("an object with named fields was expected")]
    NotAnObject,
    /// A row of JSON is well formed, and beyond what the library can hold.
    #[error(
        "this object is nested 128 deep or more, or holds a number or an escape that is out of \
         range"
    )]
    JsonOutOfRange,

    /// The Parquet library refused it.
    #[error(transparent)]
    Parquet(parquet::errors::ParquetError),
    /// The Parquet library panicked on it.
    #[error("this Parquet file cannot be read")]
    UnreadableParquet,

    /// It is in the container that Excel uses for old and for encrypted workbooks.
    #[error("this is an .xls or has a password: save it as a plain .xlsx, or as CSV")]
    OldOrEncryptedWorkbook,
    /// It starts as a zip archive does, and its list of members cannot be read.
    #[error("it is cut short or damaged: {0}")]
    DamagedArchive(zip::result::ZipError),
    /// A member of the zip archive cannot be unpacked.
    #[error("it is cut short or damaged: {0}")]
    DamagedArchiveMember(io::Error),
    /// It is a zip archive of something else.
    #[error("this archive is not an xlsx: unpack it, or save the spreadsheet as xlsx or CSV")]
    NotAWorkbook,
    /// The xlsx library refused it.
    #[error(transparent)]
    Xlsx(calamine::XlsxError),
    /// No visible sheet has a cell.
    #[error("the workbook is empty")]
    EmptyWorkbook,
    /// Several sheets have the columns that are looked for.
    #[error(
        "the sheets {} could each be the one meant: say which with --sheet",
        list_sheets(.sheets)
    )]
    AmbiguousSheet {
        /// Their names, in the workbook's order.
        sheets: Vec<String>,
    },

    /// SQLite refused it.
    #[error(transparent)]
    Sqlite(rusqlite::Error),
    /// It is some other program's SQLite database.
    #[error("this database was not made by 'songradio serve': export its table as CSV")]
    ForeignSqlite,
    /// An origin of another version wrote this SQLite database.
    #[error("it has format version {found}: upgrade songradio")]
    SqliteVersion {
        /// It is not [`songradio_sql::EVENTS_VERSION`].
        found: i32,
    },

    /// The PostgreSQL URL gives no settings to connect with.
    #[error(transparent)]
    PostgresSettings(SettingsError),
    /// The server could not be reached, or refused the query.
    #[error("{}", describe_error(.0))]
    Postgres(postgres::Error),
    /// The JSON in which the server sent a row cannot be parsed.
    #[error(transparent)]
    PostgresRow(serde_json::Error),
    /// The URL has no query, and what is being read is not listens.
    #[error("add a query, as in URL#SELECT * FROM tracks")]
    NoQuery,
    /// The URL has no query, and no origin keeps its events in that database.
    #[error(
        "no origin's events can be read there ({}). To read other rows, add a query, as in \
         URL#SELECT * FROM tracks",
        describe_error(.0)
    )]
    NoEvents(postgres::Error),
    /// Origins of another version wrote the events in this PostgreSQL database.
    #[error("its events have format version {found}: upgrade songradio")]
    PostgresVersion {
        /// It is not [`songradio_sql::EVENTS_VERSION`].
        found: i32,
    },
}

/// Why a table's columns cannot be read as the fields that are needed.
#[derive(Debug, thiserror::Error)]
pub enum ColumnError {
    /// No column holds a field that is required.
    #[error(
        "there is no {field} column among: {}. Name it with --column {field}=NAME",
        list_columns(.columns)
    )]
    Missing {
        /// The name of the field.
        field: &'static str,
        /// The names that the header has.
        columns: Vec<String>,
    },
    /// Either of two columns could be the one meant.
    #[error("columns {first} and {second} are both called '{name}': rename one of them")]
    Duplicate {
        /// As the first of them spells it.
        name: String,
        /// The number of one column, from 1.
        first: usize,
        /// The number of the other.
        second: usize,
    },
    /// A list of ids starts with an id, which would be lost as its header.
    #[error("its first line is '{first_line}': a list needs the header 'id'")]
    NoIdHeader {
        /// What stands where the header should.
        first_line: String,
    },
    /// An id has lost digits, so it would stand for several tracks or listeners.
    #[error("the id {id} has been rounded: save the column '{column}' as text")]
    RoundedId {
        /// As it is written, such as `1.23457E+15`.
        id: String,
        /// The name of its column.
        column: String,
    },
    /// The column's dates do not show whether days or months come first.
    #[error(
        "'{text}' could have its day or its month first: say which with --date-order day-first \
         or month-first"
    )]
    AmbiguousDate {
        /// The first date that can be read both ways.
        text: String,
    },
    /// `--column` names a field that does not exist.
    #[error("--column: there is no field '{field}'. There are: {}", .known.join(", "))]
    UnknownField {
        /// The name that was given.
        field: String,
        /// The names that are allowed.
        known: Vec<&'static str>,
    },
    /// `--column` names a column that does not exist.
    #[error("--column {field}={column}: no file has a column '{column}'")]
    NotInAnyFile {
        /// The field that was to read it.
        field: String,
        /// The name that was given.
        column: String,
    },
}

fn list_sheets(sheets: &[String]) -> String {
    let quoted: Vec<String> = sheets
        .iter()
        .take(MAX_NAMES_LISTED)
        .map(|sheet| format!("'{sheet}'"))
        .collect();
    quoted.join(", ")
}

fn list_columns(columns: &[String]) -> String {
    let mut listed: Vec<String> = columns
        .iter()
        .take(MAX_NAMES_LISTED)
        .map(|name| name.chars().take(MAX_NAME_CHARS).collect())
        .collect();
    if columns.len() > MAX_NAMES_LISTED {
        listed.push("…".into());
    }
    listed.join(", ")
}
