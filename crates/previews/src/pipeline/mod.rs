//! Previews for a folder or a feed, once or for as long as it is watched.
//!
//! `inbox` finds episodes, `run` gives one to each core, `store` keeps a `record` of each preview,
//! and `feed` builds the player's bundle from those.

mod feed;
mod inbox;
mod metrics;
mod outcome;
mod record;
mod retries;
mod run;
mod store;

pub use feed::BuildBundle;
pub use inbox::holds_many;
pub use outcome::{Event, Outcome, Tally};
pub use run::Pipeline;
