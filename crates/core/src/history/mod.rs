//! What a listener heard lately, and what they made of it.
//!
//! Each session has a bloom filter of its own, so that old sessions can be forgotten whole.

mod bloom;
mod event;
mod reactions;
mod sessions;

pub use event::{EventKind, SKIP_MS};
pub use reactions::{Reaction, Reactions};
pub use sessions::{History, HistoryWindow};
