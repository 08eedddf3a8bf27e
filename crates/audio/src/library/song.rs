//! From a track's `audio_url` to a song that is ready to mix.

use super::Cache;
use crate::mix::Song;
use crate::synth::Piece;
use crate::{Error, Media, Result};
use std::path::{Component, Path};

impl Cache {
    /// Finds a track's audio within `folder`, and analyses it unless that has been done.
    pub fn song<L>(&self, label: L, folder: &Path, audio_url: &str) -> Result<Song<L>> {
        let media = locate(folder, audio_url)?;
        let analysis = self.analyze(&media)?.analysis.into();
        Ok(Song {
            label,
            media,
            analysis,
        })
    }
}

/// A file within `folder`, or one of the demo's pieces.
fn locate(folder: &Path, audio_url: &str) -> Result<Media> {
    if let Some(piece) = Piece::named(audio_url) {
        return Ok(piece.media());
    }
    if audio_url.is_empty() {
        return Err(Error::NoAudio);
    }
    let is_within = Path::new(audio_url)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if audio_url.contains("://") || !is_within {
        return Err(Error::OutsideFolder);
    }
    if !folder.is_dir() {
        return Err(Error::NoFolder);
    }
    Ok(Media::File(folder.join(audio_url)))
}
