//! One session's songs, as a bloom filter that grows by slices.

use crate::{SongKey, keys::mix};
use serde::{Deserialize, Serialize};

/// Slice `n` holds `50 × 2ⁿ` songs.
const MAX_SLICES: u32 = 10;
/// Past this many, a session records no more.
const MAX_SONGS: u32 = 50_000;

#[derive(Clone, Copy)]
struct Slice {
    bytes: usize,
    probes: u32,
}

impl Slice {
    /// The first errs 0.11% of the time. Later ones are ever tighter, and add under 0.02% together.
    fn nth(n: u32) -> Self {
        let songs: u32 = 50 << n;
        let bits_per_song = 18 + 2 * n;
        match n {
            0 => Self {
                bytes: 89,
                probes: 10,
            },
            _ => Self {
                bytes: (songs * bits_per_song).div_ceil(8) as usize,
                probes: bits_per_song * 2 / 3,
            },
        }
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

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Bloom {
    /// It skips the first slice, so that many such filters add few errors.
    extra: bool,
    count: u32,
    bits: Vec<u8>,
}

impl Bloom {
    pub fn new(extra: bool) -> Self {
        Self {
            extra,
            count: 0,
            bits: Vec::new(),
        }
    }

    pub fn is_extra(&self) -> bool {
        self.extra
    }

    /// The slices in use.
    fn slices(&self) -> impl Iterator<Item = Slice> + use<> {
        let (first, count) = (u32::from(self.extra), self.count);
        (first..MAX_SLICES)
            .take_while(move |n| 50 * ((1 << n) - (1 << first)) < count)
            .map(Slice::nth)
    }

    pub fn count(&self) -> u32 {
        self.count
    }

    pub fn is_whole(&self) -> bool {
        self.count <= MAX_SONGS
            && self.bits.len() == self.slices().map(|slice| slice.bytes).sum::<usize>()
    }

    pub fn contains(&self, song: SongKey) -> bool {
        let mut rest = &self.bits[..];
        self.slices().any(|slice| {
            let bytes = rest.split_off(..slice.bytes).unwrap_or(&[]);
            slice.bits(song).all(|bit| {
                bytes
                    .get(bit / 8)
                    .is_some_and(|byte| byte >> (bit % 8) & 1 == 1)
            })
        })
    }

    pub fn insert(&mut self, song: SongKey) {
        if self.count >= MAX_SONGS || self.contains(song) {
            return;
        }
        self.count += 1;
        let Some(last) = self.slices().last() else {
            return;
        };
        let end = self.slices().map(|slice| slice.bytes).sum();
        self.bits.resize(end, 0);
        for bit in last.bits(song) {
            self.bits[end - last.bytes + bit / 8] |= 1 << (bit % 8);
        }
    }
}
