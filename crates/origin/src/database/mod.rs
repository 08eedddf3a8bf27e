//! Listeners' ledgers and events, in SQLite or PostgreSQL.
//!
//! A listener is stored as the hash of their id.

mod error;
mod interface;
mod postgres;
mod sqlite;

pub use error::{DatabaseError, store_failure};
pub use interface::Database;

use songradio_sql::postgres::as_url;
use std::path::Path;

/// `location` is a file, or PostgreSQL's URL.
pub fn open(location: &Path, max_connections: usize) -> Result<Box<dyn Database>, DatabaseError> {
    Ok(match as_url(location) {
        Some(url) => Box::new(postgres::Postgres::open(url, max_connections)?),
        None => Box::new(sqlite::Sqlite::open(location)?),
    })
}
