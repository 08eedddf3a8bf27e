//! The long tail: the tracks outside the hot set, which origins hold.
//!
//! A host sends a [`TailRequest`], and the origin answers with [`TailTracks`](crate::TailTracks).
//! The [`Planner`](crate::Planner) decides when a batch needs one.

mod answer;
mod request;

pub use request::{TailQuery, TailRequest};
