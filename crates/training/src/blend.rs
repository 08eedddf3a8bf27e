//! Fits the weights with which the radio blends its signals, on hidden listens.

use crate::als::Factors;
use crate::holdout::{CUTOFF, Trial};
use crate::top_tracks::top_tracks;
use rayon::prelude::*;
use songradio_core::search::{Best, Hit, Point, Vectors};
use songradio_core::taste_near_seed;
use songradio_readers::Progress;
use songradio_readers::embeddings::Embeddings;
use std::fmt;

/// The most preferred first: the radio should sound like its seed.
const AUDIO_SHARES: [f32; 8] = [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2];
/// The most preferred first: the radio should be as little personal as will do.
const TASTE_WEIGHTS: [f32; 4] = [0.15, 0.25, 0.35, 0.45];
/// A preferred value is taken if it scores at least this share of the best.
const TOLERANCE: f64 = 0.98;

/// How many candidates come from near the seed in each space, and from the listener's taste.
const AUDIO_CANDIDATES: usize = 500;
const FACTOR_CANDIDATES: usize = 250;
const TASTE_CANDIDATES: usize = 150;

/// The weights of a radio's signals.
#[derive(Debug, Clone, Copy)]
pub struct Blend {
    /// Audio space's share in the similarity to the seed. Factor space has the rest.
    pub audio_share: f32,
    /// The listener's taste's share in a track's score, at most. Similarity has the rest.
    pub taste_weight: f32,
}

impl Blend {
    /// For listens too few to fit anything by.
    pub const UNTUNED: Self = Self {
        audio_share: 0.7,
        taste_weight: 0.3,
    };

    /// For factors that were trained elsewhere.
    pub const IMPORTED: Self = Self {
        audio_share: 0.5,
        taste_weight: 0.45,
    };
}

impl fmt::Display for Blend {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let audio = (self.audio_share * 100.0).round();
        let taste = (self.taste_weight * 100.0).round();
        write!(
            out,
            "likeness is {audio}% sound and {}% co-listening; taste weighs up to {taste}%",
            100.0 - audio
        )
    }
}

/// `factors` must have been trained without what the `trials` hide.
pub fn fit(
    factors: &Factors,
    embeddings: &Embeddings,
    trials: &[Trial],
    progress: &dyn Progress,
) -> Blend {
    progress.stage("Fitting the blend", trials.len());
    let spaces = Spaces::new(factors, embeddings);
    let candidates: Vec<Candidates> = trials
        .par_iter()
        .zip(top_tracks(factors, trials, TASTE_CANDIDATES))
        .map(|(trial, by_taste)| {
            progress.advance(1);
            spaces.candidates(trial, by_taste)
        })
        .collect();

    let total_ndcg = |audio_share, taste_weight| {
        let blend = Blend {
            audio_share,
            taste_weight,
        };
        let scores: Vec<f64> = trials
            .par_iter()
            .zip(&candidates)
            .map(|(trial, candidates)| candidates.ndcg(trial, blend))
            .collect();
        // Summed in order, so that the number of threads makes no difference.
        scores.iter().sum::<f64>()
    };
    // The audio share is chosen with no taste in the blend: by how well the seed alone finds its
    // listener's hidden tracks.
    let audio_share = first_near_best(&AUDIO_SHARES, |share| total_ndcg(share, 0.0));
    let taste_weight = first_near_best(&TASTE_WEIGHTS, |weight| total_ndcg(audio_share, weight));
    Blend {
        audio_share,
        taste_weight,
    }
}

/// The first of `values` that scores nearly as well as any.
fn first_near_best(values: &[f32], score: impl Fn(f32) -> f64) -> f32 {
    let scores: Vec<f64> = values.iter().map(|&value| score(value)).collect();
    let best = scores.iter().copied().fold(0.0, f64::max);
    let index = scores.iter().position(|&score| score >= TOLERANCE * best);
    values[index.unwrap_or(0)]
}

/// Every track in both spaces, quantised as in a bundle.
struct Spaces<'a> {
    factors: &'a Factors,
    audio_space: Vectors,
    factor_space: Vectors,
}

