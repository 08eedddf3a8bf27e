//! Measures each playlist, and averages over them.

use super::results::Scores;
use crate::holdout::{CUTOFF, Trial, ndcg};
use songradio_core::bundle::Space;
use songradio_core::{RowRef, SongKey, View};
use songradio_readers::listens::Listen;
use std::cmp::Reverse;
use std::collections::HashSet;

/// The measures of one playlist.
pub struct ListScores {
    /// The tracks that were scored.
    tracks: Vec<RowRef>,
    ndcg: f64,
    recall: f64,
    diversity: f64,
    /// Each track's distance from the seed.
    drift: Vec<f64>,
}

pub struct Scorer<'a> {
    /// Of one part.
    view: &'a View<'a>,
    /// By track.
    row_refs: &'a [RowRef],
    /// The fifth of the catalog with the most listeners.
    popular_rows: HashSet<u32>,
}

impl<'a> Scorer<'a> {
    pub fn new(view: &'a View<'a>, row_refs: &'a [RowRef], most_played: &[RowRef]) -> Self {
        let popular = &most_played[..most_played.len() / 5];
        Self {
            view,
            row_refs,
            popular_rows: popular.iter().map(|row_ref| row_ref.row()).collect(),
        }
    }

    /// Any version of a song counts as that song, and only once.
    pub fn score_list(&self, trial: &Trial, played: &[RowRef]) -> ListScores {
        let mut heard = self.songs(&trial.known);
        let hidden = &self.songs(&trial.hidden) - &heard;
        let tracks: Vec<RowRef> = played
            .iter()
            .copied()
            .filter(|&row_ref| heard.insert(self.song(row_ref)))
            .take(CUTOFF)
            .collect();
        let is_hidden = tracks
            .iter()
            .map(|&row_ref| hidden.contains(&self.song(row_ref)));
        let found = is_hidden.clone().filter(|&is_hidden| is_hidden).count();

        let seed = self.row_refs[trial.seed as usize];
        let audio = self.view.part(seed).vectors(Space::Audio);
        let distance = |a: RowRef, b: RowRef| 1.0 - f64::from(audio.between(a.row(), b.row()));
        let mut pair_distances = Vec::new();
        for (position, &track) in tracks.iter().enumerate() {
            for &earlier in &tracks[..position] {
                pair_distances.push(distance(track, earlier));
            }
        }

        ListScores {
            ndcg: ndcg(is_hidden, hidden.len()),
            recall: found as f64 / hidden.len().max(1) as f64,
            diversity: mean(pair_distances),
            drift: tracks.iter().map(|&track| distance(seed, track)).collect(),
            tracks,
        }
    }

    pub fn aggregate(&self, lists: &[&ListScores]) -> Scores {
        let mean_of =
            |measure: fn(&ListScores) -> f64| rounded(mean(lists.iter().map(|list| measure(list))));
        let played_rows = lists
            .iter()
            .flat_map(|list| &list.tracks)
            .map(|row_ref| row_ref.row());
        let distinct_rows: HashSet<u32> = played_rows.clone().collect();
        let is_long_tail = played_rows.map(|row| f64::from(!self.popular_rows.contains(&row)));
        Scores {
            listeners: lists.len(),
            ndcg: mean_of(|list| list.ndcg),
            recall: mean_of(|list| list.recall),
            coverage: rounded(distinct_rows.len() as f64 / self.row_refs.len() as f64),
            diversity: mean_of(|list| list.diversity),
            long_tail: rounded(mean(is_long_tail)),
            drift: mean_of(|list| mean(list.drift.iter().copied())),
        }
    }

    fn song(&self, row_ref: RowRef) -> SongKey {
        self.view.entry(row_ref).song()
    }

    fn songs(&self, tracks: &[u32]) -> HashSet<SongKey> {
        tracks
            .iter()
            .map(|&track| self.song(self.row_refs[track as usize]))
            .collect()
    }
}

/// `row_refs`, which are by track, with those that the most listeners like first.
pub fn by_listener_count(row_refs: &[RowRef], summed: &[Listen]) -> Vec<RowRef> {
    let mut listeners = vec![0_u32; row_refs.len()];
    for listen in summed.iter().filter(|listen| listen.weight > 0.0) {
        listeners[listen.track as usize] += 1;
    }
    let mut tracks: Vec<usize> = (0..row_refs.len()).collect();
    tracks.sort_by_key(|&track| Reverse(listeners[track]));
    tracks.into_iter().map(|track| row_refs[track]).collect()
}

/// The mean distance from the seed at each position, over the lists that are long enough.
pub fn drift_by_position(lists: &[ListScores]) -> Vec<f64> {
    let longest = lists.iter().map(|list| list.drift.len()).max().unwrap_or(0);
    let mean_at = |position: usize| {
        let drifts = lists.iter().filter_map(|list| list.drift.get(position));
        rounded(mean(drifts.copied()))
    };
    (0..longest).map(mean_at).collect()
}

/// Zero if there are no values.
fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = 0.0;
    let mut count = 0_usize;
    for value in values {
        sum += value;
        count += 1;
    }
    sum / count.max(1) as f64
}

/// To four decimal places.
pub fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}
