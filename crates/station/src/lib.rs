//! A live station: one endless mix, broadcast as MP3. Start at [`run`].
//!
//! The work is a pipeline of four stages, with a bounded queue between each and the next:
//!
//! ```text
//! pick ── picks ──> plan ── plans ──> render ── sound ──> broadcast ──> subscribers
//! ```
//!
//! Tracks are picked, their transitions are planned, the mix is rendered and encoded, and the
//! result is sent to every subscriber, which is a client of the stream. The queues are in memory,
//! or in Redis so that the stages can run in separate processes.
//!
//! A stage keeps nothing that it cannot find again in the checkpoint that it writes with each
//! entry. So the answer to any failure, even the death of its process, is to start it again.

mod broadcast;
mod entries;
mod error;
mod options;
mod queues;
mod stages;
mod station;
mod supervisor;

pub use broadcast::Pages;
pub use error::{Error, HeardFileError, RelayError, UnplayableTrack};
pub use options::{Options, Source, Stage};
pub use station::run;
