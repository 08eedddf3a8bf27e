//! Chooses the trainer's settings by how well they predict hidden listens.

use crate::als::{self, Factors, Problem, Settings};
use crate::holdout::{RANKED, Trial};
use rayon::prelude::*;
use songradio_core::search::{Best, Hit};
use songradio_linalg::{Accum, Mat, columns, multiply};
use songradio_readers::Progress;

const ROUNDS: usize = 8;
const MOST_TRIES: usize = 14;
/// A smaller gain than this is within the noise of the trials.
const GAIN: f64 = 1.003;

/// Each trial's listener's `keep` best unknown tracks.
pub fn favourites(factors: &Factors, trials: &[Trial], keep: usize) -> Vec<Vec<Hit>> {
    let dims = factors.tracks.dims;
    let of_group = |trials: &[Trial]| {
        let listeners: Vec<f32> = trials
            .iter()
            .flat_map(|trial| factors.listeners.row(trial.listener as usize))
            .copied()
            .collect();
        let mut best: Vec<Best> = trials.iter().map(|_| Best::new(keep)).collect();
        for (tracks, first) in factors
            .tracks
            .values
            .chunks(4096 * dims)
            .zip((0..).step_by(4096))
        {
            let tracks = columns(tracks, dims).transpose();
            let mut scores = Mat::zeros(tracks.nrows(), trials.len());
            multiply(
                scores.as_mut(),
                Accum::Replace,
                tracks,
                columns(&listeners, dims),
                1.0,
            );
            for (at, (trial, best)) in trials.iter().zip(&mut best).enumerate() {
                for (&score, track) in scores.col_as_slice(at).iter().zip(first..) {
                    if best.wants(score) && score != 0.0 && !trial.knows(track) {
                        best.push(score, track);
                    }
                }
            }
        }
        best.into_iter().map(Best::finish).collect::<Vec<_>>()
    };
    trials.par_chunks(32).flat_map_iter(of_group).collect()
}

pub struct Tuned {
    pub settings: Settings,
    pub factors: Factors,
    pub ndcg: f64,
}

/// Doubles or halves one setting at a time, for as long as that helps.
pub fn tune(
    problem: &Problem,
    trials: &[Trial],
    start: Settings,
    free_factors: bool,
    progress: &dyn Progress,
) -> Tuned {
    progress.stage("Tuning the model", MOST_TRIES * ROUNDS);
    let attempt = |settings| {
        let factors = als::fit(problem, settings, ROUNDS, &|| progress.advance(1));
        let rankings = favourites(&factors, trials, RANKED);
        let total: f64 = trials
            .iter()
            .zip(rankings)
            .map(|(trial, hits)| trial.ndcg(hits.iter().map(|hit| hit.row())))
            .sum();
        Tuned {
            settings,
            factors,
            ndcg: total / trials.len() as f64,
        }
    };
    let moves: [fn(Settings, f32) -> Settings; 4] = [
        |old, by| Settings {
            regularisation: old.regularisation * by,
            ..old
        },
        |old, by| Settings {
            alpha: old.alpha * by,
            regularisation: old.regularisation * by.sqrt(),
            ..old
        },
        |old, by| Settings {
            factors: ((old.factors as f32 * by) as usize).clamp(16, 64),
            ..old
        },
        |old, by| Settings {
            regularisation: old.regularisation * by.sqrt(),
            ..old
        },
    ];
    let (mut best, mut tried) = (attempt(start), vec![start]);
    for (change, by) in moves
        .into_iter()
        .flat_map(|change| [(change, 0.5), (change, 2.0)])
    {
        loop {
            let settings = change(best.settings, by);
            if tried.len() >= MOST_TRIES
                || tried.contains(&settings)
                || (!free_factors && settings.factors != start.factors)
            {
                break;
            }
            tried.push(settings);
            let next = attempt(settings);
            if next.ndcg <= best.ndcg * GAIN {
                break;
            }
            best = next;
        }
    }
    best
}
