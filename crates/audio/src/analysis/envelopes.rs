//! Onset strength envelopes: spectral flux, normalised over the track and blended for each use.

use super::onsets::{ONSET_RATE, Onset, REGISTERS};
use crate::stats::{interpolate, moving_average, standard_deviation, standardise};

/// Weights of the log flux in the bass, the middle and the treble, then of the linear flux in the
/// same three, then of the median flux.
type FluxWeights = [f32; 2 * REGISTERS + 1];

const RHYTHM_WEIGHTS: FluxWeights = [0.2, 1.0, 0.5, 0.3, 0.3, 0.0, 0.3];
const BEAT_STRENGTH_WEIGHTS: FluxWeights = [0.2, 1.0, 0.3, 0.5, 0.5, 0.0, 0.5];
/// What is left of the beat strength once the bass is emphasised, where the bass counts 1.
const WEIGHT_BESIDE_BASS: f32 = 0.15;
/// Seconds on either side over which an envelope's local mean and variance are taken.
const MEAN_RADIUS_SECONDS: f64 = 0.5;
const VARIANCE_RADIUS_SECONDS: f64 = 3.0;

/// Each has [`ONSET_RATE`] values a second, and a standard deviation of about 1 throughout.
pub struct OnsetEnvelopes {
    /// All that repeats, for finding the tempo.
    pub rhythm: Vec<f32>,
    /// What marks a beat rather than the notes between two: more of the bass and of loud drums.
    pub beat_strength: Vec<f32>,
    pub bass: Vec<f32>,
    pub middle: Vec<f32>,
    pub treble: Vec<f32>,
}

impl OnsetEnvelopes {
    pub fn of(onsets: &[Onset]) -> Self {
        let envelope = |flux: &dyn Fn(&Onset) -> f32| {
            let raw: Vec<f32> = onsets.iter().map(flux).collect();
            normalise_locally(&raw)
        };
        let log = [0, 1, 2].map(|register| envelope(&|onset| onset.log_flux[register]));
        let linear = [0, 1, 2].map(|register| envelope(&|onset| onset.linear_flux[register]));
        let median = envelope(&|onset| onset.median_flux);

        let all: Vec<&Vec<f32>> = log.iter().chain(&linear).chain([&median]).collect();
        let rhythm = blend(&all, RHYTHM_WEIGHTS);
        let beat_strength = blend(&all, BEAT_STRENGTH_WEIGHTS);
        let [bass, middle, treble] = linear;
        Self {
            rhythm,
            beat_strength,
            bass,
            middle,
            treble,
        }
    }

    /// Makes the beat strength follow mostly the bass.
    pub fn emphasise_bass(&mut self) {
        let pairs = self.beat_strength.iter().zip(&self.bass);
        let blended: Vec<f32> = pairs
            .map(|(strength, bass)| bass + WEIGHT_BESIDE_BASS * strength)
            .collect();
        self.beat_strength = standardise(&blended);
    }
}

/// An envelope's highest value within 25 ms of a time.
pub fn peak_near(envelope: &[f32], time: f64) -> f32 {
    (-2..=2)
        .map(|step| interpolate(envelope, time * ONSET_RATE + f64::from(step)))
        .fold(0.0, f32::max)
}

fn blend(envelopes: &[&Vec<f32>], weights: FluxWeights) -> Vec<f32> {
    let weighted_sum = |step: usize| {
        let terms = envelopes.iter().zip(weights);
        terms
            .map(|(envelope, weight)| weight * envelope[step])
            .sum()
    };
    let blended: Vec<f32> = (0..envelopes[0].len()).map(weighted_sum).collect();
    standardise(&blended)
}

/// What stands out of its second, scaled by the seconds around it, so that a quiet passage counts.
fn normalise_locally(flux: &[f32]) -> Vec<f32> {
    let local_means = moving_average(flux, (MEAN_RADIUS_SECONDS * ONSET_RATE) as usize);
    let centred: Vec<f32> = flux
        .iter()
        .zip(local_means)
        .map(|(value, local_mean)| value - local_mean)
        .collect();
    let squares: Vec<f32> = centred.iter().map(|value| value * value).collect();
    let local_variances = moving_average(&squares, (VARIANCE_RADIUS_SECONDS * ONSET_RATE) as usize);
    let overall_deviation = standard_deviation(centred.iter().copied());
    let scale = |variance: f32| 0.7 * variance.max(0.0).sqrt() + 0.3 * overall_deviation + 1e-9;
    centred
        .iter()
        .zip(local_variances)
        .map(|(value, variance)| value / scale(variance))
        .collect()
}
