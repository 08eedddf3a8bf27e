//! The beat grid: tracked beats, evened out where the tempo is steady and moved onto their attacks.

use super::analyzer::Measurements;
use super::beats::TrackedBeats;
use super::levels::ATTACK_RATE;
use super::onsets::ONSET_RATE;
use super::tempo::Pulse;
use crate::stats::{argmax, interpolate, mean, moving_average, quantile, ramp};

/// Beats on either side that a beat is fitted to.
const FIT_RADIUS: usize = 12;
const FIT_BEATS: usize = 2 * FIT_RADIUS + 1;
/// A beat further than this from its neighbours' line does not count towards it.
const OUTLIER_SECONDS: f64 = 0.025;
const MIN_INLIERS: f64 = 4.0;
/// A beat is moved onto the line if this share of its neighbours is on it, and it is near enough.
const MIN_INLIER_SHARE: f32 = 0.8;
const MAX_CORRECTION_SECONDS: f64 = 2.5 * OUTLIER_SECONDS;
/// Beats on either side over which the strength of beats and offbeats is averaged.
const STRENGTH_RADIUS: usize = 6;
/// A steady beat is at least this strong, and this many times as strong as the offbeats.
const MIN_STRENGTH: f32 = 1.0;
const MIN_STRENGTH_OVER_OFFBEATS: f32 = 1.1;
/// The attack is looked for this many hops of 2.9 ms either way.
const ATTACK_SEARCH_HOPS: i32 = 10;
/// Beats on either side whose attacks are summed, unless the tempo is constant and all are.
const ATTACK_RADIUS: usize = 4 * FIT_RADIUS;
/// The tempo is the median over spans of this many beats.
const TEMPO_SPAN_BEATS: usize = 16;

pub struct BeatGrid {
    /// In seconds.
    pub beats: Vec<f64>,
    /// Whether each beat is evenly spaced, audible, and stronger than the offbeats around it.
    pub steady: Vec<bool>,
}

impl BeatGrid {
    pub fn fit(tracked: &TrackedBeats, measurements: &Measurements, beat_strength: &[f32]) -> Self {
        let fitted: Vec<Option<f64>> = (0..tracked.beats.len())
            .map(|index| fitted_time(&tracked.beats, index))
            .collect();
        let mut beats: Vec<f64> = fitted
            .iter()
            .zip(&tracked.beats)
            .map(|(fitted, &beat)| fitted.unwrap_or(beat))
            .collect();
        let steady = fitted
            .iter()
            .zip(strong_beats(&beats, beat_strength))
            .map(|(fitted, is_strong)| fitted.is_some() && is_strong)
            .collect();

        let radius = if tracked.constant_tempo {
            beats.len()
        } else {
            ATTACK_RADIUS
        };
        let offsets = attack_offsets(&beats, &measurements.levels.attacks, radius);
        for (beat, offset) in beats.iter_mut().zip(offsets) {
            *beat = (*beat + offset).clamp(0.0, measurements.duration);
        }
        Self { beats, steady }
    }

    /// Beats a minute to two decimals, or 0 with fewer than three beats.
    pub fn tempo(&self) -> f64 {
        let intervals = self.beats.len().saturating_sub(1);
        let span = intervals.min(TEMPO_SPAN_BEATS) / 2 * 2;
        if span == 0 {
            return 0.0;
        }
        let tempi = self
            .beats
            .windows(span + 1)
            .map(|beats| (60.0 * span as f64 / (beats[span] - beats[0])) as f32);
        (f64::from(quantile(tempi, 0.5)) * 100.0).round() / 100.0
    }

    /// The weakest of three signs that the tempo is right, from 0 to 1.
    pub fn confidence(&self, pulse: &Pulse) -> f32 {
        let steady_share = mean(self.steady.iter().map(|&steady| f32::from(steady)));
        let onsets_repeat = ramp(pulse.strength, 0.03, 0.3);
        let no_other_tempo_fits = ramp(pulse.runner_up, 1.0, 0.8);
        let beats_keep_time = ramp(steady_share, 0.1, 0.7);
        onsets_repeat.min(no_other_tempo_fits).min(beats_keep_time)
    }
}

/// The sums of a least-squares line through points (x, y).
#[derive(Default)]
struct LineSums {
    count: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
}

