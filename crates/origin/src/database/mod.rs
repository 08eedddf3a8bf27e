//! Listeners' ledgers and events, in SQLite or PostgreSQL. A listener is stored as the hash of their id.

mod postgres;
mod sqlite;

use anyhow::{Context, Result};
use songradio_api::{Commit, CommitOutcome, Event, Ledger};
use songradio_core::IdKey;
use songradio_core::record::Record;
use songradio_sql::postgres::{url_in, without_password};
use std::path::Path;

const IDLE_SECONDS: u32 = 31 * 86_400;

/// What a write acknowledges is on the disk. Every call blocks.
pub trait Database: Send + Sync {
    /// `fresh` if there is none yet, so that cursors outlive a restart and pass between origins.
    fn cursor_secret(&self, fresh: &str) -> Result<String>;
    fn ledger(&self, listener: IdKey) -> Result<Ledger>;
    /// Nothing else changes the listener's ledger meanwhile.
    fn judge(&self, listener: IdKey, commit: Commit) -> Result<CommitOutcome>;
    fn add_events(&self, listener: IdKey, events: &[Event]) -> Result<()>;
    fn erase(&self, listener: IdKey, now: u32) -> Result<()>;
    /// Whether the listener asked to be erased at or after `time`. A bundle built before that must not remember them.
    fn erased_since(&self, listener: IdKey, time: u32) -> Result<bool>;
    fn forget_idle(&self, now: u32) -> Result<()>;
}

/// `place` is a file, or PostgreSQL's URL.
pub fn open(place: &Path) -> Result<Box<dyn Database>> {
    let opened = match url_in(place) {
        Some(url) => {
            postgres::Postgres::open(url).map(|database| Box::new(database) as Box<dyn Database>)
        }
        None => sqlite::Sqlite::open(place).map(|database| Box::new(database) as _),
    };
    opened.with_context(|| {
        format!(
            "{} (choose another with --state)",
            without_password(&place.to_string_lossy())
        )
    })
}

fn ledger_in(bytes: Option<&[u8]>) -> Result<Ledger> {
    Ok(bytes
        .map(Ledger::from_bytes)
        .transpose()?
        .unwrap_or_default())
}

fn too_new(version: i32, known: i32) -> anyhow::Error {
    anyhow::anyhow!(
        "it has format version {version}, and this songradio reads up to {known}: upgrade songradio"
    )
}
