//! One session's songs, as a bloom filter that grows by adding slices.

use crate::SongKey;
use crate::keys::splitmix64;
use serde::{Deserialize, Serialize};

/// Each later slice holds twice as many as the one before.
const SONGS_IN_FIRST_SLICE: u32 = 50;
const MAX_SLICES: u32 = 10;
/// Past this many, a session records no more.
const MAX_SONGS: u32 = 50_000;
/// Of the linear congruential generator that gives a song's probes.
const PROBE_MULTIPLIER: u64 = 0xd134_2543_de82_ef95;

/// The size of one plain bloom filter.
#[derive(Clone, Copy)]
struct Slice {
    bytes: usize,
    /// How many bits each song sets.
    probes: u32,
}

impl Slice {
    /// The first errs 0.11% of the time. Later ones are ever tighter, and add under 0.02% together.
    fn nth(number: u32) -> Self {
        if number == 0 {
            return Self {
                bytes: 89,
                probes: 10,
            };
        }
        let songs = SONGS_IN_FIRST_SLICE << number;
        let bits_per_song = 18 + 2 * number;
        Self {
            bytes: (songs * bits_per_song).div_ceil(8) as usize,
            probes: bits_per_song * 2 / 3,
        }
    }

    /// Each probe is hashed afresh: double hashing errs too often in filters this small.
    fn bits_of(self, song: SongKey) -> impl Iterator<Item = usize> {
        let bit_count = self.bytes as u64 * 8;
        let mut state = splitmix64(song.0.into());
        (0..self.probes).map(move |_| {
            state = state.wrapping_mul(PROBE_MULTIPLIER).wrapping_add(1);
            // Scales the state's high half to the number of bits.
            (((state >> 32) * bit_count) >> 32) as usize
        })
    }

    fn contains(self, bytes: &[u8], song: SongKey) -> bool {
        let is_set = |bit: usize| {
            bytes
                .get(bit / 8)
                .is_some_and(|byte| byte & (1 << (bit % 8)) != 0)
        };
        self.bits_of(song).all(is_set)
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BloomFilter {
    /// It skips the first slice, so that many such filters add few errors.
    is_extra: bool,
    count: u32,
    /// The slices in use, one after another.
    bits: Vec<u8>,
}

impl BloomFilter {
    pub fn new(is_extra: bool) -> Self {
        Self {
            is_extra,
            count: 0,
            bits: Vec::new(),
        }
    }

    pub fn is_extra(&self) -> bool {
        self.is_extra
    }

    /// How many songs it holds.
    pub fn count(&self) -> u32 {
        self.count
    }

    /// Whether it has the bytes that its count calls for.
    pub fn is_valid(&self) -> bool {
        self.count <= MAX_SONGS && self.bits.len() == self.bytes_needed()
    }

    pub fn contains(&self, song: SongKey) -> bool {
        let mut rest = &self.bits[..];
        for slice in self.slices() {
            let bytes = rest.split_off(..slice.bytes).unwrap_or_default();
            if slice.contains(bytes, song) {
                return true;
            }
        }
        false
    }

    pub fn insert(&mut self, song: SongKey) {
        if self.count >= MAX_SONGS || self.contains(song) {
            return;
        }
        self.count += 1;
        self.bits.resize(self.bytes_needed(), 0);

        let Some(last) = self.slices().last() else {
            return;
        };
        let start = self.bits.len() - last.bytes;
        for bit in last.bits_of(song) {
            self.bits[start + bit / 8] |= 1 << (bit % 8);
        }
    }

    /// The slices in use.
    fn slices(&self) -> impl Iterator<Item = Slice> {
        let first = if self.is_extra { 1 } else { 0 };
        let songs_before = move |number: u32| SONGS_IN_FIRST_SLICE * ((1 << number) - (1 << first));
        (first..MAX_SLICES)
            .take_while(move |&number| songs_before(number) < self.count)
            .map(Slice::nth)
    }

    fn bytes_needed(&self) -> usize {
        self.slices().map(|slice| slice.bytes).sum()
    }
}
