//! The rows of a PostgreSQL query, written after its URL and a `#`. With none, the events of the origins there.

use super::{Row, SourceLocation, Visitor, json, limits};
use crate::error::{Error, Result};
use postgres::fallible_iterator::FallibleIterator;
use postgres::{Config, Transaction};
use serde_json::Value;
use songradio_sql::EVENTS_VERSION;
use songradio_sql::postgres::{connection, explain};
use std::path::Path;

const EVENTS: &str =
    "SELECT lpad(to_hex(listener), 16, '0') AS listener_key, track_id, type AS event, ms_played,
    at AS listened_at FROM songradio.events ORDER BY at, listener, track_id, type, ms_played";

pub fn read<'p>(path: &'p Path, url: &str, visitor: &mut dyn Visitor<'p>) -> Result<String> {
    let failed = |cause: postgres::Error| Error::file(path, explain(&cause));
    let (url, query) = url
        .split_once('#')
        .map_or((url, None), |(url, query)| (url, Some(query)));
    let (config, tls) = connection::<Config>(url).map_err(|cause| Error::file(path, cause))?;
    let mut client = config.connect(tls).map_err(failed)?;
    let mut transaction = client
        .build_transaction()
        .read_only(true)
        .start()
        .map_err(failed)?;
    transaction
        .batch_execute("SET LOCAL TIME ZONE 'UTC'")
        .map_err(failed)?;
    let sql = match query {
        Some(query) => query.trim().trim_end_matches(';'),
        None if !visitor.knows("listener_key") => {
            return Err(Error::file(
                path,
                "add a query, as in URL#SELECT * FROM tracks",
            ));
        }
        None => check_events(&mut transaction)
            .map(|()| EVENTS)
            .map_err(|cause| Error::file(path, cause))?,
    };

    let names: Vec<String> = transaction
        .prepare(sql)
        .map_err(failed)?
        .columns()
        .iter()
        .map(|column| column.name().into())
        .collect();
    // JSON spares us a reader for each type. The columns are renamed, since a join may repeat a name.
    let numbered: Vec<String> = (0..names.len()).map(|at| format!("c{at}")).collect();
    let as_json = format!(
        "SELECT to_json(given)::text FROM ({sql}\n) AS given({})",
        numbered.join(", ")
    );
    visitor.header(names)?;
    let mut rows = transaction.query_raw(&as_json, [""; 0]).map_err(failed)?;
    let mut place = SourceLocation {
        path,
        unit: "row",
        number: 0,
    };
    while let Some(row) = rows.next().map_err(failed)? {
        place.number += 1;
        let text: &str = row.try_get(0).map_err(failed)?;
        limits::check_row(text.len()).map_err(|cause| Error::at(place, cause))?;
        let values: serde_json::Map<String, Value> =
            serde_json::from_str(text).map_err(|cause| Error::at(place, cause))?;
        visitor.row(Row {
            place,
            cells: &values.values().map(json::cell).collect::<Vec<_>>(),
        })?;
    }
    Ok(if query.is_some() {
        "a PostgreSQL query"
    } else {
        "the events of origins"
    }
    .into())
}

fn check_events(transaction: &mut Transaction) -> std::result::Result<(), String> {
    match transaction
        .query_one("SELECT max(version) FROM songradio.migrations", &[])
        .and_then(|row| row.try_get(0))
    {
        Ok(EVENTS_VERSION) => Ok(()),
        Ok(version) => Err(format!(
            "its events have format version {version}: upgrade songradio"
        )),
        Err(cause) => Err(format!(
            "no origin's events can be read there ({}). To read other rows, add a query, as in URL#SELECT * FROM tracks",
            explain(&cause)
        )),
    }
}
