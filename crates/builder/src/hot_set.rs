//! Which tracks browsers and Workers hold.

use songradio_core::GenreKey;
use songradio_core::bundle::{Flags, Part, Row, Shape};
use songradio_core::search::LinkShape;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::str::FromStr;

/// The shares of the budget kept for new releases and for every genre.
const NEW_SHARE: f64 = 0.05;
const GENRE_SHARE: f64 = 0.10;

/// How large the hot set may be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HotSize {
    /// In tracks.
    Tracks(usize),
    /// In bytes of memory, once it is loaded.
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
pub struct TrackSummary {
    pub popularity_rank: u16,
    pub released: u16,
    /// It is a new release with few plays.
    pub is_little_played: bool,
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

impl TrackSummary {
    pub fn of(row: &Row, shape: Shape) -> Self {
        Self {
            popularity_rank: row.popularity_rank,
            released: row.released,
            is_little_played: row.flags & Flags::LITTLE_PLAYED != 0,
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
            is_little_played: entry.is(Flags::LITTLE_PLAYED),
            genres: entry.genres().collect(),
            bytes: bytes(shape, entry.label_count(), part.track_id(row)?),
        })
    }
}

/// Whether each track is hot: some new releases, the best of each genre in turn, then the most
/// played. Of equals, the earlier is taken.
pub fn choose(tracks: &[TrackSummary], size: HotSize) -> Vec<bool> {
    let mut most_played: Vec<usize> = (0..tracks.len()).collect();
    most_played.sort_by_key(|&index| Reverse(tracks[index].popularity_rank));
    let mut newest = most_played.clone();
    newest.retain(|&index| tracks[index].is_little_played);
    newest.sort_by_key(|&index| Reverse(tracks[index].released));
    let best_of_genres = round_robin_by_genre(tracks, &most_played);

    let (HotSize::Tracks(budget) | HotSize::Bytes(budget)) = size;
    let cost = |index: usize| match size {
        HotSize::Tracks(_) => 1,
        HotSize::Bytes(_) => tracks[index].bytes,
    };
    let mut hot = vec![false; tracks.len()];
    let mut spent = 0;
    for (order, share) in [
        (&newest, NEW_SHARE),
        (&best_of_genres, GENRE_SHARE),
        (&most_played, 1.0),
    ] {
        let limit = budget.min(spent + (budget as f64 * share) as usize);
        for &index in order {
            if hot[index] {
                continue;
            }
            if spent + cost(index) > limit {
                break;
            }
            hot[index] = true;
            spent += cost(index);
        }
    }
    // However small the budget, the hot set is never empty.
    if spent == 0
        && let Some(&first) = most_played.first()
    {
        hot[first] = true;
    }
    hot
}

/// Every genre's most played track, then every genre's second, and so on.
fn round_robin_by_genre(tracks: &[TrackSummary], most_played: &[usize]) -> Vec<usize> {
    let mut seen = HashMap::<GenreKey, usize>::new();
    let mut by_round = Vec::new();
    for &index in most_played {
        let rounds = tracks[index].genres.iter().map(|&genre| {
            let round = seen.entry(genre).or_default();
            *round += 1;
            *round
        });
        if let Some(round) = rounds.min() {
            by_round.push((round, index));
        }
    }
    by_round.sort_by_key(|&(round, _)| round);
    by_round.into_iter().map(|(_, index)| index).collect()
}
