//! What the origin and the readers share about SQL databases.
//!
//! An origin writes listeners' events to SQLite or PostgreSQL, and a build reads them from there.
//! The constants here identify those tables, and [`postgres`] handles a server's URL.

pub mod postgres;

/// Marks a SQLite database as ours: "SRAD".
pub const EVENTS_APPLICATION_ID: i32 = 0x5352_4144;
/// The version of the origin's tables.
pub const EVENTS_VERSION: i32 = 1;
