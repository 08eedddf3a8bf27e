//! When a batch needs the long tail, and when it is planned again. Every host runs this.
//!
//! A [`QueuedSession`] is a session with the tracks that it has planned and not yet played. To fill
//! its queue, a host steps a [`Planner`] and brings whatever each [`Step`] says is lacking.

mod machine;
mod queue;
mod scope;

pub use machine::{Planned, Planner, Step, TailReply};
pub use queue::{Draw, QueuedSession};
pub use scope::Scope;
