//! A track's audible ends, intro and outro, from its level over time.

use super::levels::{Levels, WAVEFORM_RATE};
use crate::stats::{interpolate, moving_average, quantile};
use std::ops::Range;

const LEVEL_RATE: f64 = WAVEFORM_RATE as f64;
/// A track's usual power is this quantile of all that is audible.
const USUAL_QUANTILE: f32 = 0.6;
/// Shares of the usual power: -40 dB, -3 dB and -12 dB.
const AUDIBLE: f32 = 1e-4;
const FULL: f32 = 0.5;
const FADED: f32 = 0.063;

/// Times are seconds.
pub struct Sections {
    pub start: f64,
    pub end: f64,
    pub intro_end: f64,
    pub outro_start: f64,
    /// After this, the track is too quiet to carry a beat.
    pub faded_out: f64,
    /// Power over two seconds, as a share of the usual.
    relative_power: Vec<f32>,
}

impl Sections {
    pub fn of(levels: &Levels) -> Self {
        let smoothed = moving_average(&levels.power, WAVEFORM_RATE);
        let usual = usual_power(&smoothed);
        let audible = span_above(&levels.power, AUDIBLE * usual);
        let full = span_above(&smoothed, FULL * usual);
        let unfaded = span_above(&smoothed, FADED * usual);
        Self {
            start: audible.start,
            end: audible.end,
            intro_end: full.start.max(audible.start),
            outro_start: full.end.min(audible.end),
            faded_out: unfaded.end.min(audible.end),
            relative_power: smoothed.iter().map(|power| power / usual).collect(),
        }
    }

    /// How far the level steps up or down at a time, between the two seconds on either side.
    pub fn level_change_at(&self, time: f64) -> f32 {
        let log_power =
            |time: f64| (interpolate(&self.relative_power, time * LEVEL_RATE) + 0.01).ln();
        (log_power(time + 1.0) - log_power(time - 1.05)).abs()
    }
}

fn usual_power(powers: &[f32]) -> f32 {
    let powers = powers.iter().copied();
    let loudest = powers.clone().fold(0.0, f32::max);
    let audible = powers.filter(|&power| power > AUDIBLE * loudest);
    quantile(audible, USUAL_QUANTILE).max(1e-12)
}

/// The seconds from the first power that reaches `threshold` to the last, or all if none does.
fn span_above(powers: &[f32], threshold: f32) -> Range<f64> {
    let is_above = |power: &f32| *power >= threshold;
    let start = powers.iter().position(is_above).unwrap_or(0);
    let last = powers.iter().rposition(is_above);
    let end = last.map_or(powers.len(), |last| last + 1);
    start as f64 / LEVEL_RATE..end as f64 / LEVEL_RATE
}
