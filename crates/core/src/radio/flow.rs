//! How far apart two tracks are for a mix, in steps that a listener would just notice.
//!
//! The `flow` order prefers a next track that is few steps away.

use crate::Feature;
use crate::bundle::Entry;
use serde::{Deserialize, Serialize};

/// A change of tempo by this share is one step.
const TEMPO_STEP: f32 = 0.04;
/// A mix can beat-match a little more than this many steps of tempo.
const MAX_TEMPO_STEPS: f32 = 2.3;
/// What a change of tempo counts as when it cannot be beat-matched, however large it is.
const UNMATCHED_STEPS: f32 = 4.0;
/// Above about the square root of 2, a ratio of tempos is nearer to double than to equal.
const NEARER_TO_DOUBLE: f32 = 1.42;
/// A change of energy by this much is one step.
const ENERGY_STEP: f32 = 0.25;
/// Each clash of keys is this many steps.
const STEPS_PER_CLASH: f32 = 0.5;
const MAX_CLASHES: u8 = 3;

/// Twice a key's position on the circle of fifths, plus one if it is major.
///
/// A minor key has the position of its relative major.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Key(u8);

impl Key {
    pub fn of(entry: &Entry) -> Option<Self> {
        let tonic = entry.feature(Feature::Key)? as u8 % 12;
        let is_major = entry.feature(Feature::Mode) != Some(0.0);
        let major_tonic = if is_major { tonic } else { tonic + 3 };
        let fifths = major_tonic * 7 % 12;
        Some(Self(fifths * 2 + u8::from(is_major)))
    }

    /// A fifth away, or between relative keys, there is no clash.
    fn clashes(self, other: Self) -> u8 {
        let fifths = (self.0 / 2).abs_diff(other.0 / 2) % 12;
        let change_of_mode = (self.0 ^ other.0) & 1;
        let moves = fifths.min(12 - fifths) + change_of_mode;
        moves.saturating_sub(1).min(MAX_CLASHES)
    }
}

/// The steps from a track with this tempo, key and energy to the `next`.
#[inline(never)]
pub fn steps(tempo: Option<f32>, key: Option<Key>, energy: Option<f32>, next: &Entry) -> f32 {
    let tempos = tempo.zip(next.feature(Feature::Tempo));
    let keys = key.zip(Key::of(next));
    let energies = energy.zip(next.feature(Feature::Energy));

    let tempo_steps = tempos.map_or(UNMATCHED_STEPS, |(last, next)| tempo_steps(last, next));
    let clashes = keys.map_or(1, |(last, next)| last.clashes(next));
    let energy_change = energies.map_or(0.0, |(last, next)| (last - next).abs());
    tempo_steps + STEPS_PER_CLASH * f32::from(clashes) + energy_change / ENERGY_STEP
}

fn tempo_steps(last: f32, next: f32) -> f32 {
    let ratio = if last > next {
        last / next
    } else {
        next / last
    };
    // Half and double tempo mix as well as the same tempo does.
    let change = if ratio > NEARER_TO_DOUBLE {
        (ratio / 2.0 - 1.0).abs()
    } else {
        ratio - 1.0
    };
    let steps = change / TEMPO_STEP;
    if steps < MAX_TEMPO_STEPS {
        steps
    } else {
        UNMATCHED_STEPS
    }
}
