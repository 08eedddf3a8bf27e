//! One sheet of an xlsx workbook, with each cell as the spreadsheet shows it.

use super::limits::{self, HEADER_ROWS};
use super::{Cell, Row, SourceLocation, Visitor, simplify};
use crate::error::{Error, InFile, Result};
use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use std::fs::File;
use std::io::{BufReader, Read};
use std::ops::ControlFlow;
use std::path::Path;

/// A sheet with fewer known columns than this holds notes, or another kind of table.
const FEWEST_KNOWN: usize = 2;

struct Workbook<'p> {
    path: &'p Path,
    xlsx: Xlsx<BufReader<File>>,
}

/// A sheet's name, and the row in it that is most like a header.
struct Header {
    sheet: String,
    row: usize,
    names: Vec<String>,
    known: usize,
}

pub fn read<'p>(
    path: &'p Path,
    named: Option<&str>,
    visitor: &mut dyn Visitor<'p>,
) -> Result<String> {
    check_archive(path)?;
    let mut workbook = Workbook {
        path,
        xlsx: calamine::open_workbook::<Xlsx<_>, _>(path).in_file(path)?,
    };
    let Header {
        sheet,
        row: header,
        names,
        ..
    } = workbook.choose(named, visitor)?;
    let width = names.len();
    visitor.header(names)?;
    workbook.rows(&sheet, &mut |number, mut cells| {
        if number > header {
            // Cells cannot shift in a spreadsheet, so those beyond the header are notes in the margin.
            cells.resize(width, Cell::Empty);
            visitor.row(Row {
                place: SourceLocation {
                    path,
                    unit: "row",
                    number,
                },
                cells: &cells,
            })?;
        }
        Ok(ControlFlow::Continue(()))
    })?;
    Ok(format!(
        "xlsx, sheet '{sheet}', with its header on row {header}"
    ))
}

/// Unpacks everything once without keeping it, since an archive's own account of its sizes may be false.
fn check_archive(path: &Path) -> Result<()> {
    let file = File::open(path).in_file(path)?;
    let packed = file.metadata().in_file(path)?.len();
    let damaged = |cause: &dyn std::fmt::Display| {
        Error::file(path, format!("it is cut short or damaged: {cause}"))
    };
    let mut archive =
        zip::ZipArchive::new(BufReader::new(file)).map_err(|cause| damaged(&cause))?;
    if archive.index_for_name("[Content_Types].xml").is_none() {
        return Err(Error::file(
            path,
            "this archive is not an xlsx: unpack it, or save the spreadsheet as xlsx or CSV",
        ));
    }
    let mut unpacked = 0;
    for at in 0..archive.len() {
        let mut member = archive
            .by_index(at)
            .map_err(|cause| damaged(&cause))?
            .take(limits::unpacked_bytes(packed) + 1);
        unpacked +=
            std::io::copy(&mut member, &mut std::io::sink()).map_err(|cause| damaged(&cause))?;
        limits::check_unpacked(packed, unpacked).in_file(path)?;
    }
    Ok(())
}

type OnRow<'a> = dyn FnMut(usize, Vec<Cell>) -> Result<ControlFlow<()>> + 'a;

