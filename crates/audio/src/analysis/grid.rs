//! Tracked beats, made exact: evened out where the tempo is steady, and moved onto their attacks.

use super::Heard;
use super::beats::Tracked;
use super::levels::ATTACK_RATE;
use super::numbers::{best, between, mean, quantile, ramp, smooth};
use super::onsets::ONSET_RATE;
use super::tempo::Pulse;

/// Beats on either side that a beat is fitted to.
const REACH: usize = 12;
/// A beat further than this from its neighbours' line does not count towards it, in seconds.
const STRAY: f64 = 0.025;
/// The attack is looked for this many steps of 2.9 ms either way.
const SEARCH: i32 = 10;

pub struct Grid {
    pub beats: Vec<f64>,
    /// Whether each beat is evenly spaced, heard, and stronger than the offbeats around it.
    pub steady: Vec<bool>,
}

/// The line through the beats around `at`, as its time there, and the share of them that lie on it.
fn line(beats: &[f64], at: usize) -> (f64, f32) {
    let from = at
        .saturating_sub(REACH)
        .min(beats.len().saturating_sub(2 * REACH + 1));
    let points = || {
        (from..beats.len().min(from + 2 * REACH + 1))
            .map(|other| (other as f64 - at as f64, beats[other]))
    };
    let (mut time, mut slope, mut share) = (beats[at], 0.0, 0.0);
    for tolerance in [f64::INFINITY, 2.0 * STRAY, STRAY] {
        let near = points().filter(|(x, y)| (y - time - slope * x).abs() <= tolerance);
        let [n, x, y, xx, xy] = near.fold([0.0; 5], |[n, sx, sy, xx, xy], (x, y)| {
            [n + 1.0, sx + x, sy + y, xx + x * x, xy + x * y]
        });
        if n < 4.0 {
            return (beats[at], 0.0);
        }
        slope = (n * xy - x * y) / (n * xx - x * x);
        (time, share) = ((y - slope * x) / n, n as f32 / points().count() as f32);
    }
    (time, share)
}

/// How far the attacks around each beat lie from it. The sum over many beats finds what one alone would not.
fn lateness(beats: &[f64], attacks: &[f32], reach: usize) -> Vec<f64> {
    let profile = |offset: i32| {
        // An attack shows in the step that it begins in, whose middle is half a step on.
        let at = |beat: &f64| between(attacks, beat * ATTACK_RATE + f64::from(offset) - 0.5);
        smooth(&beats.iter().map(at).collect::<Vec<_>>(), reach)
    };
    let profiles: Vec<Vec<f32>> = (-SEARCH..=SEARCH).map(profile).collect();
    let peak = |beat: usize| {
        let score =
            |at: usize| profiles[at - 1][beat] + 2.0 * profiles[at][beat] + profiles[at + 1][beat];
        best(1..profiles.len() - 1, score).map_or(0.0, |at| at as f32 - SEARCH as f32)
    };
    let peaks = smooth(&(0..beats.len()).map(peak).collect::<Vec<_>>(), REACH);
    peaks
        .into_iter()
        .map(|steps| f64::from(steps) / ATTACK_RATE)
        .collect()
}

impl Grid {
    pub fn fit(
        Tracked {
            beats: tracked,
            on_a_click,
            ..
        }: &Tracked,
        heard: &Heard,
        weight: &[f32],
    ) -> Self {
        let lines: Vec<(f64, f32)> = (0..tracked.len()).map(|at| line(tracked, at)).collect();
        let even =
            |at: usize| lines[at].1 >= 0.8 && (lines[at].0 - tracked[at]).abs() < 2.5 * STRAY;
        let beats: Vec<f64> = (0..tracked.len())
            .map(|at| if even(at) { lines[at].0 } else { tracked[at] })
            .collect();

        let accent = |time: f64| {
            [-1.0, 0.0, 1.0]
                .map(|step| between(weight, time * ONSET_RATE + step))
                .into_iter()
        };
        let accent = |time: f64| accent(time).fold(f32::MIN, f32::max);
        let halfway = |at: usize| {
            beats
                .get(at + 1)
                .map_or(0.0, |next| accent(0.5 * (beats[at] + next)))
        };
        let on = smooth(
            &beats.iter().map(|&beat| accent(beat)).collect::<Vec<_>>(),
            6,
        );
        let off = smooth(&(0..beats.len()).map(halfway).collect::<Vec<_>>(), 6);
        let steady = (0..beats.len())
            .map(|at| even(at) && on[at] > (1.1 * off[at]).max(1.0))
            .collect();

        let late = lateness(
            &beats,
            &heard.levels.attacks,
            if *on_a_click { beats.len() } else { 4 * REACH },
        );
        let beats = beats
            .iter()
            .zip(late)
            .map(|(beat, late)| (beat + late).clamp(0.0, heard.duration))
            .collect();
        Self { beats, steady }
    }

    pub fn tempo(&self) -> f64 {
        let span = self.beats.len().saturating_sub(1).min(16) / 2 * 2;
        let tempi = self
            .beats
            .windows(span + 1)
            .map(|beats| (60.0 * span as f64 / (beats[span] - beats[0])) as f32);
        if span == 0 {
            0.0
        } else {
            (f64::from(quantile(tempi, 0.5)) * 100.0).round() / 100.0
        }
    }

    /// The weakest of three signs: the onsets repeat, no other tempo fits as well, and the beats keep time.
    pub fn confidence(&self, pulse: &Pulse) -> f32 {
        let steady = mean(self.steady.iter().map(|&steady| f32::from(steady)));
        ramp(pulse.strength, 0.03, 0.3)
            .min(ramp(pulse.rival, 1.0, 0.8))
            .min(ramp(steady, 0.1, 0.7))
    }
}
