//! Parquet files.

use super::cell::Cell;
use super::dates::Date;
use super::error::TableError;
use super::limits::{self, LimitError};
use super::visitor::{Row, Visitor};
use crate::error::{Error, Locate, Result};
use crate::location::{Position, SourceLocation};
use parquet::basic::{LogicalType, TimeUnit};
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field as Value;
use parquet::schema::types::TypePtr;
use std::fs::File;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Reads the file, and names its format.
pub fn read(file: &SourceLocation, visitor: &mut dyn Visitor) -> Result<String> {
    // The library's row reader panics on some damaged files and on types that it does not know.
    match catch_unwind(AssertUnwindSafe(|| read_rows(file, visitor))) {
        Ok(outcome) => outcome.map(|()| "Parquet".into()),
        Err(_panic) => Err(Error::at(file, TableError::UnreadableParquet)),
    }
}

fn read_rows(file: &SourceLocation, visitor: &mut dyn Visitor) -> Result<()> {
    let failed = |cause| Error::at(file, TableError::Parquet(cause));

    let handle = File::open(&file.path).at(file)?;
    let reader = SerializedFileReader::new(handle).map_err(failed)?;
    let metadata = reader.metadata().file_metadata();
    check_limits(metadata).at(file)?;

    let columns = metadata.schema().get_fields();
    let in_nanoseconds: Vec<bool> = columns.iter().map(is_nanosecond_timestamp).collect();
    let names = columns.iter().map(|column| column.name().to_owned());
    visitor.header(file, names.collect())?;

    let mut location = file.clone();
    for (record, number) in reader.get_row_iter(None).map_err(failed)?.zip(1..) {
        location.position = Position::Row(number);
        let record = record.map_err(TableError::Parquet).at(&location)?;
        let cells: Vec<Cell> = record
            .get_column_iter()
            .zip(&in_nanoseconds)
            .map(|((_name, value), &is_nanoseconds)| match value {
                // The row reader gives these as bare integers.
                Value::Long(nanos) if is_nanoseconds => micros_to_cell(nanos / 1000),
                _ => to_cell(value),
            })
            .collect();
        visitor.row(Row {
            location: &location,
            cells: &cells,
        })?;
    }
    Ok(())
}

fn check_limits(metadata: &FileMetaData) -> Result<(), LimitError> {
    limits::check_columns(metadata.schema().get_fields().len())?;
    for column in metadata.schema_descr().columns() {
        limits::check_depth(column.path().parts().len())?;
    }
    Ok(())
}

fn is_nanosecond_timestamp(column: &TypePtr) -> bool {
    match column.get_basic_info().logical_type_ref() {
        Some(LogicalType::Timestamp(timestamp)) => timestamp.unit == TimeUnit::NANOS,
        _ => false,
    }
}

fn to_cell(value: &Value) -> Cell<'_> {
    match value {
        Value::Null | Value::MapInternal(_) => Cell::Empty,
        Value::Str(text) => Cell::borrowed(text),
        Value::Bytes(bytes) => Cell::owned(String::from_utf8_lossy(bytes.data())),
        Value::Float16(number) => Cell::Number(number.to_f64()),
        Value::Float(number) => Cell::Number((*number).into()),
        Value::Double(number) => Cell::Number(*number),
        Value::Date(day) => Date::of_day((*day).into()).map_or(Cell::Empty, Cell::owned),
        Value::TimestampMillis(millis) => seconds_to_cell(millis.div_euclid(1000)),
        Value::TimestampMicros(micros) => micros_to_cell(*micros),
        Value::ListInternal(list) => Cell::List(list.elements().iter().map(to_cell).collect()),
        // An artist or an album with its name, or a wrapper around an item of a list.
        Value::Group(group) => group
            .get_column_iter()
            .find(|(name, _)| matches!(name.as_str(), "name" | "element" | "item"))
            .map_or(Cell::Empty, |(_, inner)| to_cell(inner)),
        other => Cell::owned(other),
    }
}

fn micros_to_cell(unix_micros: i64) -> Cell<'static> {
    seconds_to_cell(unix_micros.div_euclid(1_000_000))
}

fn seconds_to_cell(unix_seconds: i64) -> Cell<'static> {
    jiff::Timestamp::from_second(unix_seconds).map_or(Cell::Empty, Cell::owned)
}
