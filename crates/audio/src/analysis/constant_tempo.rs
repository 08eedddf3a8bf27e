//! Evenly spaced beats for music that was recorded to a click track.
//!
//! Such music has one exact tempo, so a loud offbeat or a free intro need not move its beats.

use crate::stats::{argmax, quantile};
use realfft::num_complex::Complex64;
use std::f64::consts::TAU;

/// A tracked beat fits if it is within this many seconds of an even beat or offbeat.
const TOLERANCE_SECONDS: f64 = 0.02;
const MIN_BEATS: usize = 24;
/// Longer than this it is no song, and the search would be slow.
const MAX_BEATS: usize = 4000;
/// The first estimate of the period is the median over spans of this many beats.
const ROUGH_SPAN_BEATS: usize = 16;
/// One step of the search for the period moves the last beat by this many seconds.
const SEARCH_STEP_SECONDS: f64 = 0.002;
/// The share of the tracked beats that must fit.
const MIN_SHARE: f32 = 0.7;
/// A short piece played by hand may fit that well by chance, so more is asked of it.
const SHORT_PIECE_BEATS: usize = 128;
const SHORT_PIECE_MIN_SHARE: f32 = 0.92;
/// With more than this share of the tracked beats on offbeats, the phase is ambiguous.
const MAX_OFFBEAT_SHARE: f32 = 0.12;

pub struct EvenBeats {
    /// In seconds.
    pub beats: Vec<f64>,
    /// A good part of the tracked beats lay halfway between these.
    pub ambiguous_phase: bool,
}

/// Even beats from the first of `tracked` to the last, if nearly all of those fit one tempo.
pub fn fit(tracked: &[f64]) -> Option<EvenBeats> {
    if !(MIN_BEATS..=MAX_BEATS).contains(&tracked.len()) {
        return None;
    }
    let first = *tracked.first()?;
    let last = *tracked.last()?;
    let period = best_period(tracked, last - first)?;

    // The phasors give the phase to within half a beat, which leaves two origins to choose from.
    let phase = phasor_sum(tracked, period).arg() / (2.0 * TAU);
    let origins = [0.0, 0.5].map(|half| first + (phase + half) * period);
    let share_on = |origin: f64| share_on_beats(tracked, origin, period);
    let min_share = if tracked.len() < SHORT_PIECE_BEATS {
        SHORT_PIECE_MIN_SHARE
    } else {
        MIN_SHARE
    };
    if share_on(origins[0]) + share_on(origins[1]) < min_share {
        return None;
    }

    let origin = argmax(origins, share_on)?;
    let beats = (-1..)
        .map(|count| origin + f64::from(count) * period)
        .skip_while(|&beat| beat < first - 2.0 * TOLERANCE_SECONDS)
        .take_while(|&beat| beat < last + 2.0 * TOLERANCE_SECONDS);
    Some(EvenBeats {
        beats: beats.collect(),
        ambiguous_phase: share_on(origin + period / 2.0) > MAX_OFFBEAT_SHARE,
    })
}

/// The period in seconds on which the beats agree best. They span `duration` seconds.
fn best_period(beats: &[f64], duration: f64) -> Option<f64> {
    let spans = beats
        .windows(ROUGH_SPAN_BEATS + 1)
        .map(|span| (span[ROUGH_SPAN_BEATS] - span[0]) as f32);
    let rough_period = f64::from(quantile(spans, 0.5)) / ROUGH_SPAN_BEATS as f64;
    let relative_step = SEARCH_STEP_SECONDS / duration;
    let steps = duration as i32 + 10;
    let periods =
        (-steps..=steps).map(|step| rough_period * (1.0 + relative_step * f64::from(step)));
    argmax(periods, |period| {
        let sum = phasor_sum(beats, period);
        sum.im.hypot(sum.re) as f32
    })
}

/// Sums a unit phasor for each beat, which turns once in half a period from the first beat.
///
/// On the right period they all point the same way, so the sum is long.
fn phasor_sum(beats: &[f64], period: f64) -> Complex64 {
    let mut sum = Complex64::ZERO;
    for beat in beats {
        let (sine, cosine) = (2.0 * TAU * (beat - beats[0]) / period).sin_cos();
        sum += Complex64::new(cosine, sine);
    }
    sum
}

/// The share of `beats` that lie a whole number of periods from `origin`.
fn share_on_beats(beats: &[f64], origin: f64, period: f64) -> f32 {
    let fits = |beat: &&f64| {
        let periods = (*beat - origin) / period;
        (periods - periods.round()).abs() * period < TOLERANCE_SECONDS
    };
    beats.iter().filter(fits).count() as f32 / beats.len() as f32
}
