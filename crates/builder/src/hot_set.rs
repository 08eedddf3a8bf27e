//! Which tracks browsers and Workers hold.

use songradio_core::GenreKey;
use songradio_core::bundle::{Flags, Part, Row, Shape};
use songradio_core::search::LinkShape;
use std::collections::HashMap;
use std::str::FromStr;

/// The shares of the budget kept for new releases and for every genre.
const NEW_SHARE: f64 = 0.05;
const GENRE_SHARE: f64 = 0.10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HotSize {
    Tracks(usize),
    Bytes(usize),
}

impl Default for HotSize {
    /// With the engine's own needs, this stays under 96 MB of a Worker's 128.
    fn default() -> Self {
        Self::Bytes(92_000_000)
    }
}

impl FromStr for HotSize {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let lower = text.to_lowercase().replace([',', '_', ' '], "");
        let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
        let units = [
            ("b", 1),
            ("kb", 1000),
            ("mb", 1_000_000),
            ("gb", 1_000_000_000),
            ("kib", 1 << 10),
            ("mib", 1 << 20),
            ("gib", 1 << 30),
        ];
        let size = match units.iter().find(|known| known.0 == unit) {
            Some((_, bytes)) => number
                .parse::<f64>()
                .ok()
                .map(|number| Self::Bytes((number * f64::from(*bytes)) as usize)),
            None => lower.parse().ok().map(Self::Tracks),
        };
        size.filter(|size| !matches!(size, Self::Tracks(0) | Self::Bytes(0)))
            .ok_or("give a number of tracks, such as 50000, or a size, such as 40MB")
    }
}

/// What the choice needs to know of a track.
pub struct Contender {
    pub popularity_rank: u16,
    pub released: u16,
    /// It is a new release with few plays.
    pub wildcard: bool,
    pub genres: Vec<GenreKey>,
    /// What it takes once loaded: its page, its links, and its id with the way to look it up.
    pub bytes: usize,
}

fn bytes(shape: Shape, labels: usize, id: &str) -> usize {
    let links = LinkShape::AUDIO_BYTES
        + if shape.factors > 0 {
            LinkShape::FACTOR_BYTES
        } else {
            0
        };
    shape.page_bytes(labels) + links + 16 + id.len()
}

impl Contender {
    pub fn of(row: &Row, shape: Shape) -> Self {
        Self {
            popularity_rank: row.popularity_rank,
            released: row.released,
            wildcard: row.flags & Flags::LITTLE_PLAYED != 0,
            genres: row
                .track
                .genres
                .iter()
                .map(|genre| GenreKey::new(genre))
                .collect(),
            bytes: bytes(shape, row.labels(), &row.track.id),
        }
    }

    pub fn stored(part: &Part, row: u32, shape: Shape) -> songradio_core::Result<Self> {
        let entry = part.entry(row);
        Ok(Self {
            popularity_rank: entry.popularity_rank(),
            released: entry.released(),
            wildcard: entry.is(Flags::LITTLE_PLAYED),
            genres: entry.genres().collect(),
            bytes: bytes(
                shape,
                entry.artists().count() + entry.genres().count(),
                part.track_id(row)?,
            ),
        })
    }
}

/// Whether each track is hot: some new releases, the best of each genre in turn, then the most played. Of equals, the
/// earlier is taken.
pub fn choose(rows: &[Contender], size: HotSize) -> Vec<bool> {
    let (budget, by_bytes) = match size {
        HotSize::Tracks(tracks) => (tracks, false),
        HotSize::Bytes(bytes) => (bytes, true),
    };
    let mut by_rank: Vec<usize> = (0..rows.len()).collect();
    by_rank.sort_by_key(|&at| std::cmp::Reverse(rows[at].popularity_rank));
    let mut new: Vec<usize> = by_rank
        .iter()
        .copied()
        .filter(|&at| rows[at].wildcard)
        .collect();
    new.sort_by_key(|&at| std::cmp::Reverse(rows[at].released));
    let mut seen = HashMap::<GenreKey, usize>::new();
    let mut turn = |at: usize| {
        rows[at]
            .genres
            .iter()
            .map(|&genre| {
                *seen
                    .entry(genre)
                    .and_modify(|count| *count += 1)
                    .or_default()
            })
            .min()
    };
    let mut by_turn: Vec<(usize, usize)> = by_rank
        .iter()
        .filter_map(|&at| Some((turn(at)?, at)))
        .collect();
    by_turn.sort_by_key(|&(turn, _)| turn);
    let by_turn: Vec<usize> = by_turn.into_iter().map(|(_, at)| at).collect();

    let (mut hot, mut spent) = (vec![false; rows.len()], 0);
    for (order, share) in [(&new, NEW_SHARE), (&by_turn, GENRE_SHARE), (&by_rank, 1.0)] {
        let limit = budget.min(spent + (budget as f64 * share) as usize);
        for &at in order {
            let cost = if hot[at] {
                0
            } else if by_bytes {
                rows[at].bytes
            } else {
                1
            };
            if spent + cost > limit {
                break;
            }
            (hot[at], spent) = (true, spent + cost);
        }
    }
    by_rank
        .iter()
        .take(1)
        .filter(|_| spent == 0)
        .for_each(|&at| hot[at] = true);
    hot
}
