//! What a bundle keeps of tracks that were taken down, so that their radios can still start.

use crate::search::Point;
use crate::{IdKey, SongKey};
use serde::{Deserialize, Serialize};

/// A track that was taken down: its place in both spaces, and none of its text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Takedown {
    /// The hash of its id.
    pub id: IdKey,
    /// The song that it was a version of.
    pub song: SongKey,
    /// Bits of [`Flags`](super::Flags).
    pub flags: u8,
    /// The direction of its audio embedding.
    pub audio: Point,
    /// The direction of its factors.
    pub factors: Point,
}

impl Takedown {
    /// Every host downloads them with the index, so a bundle keeps only this many.
    pub const MAX_KEPT: usize = 256;
}