impl Workbook<'_> {
    /// The only sheet that holds such a table, or of several the one that `--sheet` names.
    fn choose(&mut self, named: Option<&str>, visitor: &dyn Visitor) -> Result<Header> {
        let is_named = |sheet: &str| named.is_some_and(|named| simplify(named) == simplify(sheet));
        let mut headers = Vec::new();
        for sheet in self.xlsx.sheets_metadata().to_vec() {
            if sheet.typ == SheetType::WorkSheet
                && (sheet.visible == SheetVisible::Visible || is_named(&sheet.name))
            {
                headers.extend(self.header(&sheet.name, visitor)?);
            }
        }
        let most_known = headers.iter().map(|header| header.known).max().unwrap_or(0);
        headers.retain(|header| header.known >= most_known.min(FEWEST_KNOWN));
        // One flag covers every file, and a workbook may hold both the tracks and the listens.
        if headers.iter().any(|header| is_named(&header.sheet)) {
            headers.retain(|header| is_named(&header.sheet));
        }
        if headers.len() > 1 && most_known >= FEWEST_KNOWN {
            let sheets: Vec<String> = headers
                .iter()
                .take(40)
                .map(|header| format!("'{}'", header.sheet))
                .collect();
            let cause = format!(
                "the sheets {} could each be the one meant: say which with --sheet",
                sheets.join(", ")
            );
            return Err(Error::file(self.path, cause));
        }
        headers
            .into_iter()
            .next()
            .ok_or_else(|| Error::file(self.path, "the workbook is empty"))
    }

    /// The first row with the most known names, or without any, the first with the most cells.
    fn header(&mut self, sheet: &str, visitor: &dyn Visitor) -> Result<Option<Header>> {
        let (mut best, mut seen) = (None::<Header>, 0);
        self.rows(sheet, &mut |row, cells| {
            let names: Vec<String> = cells.iter().map(|cell| cell.text().into_owned()).collect();
            let known = names.iter().filter(|name| visitor.knows(name)).count();
            if best.as_ref().is_none_or(|best| {
                known > best.known || (best.known == 0 && names.len() > best.names.len())
            }) {
                best = Some(Header {
                    sheet: sheet.to_owned(),
                    row,
                    names,
                    known,
                });
            }
            seen += 1;
            Ok(if seen < HEADER_ROWS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })?;
        Ok(best)
    }

    /// Streams the rows that are not blank, so that a stray cell far from the table costs no memory.
    fn rows(&mut self, sheet: &str, visit: &mut OnRow) -> Result<()> {
        let (path, mut cells, mut number, mut bytes) = (self.path, Vec::new(), 0, 0);
        let mut reader = self.xlsx.worksheet_cells_reader(sheet).in_file(path)?;
        while let Some((found, style)) = reader.next_cell_with_style_id().in_file(path)? {
            let format = reader
                .styles()
                .get(style)
                .and_then(|style| style.number_format.as_ref());
            let cell = shown(
                found.get_value(),
                format.map_or("", |format| &format.format_code),
            );
            let (row, column) = (
                found.get_position().0 as usize + 1,
                found.get_position().1 as usize,
            );
            if cell == Cell::Empty {
                continue;
            }
            if row != number
                && !cells.is_empty()
                && visit(number, std::mem::take(&mut cells))?.is_break()
            {
                return Ok(());
            }
            // Cells may share one stored text, so a row can be far larger than the file.
            bytes = if row == number { bytes } else { 0 }
                + if let Cell::Text(text) = &cell {
                    text.len()
                } else {
                    0
                };
            number = row;
            limits::check_columns(column + 1)
                .and(limits::check_row(bytes))
                .map_err(|cause| {
                    Error::at(
                        SourceLocation {
                            path,
                            unit: "row",
                            number,
                        },
                        cause,
                    )
                })?;
            cells.resize(cells.len().max(column + 1), Cell::Empty);
            cells[column] = cell;
        }
        if cells.is_empty() {
            Ok(())
        } else {
            visit(number, cells).map(drop)
        }
    }
}

fn shown(value: &DataRef, format: &str) -> Cell<'static> {
    // An id such as 007 is stored as 7, with its zeros in the format.
    let digits = if format.len() <= 64 && format.bytes().all(|digit| digit == b'0') {
        format.len()
    } else {
        0
    };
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
        DataRef::DateTime(moment) => Cell::owned(date_or_time(moment, &format.to_lowercase())),
        DataRef::Error(error) => Cell::owned(error),
    }
}

/// As precise as its format. A length typed as 3:45 is stored as hours and minutes, and shown as it was typed.
fn date_or_time(moment: &ExcelDateTime, format: &str) -> String {
    if moment.is_duration() || moment.as_f64() < 1.0 {
        let seconds = (moment.as_f64() * 86_400.0).round() as u64;
        let clock = format!("{}:{:02}", seconds / 3600, seconds / 60 % 60);
        return if format.contains('s') {
            format!("{clock}:{:02}", seconds % 60)
        } else {
            clock
        };
    }
    let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
    match ['y', 'm', 'd'].map(|letter| format.contains(letter)) {
        [true, false, false] => format!("{year}"),
        [true, true, false] => format!("{year}-{month:02}"),
        _ if moment.as_f64().fract() == 0.0 => format!("{year}-{month:02}-{day:02}"),
        _ => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
    }
}
