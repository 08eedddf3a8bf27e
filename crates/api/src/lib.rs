//! The HTTP API, written once. A host implements [`Host`] and hands each request to [`handle`].
#![allow(
    async_fn_in_trait,
    reason = "a Worker's futures are not Send, and the origin runs each on one thread"
)]

mod access;
mod config;
mod cursor;
mod error;
mod events;
mod host;
mod key_set;
pub mod kv;
mod ledger;
mod listener;
mod openapi;
mod planning;
mod radio;
mod routes;
mod spotify;
mod tracks;

pub use config::Config;
pub use error::{Error, Result};
pub use events::{Event, EventKind};
pub use host::{Health, Host};
pub use key_set::KeySet;
pub use ledger::{Commit, CommitOutcome, Ledger};
pub use routes::{MAX_BODY_BYTES, Route, declares_too_much, handle, refusal, with_cors};
pub use songradio_core::Scope;

/// The origin's whole reply to an internal request that stored something. Nothing else counts as stored.
pub const DONE: &str = "done";
