//! The best minute of a podcast episode, and the hook of a song.
//!
//! A [`Previewer`] makes the [`Preview`] of one [`Episode`]. A [`Pipeline`] does so for a folder or a feed, and keeps
//! clips, captions and a bundle for the player.

mod choice;
mod episode;
mod model;
mod pipeline;
mod preview;
mod previewer;
mod rss;
mod sound;
mod source;
mod text;
mod transcript;

pub use episode::Episode;
pub use model::Model;
pub use pipeline::{Event, Outcome, Pipeline, Tally, holds_many};
pub use preview::{Method, Preview};
pub use previewer::{Configuration, Made, Previewer};
pub use sound::{Class, Sound};
pub use source::Source;
pub use transcript::{Sentence, Transcript};
