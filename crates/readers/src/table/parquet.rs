use super::{Cell, Date, Row, SourceLocation, Visitor, limits};
use crate::error::{Error, InFile, Result};
use parquet::basic::{LogicalType, TimeUnit};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

fn cell(field: &Field) -> Cell<'_> {
    let unix =
        |seconds: i64| jiff::Timestamp::from_second(seconds).map_or(Cell::Empty, Cell::owned);
    match field {
        Field::Null | Field::MapInternal(_) => Cell::Empty,
        Field::Str(text) => Cell::of(text),
        Field::Bytes(bytes) => Cell::owned(String::from_utf8_lossy(bytes.data())),
        Field::Float16(number) => Cell::Number(number.to_f64()),
        Field::Float(number) => Cell::Number((*number).into()),
        Field::Double(number) => Cell::Number(*number),
        Field::Date(day) => Date::of_day((*day).into()).map_or(Cell::Empty, Cell::owned),
        Field::TimestampMillis(millis) => unix(millis.div_euclid(1000)),
        Field::TimestampMicros(micros) => unix(micros.div_euclid(1_000_000)),
        Field::ListInternal(list) => Cell::List(list.elements().iter().map(cell).collect()),
        Field::Group(group) => {
            let inner = group
                .get_column_iter()
                .find(|(name, _)| matches!(name.as_str(), "name" | "element" | "item"));
            inner.map_or(Cell::Empty, |(_, field)| cell(field))
        }
        other => Cell::owned(other),
    }
}

pub fn read<'p>(path: &'p Path, visitor: &mut dyn Visitor<'p>) -> Result<()> {
    // The library's row reader panics on some damaged files and on types that it does not know.
    catch_unwind(AssertUnwindSafe(|| rows(path, visitor)))
        .unwrap_or_else(|_| Err(Error::file(path, "this Parquet file cannot be read")))
}

fn rows<'p>(path: &'p Path, visitor: &mut dyn Visitor<'p>) -> Result<()> {
    let reader =
        SerializedFileReader::new(std::fs::File::open(path).in_file(path)?).in_file(path)?;
    let fields = reader.metadata().file_metadata().schema().get_fields();
    limits::check_columns(fields.len()).in_file(path)?;
    let columns = reader.metadata().file_metadata().schema_descr().columns();
    columns
        .iter()
        .try_for_each(|column| limits::check_depth(column.path().parts().len()))
        .in_file(path)?;
    // The row reader gives these as bare integers.
    let is_nanos = |kind: &LogicalType| matches!(kind, LogicalType::Timestamp(time) if time.unit == TimeUnit::NANOS);
    let nanos: Vec<bool> = fields
        .iter()
        .map(|field| {
            field
                .get_basic_info()
                .logical_type_ref()
                .is_some_and(is_nanos)
        })
        .collect();
    visitor.header(fields.iter().map(|field| field.name().to_owned()).collect())?;
    for (row, number) in reader.get_row_iter(None).in_file(path)?.zip(1..) {
        let place = SourceLocation {
            path,
            unit: "row",
            number,
        };
        let mut row = row.map_err(|cause| Error::at(place, cause))?.into_columns();
        for ((_, field), _) in row.iter_mut().zip(&nanos).filter(|(_, nanos)| **nanos) {
            if let Field::Long(nanos) = *field {
                *field = Field::TimestampMicros(nanos / 1000);
            }
        }
        visitor.row(Row {
            place,
            cells: &row.iter().map(|(_, field)| cell(field)).collect::<Vec<_>>(),
        })?;
    }
    Ok(())
}
