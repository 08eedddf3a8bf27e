//! Finding tracks by their title and artist, as typed.

use super::words::{self, Posting};
use super::{ChunkKind, Part, RowRef, View};
use crate::search::{Best, sort};
use crate::{Result, fold, missing::MissingChunks};

const MAX_QUERY_WORDS: usize = 16;
/// What a word earns for matching not at all, with a typo, as the start of a word, and whole.
const QUALITY: [f32; 4] = [0.0, 0.6, 0.8, 1.0];
/// The share of its words that text must match to be a near match.
const NEAR_SHARE: f32 = 0.5;

/// A track that a text search found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Match {
    /// The track.
    pub row_ref: RowRef,
    /// A word was missing or spelled otherwise. Near matches come only when there is no full one.
    pub near: bool,
}

impl View<'_> {
    /// The best matches of `text`, blind to case and accents.
    pub fn find(&self, text: &str, limit: usize) -> Result<Vec<Match>> {
        let folded = fold(text);
        let mut wanted = words::distinct_words(&folded);
        wanted.truncate(MAX_QUERY_WORDS);
        for near in [false, true] {
            let mut best = Best::new(limit);
            let found = MissingChunks::all(
                self.parts()
                    .iter()
                    .map(|part| postings(part, &wanted, near)),
            )?;
            for (part, found) in found.into_iter().enumerate() {
                rank(found, &wanted, near, |score, row| {
                    best.push(score, RowRef::new(part, row).0)
                });
            }
            let matches: Vec<_> = best
                .finish()
                .iter()
                .map(|hit| Match {
                    row_ref: RowRef(hit.row()),
                    near,
                })
                .collect();
            if !matches.is_empty() {
                return Ok(matches);
            }
        }
        Ok(Vec::new())
    }
}

/// Each posting of a wanted word, as the bytes of one integer: its row first, then the word and the
/// quality.
fn postings(part: &Part, wanted: &[&str], near: bool) -> Result<Vec<u64>> {
    let firsts = &part.index.first_words;
    let mut found = Vec::new();
    let mut missing = MissingChunks::default();
    for (at, word) in wanted.iter().map(|word| word.as_bytes()).enumerate() {
        // A typo is looked for among the words that start with the same byte.
        let start = &word[..if near { 1 } else { word.len() }];
        let from = firsts
            .partition_point(|first| first.as_bytes() <= start)
            .saturating_sub(1);
        let to = firsts.partition_point(|first| {
            first.as_bytes() < start || first.as_bytes().starts_with(start)
        });
        let unfinished = at + 1 == wanted.len() || word.len() >= 4;
        for number in from..to {
            for (known, list) in words::read(
                missing
                    .note(part.chunk(ChunkKind::Words, number))?
                    .unwrap_or(&[]),
            ) {
                let quality = match known.strip_prefix(word) {
                    Some([]) => 3,
                    Some(_) if unfinished => 2,
                    _ if near && known.starts_with(start) && is_typo(word, known) => 1,
                    _ => continue,
                };
                let packed = |&[a, b, c, fields, popularity_rank]: &[u8; 5]| {
                    [0, c, b, a, at as u8, quality, fields, popularity_rank]
                };
                found.extend(list.iter().map(packed).map(u64::from_be_bytes));
            }
        }
    }
    missing.finish().map(|()| found)
}

fn rank(mut found: Vec<u64>, wanted: &[&str], near: bool, mut offer: impl FnMut(f32, u32)) {
    sort(&mut found);
    // People write "title by artist", and "&" where the catalog has a comma.
    let needed = |at: usize| {
        wanted.len() < 3 || !matches!(wanted.get(at), Some(&("by" | "and" | "feat" | "ft")))
    };
    let needed_count = (0..wanted.len()).filter(|&at| needed(at)).count().max(1) as f32;
    for track in found.chunk_by(|a, b| a >> 32 == b >> 32) {
        let mut matched = 0.0;
        let mut quality = 0.0;
        let mut title = 0.0;
        let mut artist = 0.0;
        let mut last = Posting([0; 5]);
        for word in track
            .chunk_by(|a, b| a >> 24 == b >> 24)
            .filter_map(<[u64]>::last)
        {
            let [_, c, b, a, at, grade, fields, popularity_rank] = word.to_be_bytes();
            let grade = QUALITY[usize::from(grade & 3)];
            let counts = f32::from(u8::from(needed(at.into())));
            last = Posting([a, b, c, fields, popularity_rank]);
            matched += counts;
            quality += counts * grade;
            title += grade * last.shares()[0];
            artist += grade * last.shares()[1];
        }
        if matched >= needed_count * if near { NEAR_SHARE } else { 1.0 } {
            let score = 2.0 * quality / needed_count
                + 0.5 * f32::min(title, 1.0)
                + 0.45 * f32::min(artist, 1.0);
            // A whole title with its artist names that track, however much more its live take is
            // played.
            let named = if title > 0.99 && artist > 0.0 {
                0.15
            } else {
                0.0
            };
            offer(score + named + 0.25 * last.popularity_rank(), last.row());
        }
    }
}

/// Whether one slip, or two in a long word, turns `typed` into `known`.
fn is_typo(typed: &[u8], known: &[u8]) -> bool {
    fn within(a: &[u8], b: &[u8], slips: usize) -> bool {
        let same = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        match (&a[same..], &b[same..]) {
            (a, b) if a.is_empty() || b.is_empty() => a.len() + b.len() <= slips,
            _ if slips == 0 => false,
            ([a0, a1, a @ ..], [b0, b1, b @ ..])
                if a0 == b1 && a1 == b0 && within(a, b, slips - 1) =>
            {
                true
            }
            (a, b) => [(1, 1), (0, 1), (1, 0)]
                .into_iter()
                .any(|(x, y)| within(&a[x..], &b[y..], slips - 1)),
        }
    }
    let slips = usize::from(typed.len() >= 3) + usize::from(typed.len() >= 8);
    typed.len().abs_diff(known.len()) <= slips && within(typed, known, slips)
}
