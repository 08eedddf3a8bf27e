//! From a request to a playlist. `docs/radio.md` describes each step.
//!
//! A [`Session`] holds all that one radio remembers. Each round of it takes its `bearings`, gathers a `pool` of
//! candidates within the `limits`, scores them by `fusion`, and lets `select` order them under the `rules`.

mod anchor;
mod bearings;
mod candidates;
mod degraded;
mod describe;
mod filters;
mod flow;
mod fusion;
mod limits;
mod long_tail;
mod pool;
mod request;
mod retrieve;
mod rules;
mod select;
mod session;
mod shard;

pub use degraded::Degraded;
pub use describe::{RadioTrack, Reply, Source};
pub use filters::{Filters, Mood};
pub use long_tail::{Ask, Want};
pub use request::{Feedback, MAX_COUNT, Order, Preset, Request};
pub use select::Pick;
pub use session::{Batch, Context, Session};
