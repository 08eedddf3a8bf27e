//! Folders of audio files, analysed on every core, and each content only once.

mod cache;
mod walk;

pub use cache::{Cache, Examined};
pub use walk::{Found, find};

use crate::Media;
use crate::mix::Song;
use crate::synth::Piece;
use std::path::{Component, Path};

/// In a bundle's private folder: a link to the music that it was built from, and the folder of what was taken from
/// that music. The pictures are in `COVERS` within the latter, a hidden name that no track's path can have.
pub const LINKED: &str = "media";
pub const KEPT: &str = "music";
pub const COVERS: &str = ".covers";

/// The audio of a track, from its `audio_url`: a file within `folder`, or one of the demo's pieces.
fn locate(folder: &Path, audio_url: &str) -> Result<Media, String> {
    if let Some(piece) = Piece::named(audio_url) {
        return Ok(piece.media());
    }
    let is_within = Path::new(audio_url)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    match folder {
        _ if audio_url.is_empty() => Err("the catalog names no audio for it".into()),
        _ if audio_url.contains("://") || !is_within => {
            Err("its audio is not a file within the music's folder".into())
        }
        folder if folder.is_dir() => Ok(Media::File(folder.join(audio_url))),
        _ => Err("the music's folder was not found: name it with --media".into()),
    }
}

impl Cache {
    /// A track that is ready to mix, or why it cannot be.
    pub fn song<L>(&self, label: L, folder: &Path, audio_url: &str) -> Result<Song<L>, String> {
        let media = locate(folder, audio_url)?;
        let examined = self.examine(&media).map_err(|error| error.to_string())?;
        Ok(Song {
            label,
            media,
            analysis: examined.analysis.into(),
        })
    }
}
