//! Fits the weights with which the radio blends its signals, on hidden listens.

use crate::als::Factors;
use crate::holdout::{RANKED, Trial};
use crate::tune::favourites;
use rayon::prelude::*;
use songradio_core::search::{Best, Hit, Point, Vectors};
use songradio_core::taste_near_seed;
use songradio_readers::Progress;
use songradio_readers::embeddings::Embeddings;

/// From the most preferred: the radio should sound like its seed, and be as little personal as will do.
const AUDIO_SHARES: [f32; 8] = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2];
const TASTE_WEIGHTS: [f32; 4] = [0.15, 0.25, 0.35, 0.45];
/// A preferred value is taken if it scores within this share of the best.
const TOLERANCE: f64 = 0.98;

#[derive(Debug, Clone, Copy)]
pub struct Blend {
    pub audio_share: f32,
    pub taste_weight: f32,
}

impl Default for Blend {
    /// For listens too few to fit anything by.
    fn default() -> Self {
        Self {
            audio_share: 0.7,
            taste_weight: 0.3,
        }
    }
}

impl Blend {
    /// For factors that were trained elsewhere.
    pub const IMPORTED: Self = Self {
        audio_share: 0.5,
        taste_weight: 0.45,
    };
}

impl std::fmt::Display for Blend {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [audio, taste] =
            [self.audio_share, self.taste_weight].map(|share| (share * 100.0).round());
        write!(
            out,
            "likeness is {audio}% sound and {}% co-listening; taste weighs up to {taste}%",
            100.0 - audio
        )
    }
}

/// A trial's candidates with their standardised signals, as the engine would have them.
struct Candidates {
    tracks: Vec<u32>,
    audio: Vec<f32>,
    colistened: Vec<f32>,
    taste: Vec<f32>,
}

/// NaN marks a missing value, which `stand_in` replaces.
fn standardise(values: Vec<f32>, stand_in: &[f32]) -> Vec<f32> {
    let known = || values.iter().filter(|value| !value.is_nan());
    let mean = known().sum::<f32>() / known().count() as f32;
    let deviation = (known().map(|value| (value - mean).powi(2)).sum::<f32>()
        / known().count() as f32)
        .sqrt()
        .max(1e-6);
    values
        .iter()
        .enumerate()
        .map(|(at, value)| {
            if value.is_nan() {
                stand_in[at]
            } else {
                (value - mean) / deviation
            }
        })
        .collect()
}

pub fn fit(
    factors: &Factors,
    embeddings: &Embeddings,
    trials: &[Trial],
    progress: &dyn Progress,
) -> Blend {
    progress.stage("Fitting the blend", trials.len());
    let sound = Vectors::from_points(
        &embeddings.points.iter().collect::<Vec<_>>(),
        embeddings.dims,
    );
    let points: Vec<Point> = factors
        .tracks
        .values
        .par_chunks(factors.tracks.dims)
        .map(Point::new)
        .collect();
    let space = Vectors::from_points(&points.iter().collect::<Vec<_>>(), factors.tracks.dims);
    let gather = |(trial, mut hits): (&Trial, Vec<Hit>)| {
        progress.advance(1);
        let unknown = |track| !trial.knows(track);
        hits.extend(sound.scan(&sound.query(trial.seed), 500, &unknown));
        hits.extend(space.scan(&space.query(trial.seed), 250, &unknown));
        let mut tracks: Vec<u32> = hits.iter().map(|hit| hit.row()).collect();
        tracks.sort_unstable();
        tracks.dedup();
        let audio = standardise(
            tracks
                .iter()
                .map(|&track| sound.between(trial.seed, track))
                .collect(),
            &[],
        );
        let of_factored = |signal: &dyn Fn(u32) -> f32| {
            standardise(
                tracks
                    .iter()
                    .map(|&track| {
                        if space.has(track) {
                            signal(track)
                        } else {
                            f32::NAN
                        }
                    })
                    .collect(),
                &audio,
            )
        };
        let listener = factors.listeners.row(trial.listener as usize);
        let taste = of_factored(&|track| {
            factors
                .tracks
                .row(track as usize)
                .iter()
                .zip(listener)
                .map(|(a, b)| a * b)
                .sum::<f32>()
                .max(0.0)
                .powi(2)
        });
        let colistened = of_factored(&|track| space.between(trial.seed, track));
        Candidates {
            tracks,
            audio,
            colistened,
            taste,
        }
    };
    let candidates: Vec<Candidates> = trials
        .par_iter()
        .zip(favourites(factors, trials, 150))
        .map(gather)
        .collect();

    let score = |audio_share: f32, taste_weight: f32| {
        let of_trial = |(trial, pool): (&Trial, &Candidates)| {
            let mut best = Best::new(RANKED);
            for (at, &track) in pool.tracks.iter().enumerate() {
                let likeness =
                    audio_share * pool.audio[at] + (1.0 - audio_share) * pool.colistened[at];
                let score = (1.0 - taste_weight) * likeness
                    + taste_weight * taste_near_seed(pool.taste[at], likeness);
                if best.wants(score) {
                    best.push(score, track);
                }
            }
            trial.ndcg(best.finish().iter().map(|hit| hit.row()))
        };
        trials
            .par_iter()
            .zip(&candidates)
            .map(of_trial)
            .collect::<Vec<_>>()
            .iter()
            .sum::<f64>()
    };
    // Likeness is judged with no taste in the blend: by how well the seed alone finds its listener's hidden tracks.
    let audio_share = preferred(&AUDIO_SHARES, |share| score(share, 0.0));
    let taste_weight = preferred(&TASTE_WEIGHTS, |weight| score(audio_share, weight));
    Blend {
        audio_share,
        taste_weight,
    }
}

/// The first of `values` that scores nearly as well as any.
fn preferred(values: &[f32], score: impl Fn(f32) -> f64) -> f32 {
    let scores: Vec<f64> = values.iter().map(|&value| score(value)).collect();
    let best = scores.iter().copied().fold(0.0, f64::max);
    values[scores
        .iter()
        .position(|&score| score >= TOLERANCE * best)
        .unwrap_or(0)]
}
