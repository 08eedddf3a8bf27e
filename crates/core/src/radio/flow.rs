//! How far apart two tracks are for a mix. A radio that flows tours its candidates by short steps of this.

use crate::Feature;
use crate::bundle::Entry;

/// A difference of tempo that counts as one step. A mix bridges two and a half.
const TEMPO_STEP: f32 = 0.04;
const ENERGY_STEP: f32 = 0.25;
/// What it costs when two tracks cannot be beat-matched, however far apart they are.
const UNMATCHED: f32 = 4.0;

/// Twice the place on the circle of fifths, where a minor key stands with its relative major, and one more if major.
pub fn key_of(entry: &Entry) -> Option<u8> {
    let (tonic, major) = (entry.feature(Feature::Key)? as u8 % 12, entry.feature(Feature::Mode) != Some(0.0));
    Some((tonic + if major { 0 } else { 3 }) * 7 % 12 * 2 + u8::from(major))
}

#[inline(never)]
pub fn step(tempo: Option<f32>, key: Option<u8>, energy: Option<f32>, to: &Entry) -> f32 {
    let pace = tempo.zip(to.feature(Feature::Tempo)).map_or(UNMATCHED, |(last, next)| {
        let ratio = if last > next { last / next } else { next / last };
        // Half and double tempo mix as well as the same.
        let apart = if ratio > 1.42 { (ratio / 2.0 - 1.0).abs() } else { ratio - 1.0 } / TEMPO_STEP;
        if apart < 2.3 { apart } else { UNMATCHED }
    });
    // A fifth away, or between relative keys, is no step at all.
    let clash = key.zip(key_of(to)).map_or(1, |(last, next)| {
        let fifths = (last / 2).abs_diff(next / 2) % 12;
        (fifths.min(12 - fifths) + ((last ^ next) & 1)).saturating_sub(1).min(3)
    });
    let leap = energy.zip(to.feature(Feature::Energy)).map_or(0.0, |(last, next)| (last - next).abs());
    pace + 0.5 * f32::from(clash) + leap / ENERGY_STEP
}
