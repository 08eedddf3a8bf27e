//! Folders of audio files, in which each content is analysed only once.

mod cache;
mod song;
mod walk;

pub use cache::{AnalyzedFile, Cache};
pub use walk::{Found, find};

/// In a bundle's private folder: a link to the music that it was built from.
pub const MUSIC_LINK: &str = "media";
/// In a bundle's private folder: what was taken from that music.
pub const CACHE_FOLDER: &str = "music";
/// Within [`CACHE_FOLDER`]: the pictures. The name is hidden, so no track's path can have it.
pub const COVERS_FOLDER: &str = ".covers";
