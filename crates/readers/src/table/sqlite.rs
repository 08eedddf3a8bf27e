//! The events in an origin's database, as a table of listens.

use super::{Cell, Row, SourceLocation, Visitor};
use crate::error::{Error, InFile, Result};
use rusqlite::{Connection, OpenFlags};
use songradio_sql::{EVENTS_APPLICATION_ID, EVENTS_VERSION};
use std::path::Path;

pub fn read<'p>(path: &'p Path, visitor: &mut dyn Visitor<'p>) -> Result<()> {
    let connection =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).in_file(path)?;
    let pragma = |name| {
        connection
            .pragma_query_value(None, name, |row| row.get::<_, i32>(0))
            .in_file(path)
    };
    match (pragma("application_id")?, pragma("user_version")?) {
        (EVENTS_APPLICATION_ID, EVENTS_VERSION) => {}
        (EVENTS_APPLICATION_ID, version) => {
            return Err(Error::file(
                path,
                format!("it has format version {version}: upgrade songradio"),
            ));
        }
        _ => {
            return Err(Error::file(
                path,
                "this database was not made by 'songradio serve': export its table as CSV",
            ));
        }
    }
    let sql = "SELECT printf('%016x', listener) AS listener_key, track_id, type AS event, ifnull(ms_played, '') || '' AS ms_played,
        strftime('%FT%TZ', at, 'unixepoch') AS listened_at FROM events ORDER BY rowid";
    let mut select = connection.prepare(sql).in_file(path)?;
    visitor.header(select.column_names().map(str::to_owned).collect())?;
    let rows = select.query_map([], |row| {
        (0..5)
            .map(|at| row.get::<_, String>(at).map(Cell::owned))
            .collect::<rusqlite::Result<Vec<_>>>()
    });
    rows.in_file(path)?
        .zip(1..)
        .try_for_each(|(cells, number)| {
            visitor.row(Row {
                place: SourceLocation {
                    path,
                    unit: "event",
                    number,
                },
                cells: &cells.in_file(path)?,
            })
        })
}
