//! CSV and its relatives.

use super::limits::{self, HEADER_ROWS};
use super::{Cell, Row, SourceLocation, Visitor};
use crate::error::{Error, InFile, Result};
use std::path::Path;

const DELIMITERS: [u8; 4] = *b",\t;|";
/// The usual number of cells in a row is judged from this many rows.
const SAMPLED_ROWS: usize = 1000;

fn reader(text: &str, delimiter: u8, quoting: bool) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .quoting(quoting)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

/// Where the header starts, and its delimiter: the first line and delimiter that give the most known names.
fn find_header(text: &str, visitor: &dyn Visitor) -> (usize, u8) {
    let (mut best, mut start) = ((0, 0, 0, b','), 0);
    for line in text.split_inclusive(['\n', '\r']).take(2 * HEADER_ROWS) {
        for delimiter in DELIMITERS {
            let Some(Ok(names)) = reader(line, delimiter, true).records().next() else {
                continue;
            };
            let known = names.iter().filter(|name| visitor.knows(name)).count();
            let first_of_any =
                best.0 == 0 && (best.1 <= 1 || start == best.2) && names.len() > best.1;
            if known > best.0 || first_of_any {
                best = (known, names.len(), start, delimiter);
            }
        }
        start += line.len();
    }
    (best.2, best.3)
}

/// Where a quoted cell starts that does not end as one should. A parser would swallow the rows after it.
fn stray_quote(text: &[u8], delimiter: u8) -> Option<usize> {
    let ends_cell = |byte: Option<&u8>| {
        byte.is_none_or(|&byte| byte == delimiter || byte == b'\n' || byte == b'\r')
    };
    let quote_from = |at: usize| {
        text.get(at..)?
            .iter()
            .position(|&byte| byte == b'"')
            .map(|found| at + found)
    };
    let mut at = 0;
    while let Some(open) = quote_from(at) {
        at = open + 1;
        if !ends_cell(open.checked_sub(1).and_then(|before| text.get(before))) {
            continue;
        }
        loop {
            let Some(close) = quote_from(at) else {
                return Some(open);
            };
            at = close + 1;
            match text.get(at) {
                Some(b'"') => at += 1,
                _ if ends_cell(text[at..].iter().find(|&&byte| byte != b' ')) => break,
                _ => return Some(open),
            }
        }
    }
    None
}

/// Drops the spaces between a delimiter and an opening quote, which would make the quote part of the cell.
fn close_up(text: &str, delimiter: char) -> String {
    let (mut closed, mut quoted) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        let before = piece.trim_end_matches('"').trim_end_matches(' ');
        let opens = !quoted
            && piece.ends_with('"')
            && (before.is_empty() || before.ends_with([delimiter, '\n', '\r']));
        if opens {
            closed.extend([before, "\""]);
        } else {
            closed.push_str(piece);
        }
        quoted = opens;
    }
    closed
}

/// How many cells most rows under the header have.
fn usual_width(mut reader: csv::Reader<&[u8]>) -> Option<usize> {
    let rows = reader
        .byte_records()
        .skip(1)
        .take(SAMPLED_ROWS)
        .map_while(|row| row.ok());
    let filled = rows.filter(|row| !row.as_slice().trim_ascii().is_empty());
    let mut widths: Vec<usize> = filled.map(|row| row.len()).collect();
    widths.sort_unstable();
    widths.get(widths.len().saturating_sub(1) / 2).copied()
}

pub fn read<'p>(path: &'p Path, text: &str, visitor: &mut dyn Visitor<'p>) -> Result<String> {
    let breaks = if text.contains('\n') { b'\n' } else { b'\r' };
    for (line, number) in text.split(breaks as char).zip(1..) {
        limits::check_row(line.len()).map_err(|cause| {
            Error::at(
                SourceLocation {
                    path,
                    unit: "line",
                    number,
                },
                cause,
            )
        })?;
    }
    let (start, delimiter) = find_header(text, visitor);
    let lines_in = |text: &[u8]| text.iter().filter(|&&byte| byte == breaks).count();
    let mut place = SourceLocation {
        path,
        unit: "line",
        number: 1 + lines_in(&text.as_bytes()[..start]),
    };
    let spaced = text[start..]
        .lines()
        .next()
        .is_some_and(|header| header.contains(&format!("{} ", delimiter as char)));
    let closed = spaced.then(|| close_up(&text[start..], delimiter as char));
    let text = closed.as_deref().unwrap_or(&text[start..]);

    let stray = stray_quote(text.as_bytes(), delimiter);
    // Many programs write tab-separated files with no quoting at all.
    if let Some(at) = stray.filter(|_| delimiter != b'\t') {
        place.number += lines_in(&text.as_bytes()[..at]);
        return Err(Error::at(
            place,
            "a quoted cell is not closed where the cell ends: write a quote inside one as \"\"",
        ));
    }
    let form = format!(
        "text separated by {:?}, with its header on line {}",
        delimiter as char, place.number
    );
    let usual = usual_width(reader(text, delimiter, stray.is_none()));
    let (mut reader, mut record) = (
        reader(text, delimiter, stray.is_none()),
        csv::StringRecord::new(),
    );
    reader.read_record(&mut record).in_file(path)?;
    limits::check_columns(record.len()).map_err(|cause| Error::at(place, cause))?;
    let header: Vec<String> = record.iter().map(|name| name.trim().to_owned()).collect();
    visitor.header(header.clone())?;
    let mut counted = 0;
    while reader.read_record(&mut record).in_file(path)? {
        let at = record
            .position()
            .map_or(0, |position| position.byte() as usize);
        let at = at
            + text.as_bytes()[at..]
                .iter()
                .take_while(|byte| matches!(byte, b'\r' | b'\n'))
                .count();
        place.number += lines_in(&text.as_bytes()[std::mem::replace(&mut counted, at)..at]);
        limits::check_row(record.as_slice().len() + record.len())
            .map_err(|cause| Error::at(place, cause))?;
        let mut cells: Vec<Cell> = record.iter().map(Cell::of).collect();
        // Some programs end every row with a delimiter. In one row alone, a comma in a title has shifted its cells.
        while Some(record.len()) == usual
            && cells.len() > header.len()
            && cells.last() == Some(&Cell::Empty)
        {
            cells.pop();
        }
        // Files joined end to end repeat their header.
        let repeats_header = cells.len() == header.len()
            && cells
                .iter()
                .zip(&header)
                .all(|(cell, name)| cell.text() == *name);
        if !repeats_header && cells.iter().any(|cell| *cell != Cell::Empty) {
            visitor.row(Row {
                place,
                cells: &cells,
            })?;
        }
    }
    Ok(form)
}