impl<'a> Spaces<'a> {
    fn new(factors: &'a Factors, embeddings: &Embeddings) -> Self {
        let vectors =
            |points: &[Point], dims| Vectors::from_points(&points.iter().collect::<Vec<_>>(), dims);
        let dims = factors.tracks.dims;
        let points: Vec<Point> = factors
            .tracks
            .values
            .par_chunks(dims)
            .map(Point::new)
            .collect();
        Self {
            factors,
            audio_space: vectors(&embeddings.points, embeddings.dims),
            factor_space: vectors(&points, dims),
        }
    }

    fn candidates(&self, trial: &Trial, by_taste: Vec<Hit>) -> Candidates {
        let near_seed = |space: &Vectors, count| {
            space.scan(&space.query(trial.seed), count, &|track| {
                !trial.knows(track)
            })
        };
        let mut hits = by_taste;
        hits.extend(near_seed(&self.audio_space, AUDIO_CANDIDATES));
        hits.extend(near_seed(&self.factor_space, FACTOR_CANDIDATES));
        let mut tracks: Vec<u32> = hits.iter().map(|hit| hit.row()).collect();
        tracks.sort_unstable();
        tracks.dedup();

        let mut audio = Vec::with_capacity(tracks.len());
        let mut colistening = Vec::with_capacity(tracks.len());
        let mut taste = Vec::with_capacity(tracks.len());
        for &track in &tracks {
            audio.push(self.audio_space.between(trial.seed, track));
            if self.factor_space.has(track) {
                colistening.push(self.factor_space.between(trial.seed, track));
                taste.push(
                    self.predicted_liking(trial.listener, track)
                        .max(0.0)
                        .powi(2),
                );
            } else {
                colistening.push(f32::NAN);
                taste.push(f32::NAN);
            }
        }

        standardise(&mut audio, &[]);
        standardise(&mut colistening, &audio);
        standardise(&mut taste, &audio);
        Candidates {
            tracks,
            audio,
            colistening,
            taste,
        }
    }

    fn predicted_liking(&self, listener: u32, track: u32) -> f32 {
        let listener = self.factors.listeners.row(listener as usize);
        let track = self.factors.tracks.row(track as usize);
        track.iter().zip(listener).map(|(a, b)| a * b).sum()
    }
}

/// A trial's candidates with their standardised signals, as the engine would have them.
struct Candidates {
    tracks: Vec<u32>,
    /// Similarity to the seed in audio space.
    audio: Vec<f32>,
    /// Similarity to the seed in factor space.
    colistening: Vec<f32>,
    taste: Vec<f32>,
}

impl Candidates {
    /// How well they find the trial's hidden tracks, when ranked by `blend`.
    fn ndcg(&self, trial: &Trial, blend: Blend) -> f64 {
        let Blend {
            audio_share,
            taste_weight,
        } = blend;
        let mut best = Best::new(CUTOFF);
        for (index, &track) in self.tracks.iter().enumerate() {
            let similarity =
                audio_share * self.audio[index] + (1.0 - audio_share) * self.colistening[index];
            let taste = taste_near_seed(self.taste[index], similarity);
            let score = (1.0 - taste_weight) * similarity + taste_weight * taste;
            if best.wants(score) {
                best.push(score, track);
            }
        }
        trial.ndcg(best.finish().iter().map(|hit| hit.row()))
    }
}

/// Turns `values` into z-scores. NaN marks a missing value, which is taken from `fallback`.
fn standardise(values: &mut [f32], fallback: &[f32]) {
    let known = || values.iter().filter(|value| !value.is_nan());
    let count = known().count() as f32;
    let mean = known().sum::<f32>() / count;
    let variance = known().map(|value| (value - mean).powi(2)).sum::<f32>() / count;
    let deviation = variance.sqrt().max(1e-6);

    for (index, value) in values.iter_mut().enumerate() {
        *value = if value.is_nan() {
            fallback[index]
        } else {
            (*value - mean) / deviation
        };
    }
}
