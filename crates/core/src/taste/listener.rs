//! What is known of one listener: their factors, their artists, and the songs that they know.

use super::Model;
use crate::record::{Record, added_fields};
use crate::search::sort;
use crate::{ArtistKey, GenreKey, SongKey};
use serde::{Deserialize, Serialize};

/// The listens at which a listener reaches each tier after the first.
const TIER_THRESHOLDS: [u32; 3] = [50, 200, 1000];
/// Of each list, in a request to an origin.
const MAX_SENT_KEYS: usize = 8000;

/// One listener's taste.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Taste {
    /// The id of the [`Model`] that the factors belong to.
    pub model: u64,
    /// How many plays the factors were made from. The more, the further a radio trusts them.
    pub listens: u32,
    /// The genre they play most, for a radio whose seed is unknown.
    pub genre: Option<GenreKey>,
    /// Their dot product with a track's factors says how well the listener should like it.
    pub factors: Vec<f32>,
    /// The artists of the tracks that they like, once for each such track.
    #[serde(skip)]
    pub artists: KeyList,
    /// Every song that they have played, skipped or rated.
    #[serde(skip)]
    pub heard: KeyList,
    /// The songs that they gave a thumb down.
    #[serde(skip)]
    pub disliked: KeyList,
}

impl Taste {
    /// From 0 to 3: whether they have under 50 listens, under 200, under 1,000, or more.
    pub(crate) fn listens_tier(&self) -> usize {
        TIER_THRESHOLDS.partition_point(|&threshold| threshold <= self.listens)
    }

    /// Whether it has factors, and they are this model's.
    pub(crate) fn fits(&self, model: &Model) -> bool {
        self.model == model.id && self.factors.len() == model.prior.len()
    }

    /// Small enough for a request to an origin. The sender applies the whole lists to the answer.
    pub(crate) fn abridged(&self) -> Self {
        let mut taste = self.clone();
        for list in [&mut taste.artists, &mut taste.heard, &mut taste.disliked] {
            list.0.truncate(MAX_SENT_KEYS);
        }
        taste
    }

    /// How many tracks by `artist` they like.
    #[inline]
    pub fn tracks_by(&self, artist: ArtistKey) -> usize {
        self.artists.count(artist.0)
    }

    /// Whether they have played, skipped or rated any version of `song`.
    #[inline]
    pub fn has_heard(&self, song: SongKey) -> bool {
        self.heard.count(song.0) > 0
    }

    /// Whether they gave any version of `song` a thumb down.
    #[inline]
    pub fn dislikes(&self, song: SongKey) -> bool {
        self.disliked.count(song.0) > 0
    }
}

impl Record for Taste {
    const NAME: &'static str = "listener's record";
    const VERSION: u8 = 2;

    added_fields!(artists, heard, disliked);

    fn check(&self) -> Result<(), &'static str> {
        if !self.factors.iter().all(|factor| factor.is_finite()) {
            return Err("a factor is not a number");
        }
        let lists = [&self.artists, &self.heard, &self.disliked];
        if lists.iter().all(|list| list.0.is_sorted()) {
            Ok(())
        } else {
            Err("its songs or artists are out of order")
        }
    }
}

/// The keys of songs or of artists, sorted. Each is stored as its difference from the one before.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<u32>", into = "Vec<u32>")]
pub struct KeyList(Vec<u32>);

impl KeyList {
    /// Adds `keys`, in any order. One that it has already is counted again.
    pub fn extend(&mut self, keys: impl IntoIterator<Item = u32>) {
        let mut all: Vec<u64> = self.0.iter().copied().chain(keys).map(u64::from).collect();
        sort(&mut all);
        self.0 = all.iter().map(|&key| key as u32).collect();
    }

    /// Whether it has no keys.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn remove(&mut self, key: u32) {
        self.0.retain(|&own| own != key);
    }

    #[inline]
    fn count(&self, key: u32) -> usize {
        let start = self.0.partition_point(|&own| own < key);
        self.0[start..]
            .iter()
            .take_while(|&&own| own == key)
            .count()
    }
}

impl From<Vec<u32>> for KeyList {
    fn from(mut differences: Vec<u32>) -> Self {
        for at in 1..differences.len() {
            differences[at] = differences[at].wrapping_add(differences[at - 1]);
        }
        Self(differences)
    }
}

impl From<KeyList> for Vec<u32> {
    fn from(KeyList(mut keys): KeyList) -> Self {
        for at in (1..keys.len()).rev() {
            keys[at] = keys[at].wrapping_sub(keys[at - 1]);
        }
        keys
    }
}
