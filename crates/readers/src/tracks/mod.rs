//! Track files, merged into one list of tracks.

mod catalog;
mod credits;
mod draft;
mod error;
mod fields;
mod file;
mod merge;
mod units;
mod values;
mod versions;

pub use catalog::{Item, Tracks, read};
pub use credits::KnownArtists;
pub use error::TracksError;
pub use merge::fill_gaps;
pub use values::track_id;
pub use versions::Title;

pub(crate) use catalog::EmbeddingCell;
pub(crate) use fields::TrackField;
