//! The inverted index for text search: sorted words, each with the tracks that contain it.

use super::{Flags, Row, block::Block};
use crate::fold::{fold, split_words};
use std::collections::BTreeMap;

const CHUNK_BYTES: usize = 32 * 1024;
/// Chunks grow beyond their usual size rather than pass this number.
const MAX_CHUNKS: usize = 256;
/// Longer words are indexed and searched by their start.
const MAX_WORD_CHARS: usize = 32;

/// One word's place in one track. It holds enough to rank a match without loading the track.
#[derive(Clone, Copy)]
pub struct Posting(pub [u8; 5]);

impl Posting {
    /// Each field is whether it holds the word, and how many words it has.
    fn new(row: u32, title: (bool, usize), artist: (bool, usize), popularity_rank: u16) -> Self {
        let nibble = |(holds, words): (bool, usize)| u8::from(holds) << 3 | words.min(7) as u8;
        let [a, b, c, _] = row.to_le_bytes();
        Self([
            a,
            b,
            c,
            nibble(title) << 4 | nibble(artist),
            (popularity_rank >> 8) as u8,
        ])
    }

    pub fn row(self) -> u32 {
        u32::from_le_bytes([self.0[0], self.0[1], self.0[2], 0])
    }

    /// The share of the title, and of the artist's name, that this word is.
    pub fn shares(self) -> [f32; 2] {
        [self.0[3] >> 4, self.0[3] & 15]
            .map(|nibble| f32::from(nibble >> 3) / f32::from((nibble & 7).max(1)))
    }

    pub fn popularity_rank(self) -> f32 {
        f32::from(self.0[4]) / 255.0
    }
}

/// The different words of folded text, as the index knows them.
pub fn distinct_words(folded: &str) -> Vec<&str> {
    let mut distinct = Vec::new();
    for word in split_words(folded) {
        let end = word
            .char_indices()
            .nth(MAX_WORD_CHARS)
            .map_or(word.len(), |(at, _)| at);
        distinct.extend(word.get(..end).filter(|word| !distinct.contains(word)));
    }
    distinct
}

/// The words of one chunk with their postings.
/// Each item is a word's length, the word, then the postings.
pub fn read(chunk: &[u8]) -> impl Iterator<Item = (&[u8], &[[u8; 5]])> {
    Block::new(chunk).iter().filter_map(|item| {
        let (&length, rest) = item.split_first()?;
        let (word, postings) = rest.split_at_checked(length.into())?;
        Some((word, postings.as_chunks().0))
    })
}

/// Each chunk, with its first word.
pub fn encode(rows: &[Row]) -> Vec<(String, Vec<u8>)> {
    let mut index = BTreeMap::<String, Vec<u8>>::new();
    for (row, number) in rows.iter().zip(0..) {
        add_postings(row, number, &mut index);
    }
    let limit = CHUNK_BYTES.max(index.values().map(Vec::len).sum::<usize>() / MAX_CHUNKS);
    let mut chunks: Vec<(String, Vec<Vec<u8>>)> = Vec::new();
    let mut filled = 0;
    for (word, item) in index {
        filled += item.len();
        match chunks.last_mut() {
            Some((_, items)) if filled <= limit => items.push(item),
            _ => {
                filled = item.len();
                chunks.push((word, vec![item]));
            }
        }
    }
    chunks
        .into_iter()
        .map(|(word, items)| (word, Block::encode(&items)))
        .collect()
}

fn add_postings(row: &Row, number: u32, index: &mut BTreeMap<String, Vec<u8>>) {
    let track = &row.track;
    let [title, artist, short_title] =
        [&*track.title, &track.artist, track.short_title()].map(fold);
    let [title, artist, short_title] =
        [&title, &artist, &short_title].map(|text| distinct_words(text));
    // A remaster matches its song's name as fully as a cover of that name does.
    // A remix or a live take does not, and neither does a word in brackets.
    let is_variant = row.flags & Flags::VARIANT != 0;
    let title_words = |word: &str| {
        if is_variant || !short_title.contains(&word) {
            title.len()
        } else {
            short_title.len()
        }
    };
    let [joined_title, joined_artist] =
        [&track.title, &track.artist].map(|text| joined_words(text));

    let mut all: Vec<&str> = title.iter().chain(&artist).copied().collect();
    all.extend(
        joined_title
            .iter()
            .chain(&joined_artist)
            .map(String::as_str),
    );
    all.sort_unstable();
    all.dedup();
    for word in all {
        let is_in = |words: &[&str], joined: &[String]| {
            words.contains(&word) || joined.iter().any(|own| own == word)
        };
        let in_title = (is_in(&title, &joined_title), title_words(word));
        let in_artist = (is_in(&artist, &joined_artist), artist.len());
        let item = index
            .entry(word.to_owned())
            .or_insert_with(|| [&[word.len() as u8], word.as_bytes()].concat());
        item.extend(Posting::new(number, in_title, in_artist, row.popularity_rank).0);
    }
}

/// Words with punctuation inside them, such as "AC/DC", as people type them without it.
fn joined_words(text: &str) -> Vec<String> {
    let has_punctuation = |word: &&str| word.bytes().any(|byte| byte.is_ascii_punctuation());
    let folded = text.split(' ').filter(has_punctuation).map(fold);
    folded
        .filter(|word| word.contains(' ') && word.is_ascii() && word.len() <= MAX_WORD_CHARS)
        .map(|word| word.replace(' ', ""))
        .collect()
}
