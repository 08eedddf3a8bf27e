//! The period of the beat, from how the onsets repeat.

use super::numbers::{best, between, dot};
use super::onsets::ONSET_RATE;
use realfft::num_complex::Complex32;
use std::f32::consts::TAU;

const SLOWEST: f64 = 45.0;
const FASTEST: f64 = 220.0;
const USUAL: f64 = 120.0;
const CANDIDATES: usize = 700;
/// Repetition is looked for over this many seconds.
const LONGEST_LAG: f64 = 8.0;

pub struct Pulse {
    /// In steps of the onset curve.
    pub period: f64,
    /// How exactly the onsets repeat on this beat, from 0 to 1.
    pub strength: f32,
    /// The best score of a tempo that is not this one, its half or its double, as a share of this one's.
    pub rival: f32,
    /// The onset curve's autocorrelation.
    pub repetition: Vec<f32>,
}

fn autocorrelation(curve: &[f32]) -> Vec<f32> {
    // Blurred a little, so that a period between two steps loses nothing.
    let curve: Vec<f32> = curve
        .windows(3)
        .map(|near| near[0] + 2.0 * near[1] + near[2])
        .collect();
    let (lags, whole) = (
        ((LONGEST_LAG * ONSET_RATE) as usize).min(curve.len()),
        dot(&curve, &curve).max(1e-9),
    );
    (0..lags)
        .map(|lag| dot(&curve, &curve[lag..]) / whole)
        .collect()
}

/// A beat repeats, groups into bars of two, four or three, and divides into two or three. A period of a beat and a
/// half repeats too, but does not group.
fn fit(repetition: &[f32], period: f64) -> f32 {
    let at = |beats: f64| between(repetition, beats * period);
    let duple = at(2.0) + at(4.0) + 0.5 * at(8.0) + 0.8 * at(3.0);
    let triple = at(3.0) + at(6.0) + 0.5 * at(12.0) + 0.8 * at(2.0);
    let halves = at(0.5) + 0.5 * at(0.25);
    let thirds = 0.5 * (at(1.0 / 3.0) + at(2.0 / 3.0));
    1.5 * at(1.0) + duple.max(0.9 * triple) + 0.5 * halves.max(0.9 * thirds).max(0.0)
}

/// How much of the onsets is a wave of this period. A beat and a half repeats as well as a beat does, but is no such wave.
fn wave(repetition: &[f32], period: f64) -> f32 {
    let (turn, length) = (
        Complex32::cis(TAU / period as f32),
        repetition.len().min((4.0 * ONSET_RATE) as usize),
    );
    let (mut point, mut sum) = (Complex32::ONE, 0.0);
    for (lag, value) in repetition[..length].iter().enumerate() {
        sum += value * point.re * (1.0 - lag as f32 / length as f32);
        point *= turn;
    }
    (4.0 * sum / length as f32).max(0.0).sqrt()
}

/// Listeners tap near two beats a second.
fn likelihood(period: f64) -> f32 {
    let octaves = (60.0 * ONSET_RATE / period / USUAL).log2() as f32;
    (-0.5 * (octaves / 0.9).powi(2)).exp()
}

/// `None` where nothing repeats, or the sound is too short to tell.
pub fn find(curve: &[f32]) -> Option<Pulse> {
    let repetition = autocorrelation(curve);
    let period = |at: usize| {
        60.0 * ONSET_RATE / SLOWEST * (SLOWEST / FASTEST).powf(at as f64 / CANDIDATES as f64)
    };
    let periods = || (0..=CANDIDATES).map(period);
    let waves = |period: f64| wave(&repetition, period) + wave(&repetition, period / 2.0);
    let score = |period: f64| (fit(&repetition, period) + 1.5 * waves(period)) * likelihood(period);
    let period = best(periods(), score)
        .filter(|&period| score(period) > 0.0 && curve.len() as f64 > 4.0 * period)?;
    let unrelated =
        |other: &f64| ((other / period).log2() - (other / period).log2().round()).abs() > 0.06;
    let rival = periods().filter(unrelated).map(score).fold(0.0, f32::max) / score(period);
    let strength = [1.0, 2.0, 3.0, 4.0]
        .map(|beats| between(&repetition, beats * period))
        .iter()
        .sum::<f32>()
        / 4.0;
    Some(Pulse {
        period,
        strength,
        rival,
        repetition,
    })
}
