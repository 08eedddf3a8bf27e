//! One session's songs, as a bloom filter that grows by slices.

use crate::{SongKey, keys::mix};
use serde::{Deserialize, Serialize};

/// Slice `n` holds `50 × 2ⁿ` songs. Past the last one, about 50,000 songs, a session records no more.
const MAX_SLICES: u32 = 10;

#[derive(Clone, Copy)]
struct Slice {
    songs: u32,
    bytes: usize,
    probes: u32,
}

impl Slice {
    /// The first errs 0.1% of the time. Later ones are ever tighter, and add under 0.02% together.
    fn nth(n: u32) -> Self {
        let songs = 50 << n;
        let bits_per_song = 18 + 2 * n;
        match n {
            0 => Self { songs, bytes: 90, probes: 10 },
            _ => Self { songs, bytes: (songs * bits_per_song).div_ceil(8) as usize, probes: bits_per_song * 2 / 3 },
        }
    }

    /// The slices that hold `count` songs.
    fn holding(count: u32) -> impl Iterator<Item = Self> {
        (0..MAX_SLICES).take_while(move |n| 50 * ((1 << n) - 1) < count).map(Self::nth)
    }

    /// Each probe is hashed afresh: double hashing errs too often in filters this small.
    fn bits(self, song: SongKey) -> impl Iterator<Item = usize> {
        let mut state = mix(song.0.into());
        (0..self.probes).map(move |_| {
            state = state.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(1);
            (((state >> 32) * (self.bytes as u64 * 8)) >> 32) as usize
        })
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Bloom {
    count: u32,
    bits: Vec<u8>,
}

impl Bloom {
    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn is_whole(&self) -> bool {
        self.count <= Self::capacity() && self.bits.len() == Slice::holding(self.count).map(|slice| slice.bytes).sum()
    }

    fn capacity() -> u32 {
        (0..MAX_SLICES).map(|n| Slice::nth(n).songs).sum()
    }

    pub fn contains(&self, song: SongKey) -> bool {
        let mut rest = &self.bits[..];
        Slice::holding(self.count).any(|slice| {
            let bytes = rest.split_off(..slice.bytes).unwrap_or(&[]);
            slice.bits(song).all(|bit| bytes.get(bit / 8).is_some_and(|byte| byte >> (bit % 8) & 1 == 1))
        })
    }

    pub fn insert(&mut self, song: SongKey) {
        if self.count >= Self::capacity() || self.contains(song) {
            return;
        }
        self.count += 1;
        let Some(last) = Slice::holding(self.count).last() else { return };
        let end = Slice::holding(self.count).map(|slice| slice.bytes).sum();
        self.bits.resize(end, 0);
        for bit in last.bits(song) {
            self.bits[end - last.bytes + bit / 8] |= 1 << (bit % 8);
        }
    }
}
