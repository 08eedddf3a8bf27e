//! One seed, as a session carries it.

use super::query_vectors::QueryVectors;
use crate::{ArtistKey, GenreKey, IdKey, SongKey};
use serde::{Deserialize, Serialize};

/// Which tracks a seed stands for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum SeedTarget {
    /// Those near these vectors.
    Near(QueryVectors),
    /// The most played of a genre. Without one, of the listener's genre, or of all.
    Popular(Option<GenreKey>),
}

/// The track that a seed names.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SeedTrack {
    pub id: IdKey,
    pub song: SongKey,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResolvedSeed {
    /// The title, artist or genre, for reasons.
    pub name: String,
    pub target: SeedTarget,
    /// `None` for an artist or a genre.
    pub track: Option<SeedTrack>,
    pub artist: Option<ArtistKey>,
    pub valence: Option<f32>,
    pub tempo: Option<f32>,
}

impl ResolvedSeed {
    pub fn new(name: String, target: SeedTarget) -> Self {
        Self {
            name,
            target,
            track: None,
            artist: None,
            valence: None,
            tempo: None,
        }
    }

    pub fn vectors(&self) -> Option<&QueryVectors> {
        match &self.target {
            SeedTarget::Near(vectors) => Some(vectors),
            SeedTarget::Popular(_) => None,
        }
    }

    pub fn lacks_embedding(&self) -> bool {
        let should_have_one = self.track.is_some() || self.artist.is_some();
        should_have_one && self.vectors().is_none()
    }
}
