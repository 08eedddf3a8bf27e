//! A stored value and its number format, as the cell that the spreadsheet shows.

use crate::table::Cell;
use crate::table::dates::SECONDS_PER_DAY;
use calamine::{DataRef, ExcelDateTime};

/// A longer run of zeros is not taken for padding, so that a format cannot make a cell huge.
const MAX_PADDED_DIGITS: usize = 64;

/// `format` is the cell's number format, such as `000` or `yyyy-mm`.
pub fn to_cell(value: &DataRef, format: &str) -> Cell<'static> {
    let digits = padded_digits(format);
    match value {
        DataRef::Empty => Cell::Empty,
        DataRef::Float(number) if digits > 1 && number.fract() == 0.0 => {
            Cell::owned(format!("{number:0digits$}"))
        }
        DataRef::Float(number) => Cell::Number(*number),
        DataRef::Int(number) => Cell::owned(format!("{number:0digits$}")),
        DataRef::Bool(truth) => Cell::owned(truth),
        DataRef::SharedString(text) => Cell::owned(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::owned(text)
        }
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            Cell::owned(duration_text(time, &format.to_lowercase()))
        }
        DataRef::DateTime(time) => Cell::owned(date_text(time, &format.to_lowercase())),
        DataRef::Error(error) => Cell::owned(error),
    }
}

/// An id such as 007 is stored as 7, with its zeros in the format. Zero for any other format.
fn padded_digits(format: &str) -> usize {
    if format.len() <= MAX_PADDED_DIGITS && format.bytes().all(|digit| digit == b'0') {
        format.len()
    } else {
        0
    }
}

/// A length typed as 3:45 is stored as hours and minutes, and shown as it was typed.
fn duration_text(time: &ExcelDateTime, format: &str) -> String {
    let total_seconds = (time.as_f64() * SECONDS_PER_DAY as f64).round() as u64;
    let hours = total_seconds / 3600;
    let minutes = total_seconds / 60 % 60;
    let seconds = total_seconds % 60;
    if format.contains('s') {
        format!("{hours}:{minutes:02}:{seconds:02}")
    } else {
        format!("{hours}:{minutes:02}")
    }
}

/// A date, as precise as its format.
fn date_text(time: &ExcelDateTime, format: &str) -> String {
    let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
    let hides_day = format.contains('y') && !format.contains('d');
    if hides_day && format.contains('m') {
        format!("{year}-{month:02}")
    } else if hides_day {
        format!("{year}")
    } else if time.as_f64().fract() == 0.0 {
        format!("{year}-{month:02}-{day:02}")
    } else {
        format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
    }
}
