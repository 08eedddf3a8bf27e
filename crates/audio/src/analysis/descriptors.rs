//! The vector behind a track's embedding: descriptors of timbre, harmony, rhythm and mood.

use super::analyzer::Measurements;
use super::chroma::{Chroma, PITCH_CLASSES, harmonic_changes};
use super::envelopes::OnsetEnvelopes;
use super::mood::{MOOD_DIMS, Mood};
use super::onsets::{ONSET_RATE, REGISTERS};
use super::result::Analysis;
use super::tempo::Pulse;
use super::timbre::TIMBRE_DIMS;
use crate::stats::{dot, interpolate, mean, standard_deviation};

/// Descriptors of a track, and dimensions of its embedding.
pub const DIMS: usize = TIMBRE_DIMS + HARMONY_DIMS + RHYTHM_DIMS + MOOD_DIMS;
const HARMONY_DIMS: usize = PITCH_CLASSES + 2 * INTERVAL_CLASSES + CHANGE_RADII_SECONDS.len();
const RHYTHM_DIMS: usize = REGISTERS * PATTERN_STEPS + LAGS_IN_BEATS.len();
/// Where the descriptors of timbre, harmony, rhythm and mood end.
pub const GROUP_ENDS: [usize; 4] = [
    TIMBRE_DIMS,
    TIMBRE_DIMS + HARMONY_DIMS,
    DIMS - MOOD_DIMS,
    DIMS,
];

/// From a semitone to a tritone. Wider intervals are their inversions.
const INTERVAL_CLASSES: usize = 6;
/// Intervals are measured on one in this many steps of chroma.
const INTERVAL_STRIDE: usize = 4;
const CHANGE_RADII_SECONDS: [f64; 2] = [0.15, 1.0];
/// Sixteenth notes in the first two beats of a bar.
const PATTERN_STEPS: usize = 8;
const LAGS_IN_BEATS: [f64; 10] = [
    0.25,
    1.0 / 3.0,
    0.5,
    2.0 / 3.0,
    0.75,
    1.0,
    1.5,
    2.0,
    3.0,
    4.0,
];

/// [`DIMS`] values. Reads the key, beats and downbeats of `analysis`.
pub fn collect(
    analysis: &Analysis,
    measurements: &Measurements,
    envelopes: &OnsetEnvelopes,
    pulse: Option<&Pulse>,
    mood: &Mood,
) -> Vec<f32> {
    let mut descriptors = Vec::with_capacity(DIMS);
    descriptors.extend(measurements.timbre.descriptors());
    descriptors.extend(harmony(measurements, analysis.key.into()));
    for register in [&envelopes.bass, &envelopes.middle, &envelopes.treble] {
        descriptors.extend(rhythm_pattern(analysis, register));
    }
    let autocorrelation = |lag: f64| pulse.map_or(0.0, |pulse| pulse.autocorrelation_at(lag));
    descriptors.extend(LAGS_IN_BEATS.map(autocorrelation));
    descriptors.extend(mood.descriptors());
    descriptors
}

/// Pitch classes from the tonic, the intervals that sound together, and how fast chords change.
fn harmony(measurements: &Measurements, tonic: usize) -> Vec<f32> {
    let mut descriptors = Vec::with_capacity(HARMONY_DIMS);
    let mut classes = measurements.pitches.upper_chroma();
    let total = classes.iter().sum::<f32>().max(1e-9);
    classes.rotate_left(tonic);
    descriptors.extend(classes.map(|strength| strength / total));

    for interval in 1..=INTERVAL_CLASSES {
        let sampled = measurements.chroma.iter().step_by(INTERVAL_STRIDE);
        let strengths = sampled.map(|chroma| interval_strength(chroma, interval));
        descriptors.push(mean(strengths.clone()));
        descriptors.push(standard_deviation(strengths));
    }
    for radius in CHANGE_RADII_SECONDS {
        descriptors.push(mean(harmonic_changes(&measurements.chroma, radius)));
    }
    descriptors
}

/// How much of a chord is pairs of notes that are `semitones` apart.
fn interval_strength(chroma: &Chroma, semitones: usize) -> f32 {
    let pair = |class: usize| chroma[class] * chroma[(class + semitones) % PITCH_CLASSES];
    (0..PITCH_CLASSES).map(pair).sum::<f32>() / dot(chroma, chroma).max(1e-12)
}

/// An envelope's mean on each sixteenth note of a bar's first two beats.
fn rhythm_pattern(analysis: &Analysis, envelope: &[f32]) -> [f32; PATTERN_STEPS] {
    std::array::from_fn(|step| {
        let downbeats = analysis.downbeats.iter();
        let openings = downbeats.filter_map(|&beat| analysis.beats.get(beat..beat + 3));
        mean(openings.map(|beats| {
            let time = beats[0] + (beats[2] - beats[0]) * step as f64 / PATTERN_STEPS as f64;
            interpolate(envelope, time * ONSET_RATE + 0.5)
        }))
    })
}
