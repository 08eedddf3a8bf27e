//! Which tracks browsers and Workers hold.

use songradio_core::GenreKey;
use songradio_core::bundle::{Flags, Row, Shape};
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
            Some((_, bytes)) => {
                number.parse::<f64>().ok().map(|number| Self::Bytes((number * f64::from(*bytes)) as usize))
            }
            None => lower.parse().ok().map(Self::Tracks),
        };
        size.filter(|size| !matches!(size, Self::Tracks(0) | Self::Bytes(0)))
            .ok_or("give a number of tracks, such as 50000, or a size, such as 40MB")
    }
}

/// The memory that a row takes once loaded: its page, its links, and its id with the way to look it up.
pub fn row_bytes(row: &Row, shape: Shape) -> usize {
    let links = LinkShape::AUDIO_BYTES + if shape.factors > 0 { LinkShape::TASTE_BYTES } else { 0 };
    row.page_bytes(shape) + links + 16 + row.track.id.len()
}

/// Whether each row is hot: some new releases, the best of each genre in turn, then the most played.
pub fn choose(rows: &[Row], shape: Shape, size: HotSize) -> Vec<bool> {
    let (budget, by_bytes) = match size {
        HotSize::Tracks(tracks) => (tracks, false),
        HotSize::Bytes(bytes) => (bytes, true),
    };
    let mut by_heat: Vec<usize> = (0..rows.len()).collect();
    by_heat.sort_by_key(|&at| std::cmp::Reverse(rows[at].heat));
    let mut new: Vec<usize> =
        by_heat.iter().copied().filter(|&at| rows[at].flags & Flags::LITTLE_PLAYED != 0).collect();
    new.sort_by_key(|&at| std::cmp::Reverse(rows[at].released));
    let mut seen = HashMap::<GenreKey, usize>::new();
    let mut turn = |at: usize| {
        rows[at]
            .track
            .genres
            .iter()
            .map(|genre| *seen.entry(GenreKey::new(genre)).and_modify(|count| *count += 1).or_default())
            .min()
    };
    let mut by_turn: Vec<(usize, usize)> = by_heat.iter().filter_map(|&at| Some((turn(at)?, at))).collect();
    by_turn.sort_by_key(|&(turn, _)| turn);
    let by_turn: Vec<usize> = by_turn.into_iter().map(|(_, at)| at).collect();

    let (mut hot, mut spent) = (vec![false; rows.len()], 0);
    for (order, share) in [(&new, NEW_SHARE), (&by_turn, GENRE_SHARE), (&by_heat, 1.0)] {
        let limit = budget.min(spent + (budget as f64 * share) as usize);
        for &at in order {
            let cost = if hot[at] {
                0
            } else if by_bytes {
                row_bytes(&rows[at], shape)
            } else {
                1
            };
            if spent + cost > limit {
                break;
            }
            (hot[at], spent) = (true, spent + cost);
        }
    }
    by_heat.iter().take(1).filter(|_| spent == 0).for_each(|&at| hot[at] = true);
    hot
}