impl LineSums {
    fn add(&mut self, x: f64, y: f64) {
        self.count += 1.0;
        self.x += x;
        self.y += y;
        self.xx += x * x;
        self.xy += x * y;
    }

    fn slope(&self) -> f64 {
        (self.count * self.xy - self.x * self.y) / (self.count * self.xx - self.x * self.x)
    }

    fn intercept(&self) -> f64 {
        (self.y - self.slope() * self.x) / self.count
    }
}

/// Where a line through the beats around `index` puts that beat, if they are evenly spaced.
///
/// The line is fitted three times, each time with fewer outliers.
fn fitted_time(beats: &[f64], index: usize) -> Option<f64> {
    let last_start = beats.len().saturating_sub(FIT_BEATS);
    let start = index.saturating_sub(FIT_RADIUS).min(last_start);
    let neighbours = start..beats.len().min(start + FIT_BEATS);
    let mut time = beats[index];
    let mut period = 0.0;
    let mut inlier_share = 0.0;
    for tolerance in [f64::INFINITY, 2.0 * OUTLIER_SECONDS, OUTLIER_SECONDS] {
        let mut inliers = LineSums::default();
        for neighbour in neighbours.clone() {
            let distance = neighbour as f64 - index as f64;
            let residual = beats[neighbour] - time - period * distance;
            if residual.abs() <= tolerance {
                inliers.add(distance, beats[neighbour]);
            }
        }
        if inliers.count < MIN_INLIERS {
            return None;
        }
        period = inliers.slope();
        time = inliers.intercept();
        inlier_share = inliers.count as f32 / neighbours.len() as f32;
    }
    let is_near = (time - beats[index]).abs() < MAX_CORRECTION_SECONDS;
    (inlier_share >= MIN_INLIER_SHARE && is_near).then_some(time)
}

/// Whether the beats around each are audible, and stronger than the offbeats between them.
fn strong_beats(beats: &[f64], beat_strength: &[f32]) -> Vec<bool> {
    let strength_at = |time: f64| {
        [-1.0, 0.0, 1.0]
            .into_iter()
            .map(|step| interpolate(beat_strength, time * ONSET_RATE + step))
            .fold(f32::MIN, f32::max)
    };
    let offbeat_after = |index: usize| match beats.get(index + 1) {
        Some(next) => strength_at(0.5 * (beats[index] + next)),
        None => 0.0,
    };
    let on_beats: Vec<f32> = beats.iter().copied().map(strength_at).collect();
    let on_offbeats: Vec<f32> = (0..beats.len()).map(offbeat_after).collect();
    moving_average(&on_beats, STRENGTH_RADIUS)
        .into_iter()
        .zip(moving_average(&on_offbeats, STRENGTH_RADIUS))
        .map(|(beat, offbeat)| beat > (MIN_STRENGTH_OVER_OFFBEATS * offbeat).max(MIN_STRENGTH))
        .collect()
}

/// How many seconds after each beat its attack lies.
///
/// The sum over `radius` beats on either side finds what one beat alone would not.
fn attack_offsets(beats: &[f64], attacks: &[f32], radius: usize) -> Vec<f64> {
    let mean_attacks_at = |hops: i32| {
        // An attack shows in the hop that it begins in, whose middle is half a hop on.
        let attack = |beat: &f64| interpolate(attacks, beat * ATTACK_RATE + f64::from(hops) - 0.5);
        let of_each_beat: Vec<f32> = beats.iter().map(attack).collect();
        moving_average(&of_each_beat, radius)
    };
    let by_offset: Vec<Vec<f32>> = (-ATTACK_SEARCH_HOPS..=ATTACK_SEARCH_HOPS)
        .map(mean_attacks_at)
        .collect();
    let best_offset = |beat: usize| {
        let attack = |offset: usize| by_offset[offset][beat];
        let blurred = |offset| attack(offset - 1) + 2.0 * attack(offset) + attack(offset + 1);
        let best = argmax(1..by_offset.len() - 1, blurred);
        best.map_or(0.0, |offset| offset as f32 - ATTACK_SEARCH_HOPS as f32)
    };
    let offsets: Vec<f32> = (0..beats.len()).map(best_offset).collect();
    moving_average(&offsets, FIT_RADIUS)
        .into_iter()
        .map(|hops| f64::from(hops) / ATTACK_RATE)
        .collect()
}
