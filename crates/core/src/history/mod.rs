//! What a listener heard lately.
//!
//! Each session has a bloom filter of its own, so that old sessions can be forgotten whole.

mod bloom;
mod sessions;

pub use sessions::{History, HistoryWindow};
