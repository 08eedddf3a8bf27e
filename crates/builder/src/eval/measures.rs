//! What is measured of each playlist.

use serde::Serialize;
use songradio_core::bundle::Space;
use songradio_core::{RowRef, SongKey, View};
use songradio_readers::listens::Listen;
use songradio_training::holdout::{RANKED, Trial, ndcg};
use std::collections::HashSet;

/// Each measure's name and meaning, in the order of [`Scores::values`].
pub const MEASURES: [(&str, &str); 6] = [
    (
        "NDCG",
        "How early the listener's hidden songs come, from 0 to 1.",
    ),
    ("Recall", "The share of the hidden songs that are played."),
    ("Coverage", "The share of the catalog played to anyone."),
    (
        "Diversity",
        "The mean distance in sound between two tracks of one list.",
    ),
    (
        "Long tail",
        "The share of tracks from outside the fifth of the catalog with the most listeners.",
    ),
    (
        "Drift",
        "The mean distance in sound from the seed. Lower is truer to it.",
    ),
];

/// Over the first 50 tracks of each list that its listener did not know.
#[derive(Debug, Clone, Serialize)]
pub struct Scores {
    pub listeners: usize,
    pub ndcg: f64,
    pub recall: f64,
    pub coverage: f64,
    pub diversity: f64,
    pub long_tail: f64,
    pub drift: f64,
}

impl Scores {
    pub fn values(&self) -> [f64; 6] {
        [
            self.ndcg,
            self.recall,
            self.coverage,
            self.diversity,
            self.long_tail,
            self.drift,
        ]
    }
}

pub struct Outcome {
    list: Vec<RowRef>,
    ndcg: f64,
    recall: f64,
    diversity: f64,
    /// By place in the list.
    drift: Vec<f64>,
}

pub struct Judge<'a> {
    view: &'a View<'a>,
    row_refs: &'a [RowRef],
    /// By their number of listeners.
    pub most_played: Vec<RowRef>,
    head: HashSet<u32>,
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

impl<'a> Judge<'a> {
    pub fn new(view: &'a View<'a>, row_refs: &'a [RowRef], known: &[Listen]) -> Self {
        let mut counted: Vec<(u32, RowRef)> =
            row_refs.iter().map(|&row_ref| (0, row_ref)).collect();
        known
            .iter()
            .filter(|listen| listen.weight > 0.0)
            .for_each(|listen| counted[listen.track as usize].0 += 1);
        counted.sort_by_key(|&(listeners, _)| std::cmp::Reverse(listeners));
        let most_played: Vec<RowRef> = counted.into_iter().map(|(_, row_ref)| row_ref).collect();
        Self {
            view,
            row_refs,
            head: most_played[..row_refs.len() / 5]
                .iter()
                .map(|row_ref| row_ref.row())
                .collect(),
            most_played,
        }
    }

    /// Any version of a song counts as that song, and only once.
    pub fn outcome(&self, trial: &Trial, played: &[RowRef]) -> Outcome {
        let song = |row_ref: RowRef| self.view.entry(row_ref).song();
        let songs = |tracks: &[u32]| {
            tracks
                .iter()
                .map(|&track| song(self.row_refs[track as usize]))
                .collect::<HashSet<SongKey>>()
        };
        let (mut seen, seed) = (songs(&trial.known), self.row_refs[trial.seed as usize]);
        let hidden = &songs(&trial.hidden) - &seen;
        let list: Vec<RowRef> = played
            .iter()
            .copied()
            .filter(|&row_ref| seen.insert(song(row_ref)))
            .take(RANKED)
            .collect();
        let hits = || list.iter().map(|&row_ref| hidden.contains(&song(row_ref)));
        let sound = self.view.part(seed).vectors(Space::Audio);
        let distance = |a: RowRef, b: RowRef| 1.0 - f64::from(sound.between(a.row(), b.row()));
        Outcome {
            ndcg: ndcg(hits(), hidden.len()),
            recall: hits().filter(|&hit| hit).count() as f64 / hidden.len().max(1) as f64,
            diversity: mean(
                list.iter()
                    .enumerate()
                    .flat_map(|(at, &a)| list[..at].iter().map(move |&b| distance(a, b))),
            ),
            drift: list
                .iter()
                .map(|&row_ref| distance(seed, row_ref))
                .collect(),
            list,
        }
    }

    pub fn scores(&self, outcomes: &[&Outcome]) -> Scores {
        let of = |measure: fn(&Outcome) -> f64| {
            rounded(mean(outcomes.iter().map(|outcome| measure(outcome))))
        };
        let served = || {
            outcomes
                .iter()
                .flat_map(|outcome| &outcome.list)
                .map(|row_ref| row_ref.row())
        };
        Scores {
            listeners: outcomes.len(),
            ndcg: of(|outcome| outcome.ndcg),
            recall: of(|outcome| outcome.recall),
            coverage: rounded(
                served().collect::<HashSet<_>>().len() as f64 / self.row_refs.len() as f64,
            ),
            diversity: of(|outcome| outcome.diversity),
            long_tail: rounded(mean(
                served().map(|row| f64::from(!self.head.contains(&row))),
            )),
            drift: of(|outcome| mean(outcome.drift.iter().copied())),
        }
    }
}

pub fn drift_by_position(outcomes: &[Outcome]) -> Vec<f64> {
    let longest = outcomes
        .iter()
        .map(|outcome| outcome.drift.len())
        .max()
        .unwrap_or(0);
    (0..longest)
        .map(|at| {
            rounded(mean(
                outcomes
                    .iter()
                    .filter_map(|outcome| outcome.drift.get(at).copied()),
            ))
        })
        .collect()
}
