//! Hashes that stand for names. They depend on the name alone, so they outlive any one bundle.

use crate::fold;
use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh64::xxh64;

/// A song, whichever version or id it comes under.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    Deserialize,
    Pod,
    Zeroable,
)]
#[repr(transparent)]
pub struct SongKey(#[serde(with = "postcard::fixint::le")] pub u32);

/// An artist, however the name is cased, accented or punctuated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ArtistKey(#[serde(with = "postcard::fixint::le")] pub u32);

/// A genre, however the name is cased, spaced or punctuated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GenreKey(#[serde(with = "postcard::fixint::le")] pub u32);

/// A track's or a listener's id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct IdKey(pub u64);

impl SongKey {
    /// `base_title` is the title without its version, such as "Live" or "2011 Remaster".
    pub fn new(base_title: &str, artist: ArtistKey) -> Self {
        Self(xxh64(fold(base_title).as_bytes(), artist.0.into()) as u32)
    }
}

impl ArtistKey {
    /// "The Beatles" and "beatles" are one artist.
    pub fn new(name: &str) -> Self {
        let folded = fold(name);
        let without_article = folded.strip_prefix("the ").unwrap_or(&folded);
        Self(xxh64(without_article.as_bytes(), 0) as u32)
    }
}

impl GenreKey {
    /// "Hip-Hop", "hip hop" and "hiphop" are one genre.
    pub fn new(name: &str) -> Self {
        let letters: Vec<u8> = fold(name).bytes().filter(|&byte| byte != b' ').collect();
        Self(xxh64(&letters, 0) as u32)
    }
}

impl IdKey {
    /// A Spotify URI has the key of its bare id. Otherwise ids must match exactly.
    pub fn new(id: &str) -> Self {
        let bare = id.strip_prefix("spotify:track:").unwrap_or(id);
        Self(xxh64(bare.as_bytes(), 0))
    }
}

/// A hash of one integer, in which every input bit reaches every output bit.
pub(crate) fn splitmix64(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
