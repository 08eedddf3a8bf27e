//! Tracks joined into one stream.
//!
//! [`plan`] chooses a [`Transition`] from two analyses, and a [`Mixer`] renders it. Each track goes
//! through a `deck`, which stretches it in time, and a `fader`. Their sum goes through a `limiter`.

mod block;
mod deck;
mod fader;
mod limiter;
mod mixer;
mod plan;

pub use block::{BLOCK, Block};
pub use mixer::{CROSSFADE, Channel, CuedTrack, Mixer, Song};
pub use plan::{Mark, Transition, TransitionKind, plan};
