use crate::SongKey;
use crate::search::sort;

/// A map from songs to numbers. Every candidate is looked up in it, and nearly all are absent.
pub struct SongMap {
    /// A song's key in the high half, and its number in the low half.
    sorted: Vec<u64>,
    /// One bit for each value of a key's low 12 bits, which answers for most absent songs.
    bitmap: [u64; 64],
}

impl SongMap {
    pub fn new(songs: impl Iterator<Item = (SongKey, u32)>) -> Self {
        let mut map = Self {
            sorted: Vec::new(),
            bitmap: [0; 64],
        };
        for (song, number) in songs {
            let (word, bit) = Self::bit_of(song);
            map.bitmap[word] |= bit;
            map.sorted.push(u64::from(song.0) << 32 | u64::from(number));
        }
        sort(&mut map.sorted);
        map
    }

    #[inline]
    fn bit_of(song: SongKey) -> (usize, u64) {
        ((song.0 >> 6 & 63) as usize, 1 << (song.0 & 63))
    }

    /// The greatest number that was given for `song`.
    #[inline]
    pub fn get(&self, song: SongKey) -> Option<u32> {
        let (word, bit) = Self::bit_of(song);
        if self.bitmap[word] & bit == 0 {
            return None;
        }
        let key_of = |item: u64| (item >> 32) as u32;
        let end = self.sorted.partition_point(|&item| key_of(item) <= song.0);
        let &item = self.sorted[..end].last()?;
        (key_of(item) == song.0).then_some(item as u32)
    }
}
