//! Pitch classes over time, and the key.

use super::numbers::{best, cosine, standardise};
use super::spectrum::MONO_RATE;
use std::f32::consts::TAU;

pub const SIZE: usize = 4096;
pub const HOP: usize = 1536;
pub const CHROMA_RATE: f64 = MONO_RATE as f64 / HOP as f64;
const BIN_HZ: f32 = MONO_RATE / SIZE as f32;
/// Peaks are taken from 54 Hz to 2.1 kHz.
const BINS: std::ops::Range<usize> = 10..390;
const BASS_HZ: f32 = 200.0;
/// Parts of a semitone that are told apart, to find the tuning.
const FINE: usize = 10;

/// The strength of each pitch class, from C.
pub type Chroma = [f32; 12];

/// The strength of each pitch over a whole track, in the bass and above it.
pub struct Pitches([[f32; 12 * FINE]; 2]);

impl Default for Pitches {
    fn default() -> Self {
        Self([[0.0; 12 * FINE]; 2])
    }
}

impl Pitches {
    /// Counts a spectrum's peaks, which leaves drums and noise out.
    pub fn add(&mut self, power: &[f32]) -> Chroma {
        let mut chroma = [0.0; 12];
        for bin in BINS.filter(|&bin| power[bin] > power[bin - 1].max(power[bin + 1]).max(1e-10)) {
            let around = power[bin - 3].min(power[bin - 2]).sqrt()
                + power[bin + 2].min(power[bin + 3]).sqrt();
            let height = power[bin].sqrt() - around;
            if height <= 0.0 {
                continue;
            }
            let [below, peak, above] = [bin - 1, bin, bin + 1].map(|bin| (power[bin] + 1e-20).ln());
            let hertz = BIN_HZ
                * (bin as f32 + 0.5 * (below - above) / (below - 2.0 * peak + above).min(-1e-6));
            let semitones = 12.0 * (hertz / 16.3516).log2();
            let weight = height.powf(0.7);
            chroma[semitones.round() as usize % 12] += weight;
            self.0[usize::from(hertz > BASS_HZ)]
                [(semitones * FINE as f32).round() as usize % (12 * FINE)] += weight;
        }
        chroma
    }

    /// The bass and the rest, with the semitones where this track's tuning puts them.
    pub fn classes(&self) -> [Chroma; 2] {
        let angles = self.0[1]
            .iter()
            .enumerate()
            .map(|(at, weight)| (weight, TAU * at as f32 / FINE as f32));
        let (x, y) = angles.fold((0.0, 0.0), |(x, y), (weight, angle)| {
            (x + weight * angle.cos(), y + weight * angle.sin())
        });
        let sharp = f32::atan2(y, x) / TAU;
        self.0.each_ref().map(|pitches| {
            let mut chroma = [0.0; 12];
            for (at, weight) in pitches.iter().enumerate() {
                let semitones = 12.0 + at as f32 / FINE as f32 - sharp;
                let in_tune = (0.5 * TAU * (semitones - semitones.round())).cos().powi(2);
                chroma[semitones.round() as usize % 12] += weight * in_tune;
            }
            chroma
        })
    }
}

/// How much each degree of the scale is played: minor, then major.
const PROFILES: [Chroma; 2] = [
    [
        1.0, 0.16, 0.46, 0.58, 0.21, 0.50, 0.16, 0.84, 0.34, 0.22, 0.48, 0.24,
    ],
    [
        1.0, 0.12, 0.54, 0.16, 0.66, 0.48, 0.17, 0.88, 0.15, 0.46, 0.20, 0.42,
    ],
];

/// Each note also sounds its third harmonic, a fifth above.
fn sounding(played: &Chroma) -> Chroma {
    std::array::from_fn(|degree| played[degree] + 0.25 * played[(degree + 5) % 12])
}

/// The tonic, whether the key is major, and how much better the major on that tonic fits than the minor.
pub fn key(pitches: &Pitches) -> (u8, bool, f32) {
    let [bass, rest] = pitches.classes().map(|chroma| standardise(&chroma));
    let fit = |(tonic, major): (usize, bool)| {
        let heard: Chroma = std::array::from_fn(|degree| {
            rest[(tonic + degree) % 12] + 0.5 * bass[(tonic + degree) % 12]
        });
        cosine(
            &heard,
            &standardise(&sounding(&PROFILES[usize::from(major)])),
        )
    };
    let (tonic, major) = best((0..24).map(|at| (at / 2, at % 2 == 0)), fit).unwrap_or_default();
    (tonic as u8, major, fit((tonic, true)) - fit((tonic, false)))
}

/// How unlike the harmony is before and after a time, from 0 to 1.
pub fn change(chroma: &[Chroma], from: f64, at: f64, to: f64) -> f32 {
    // Each spectrum stands for the time around it, and counts by how much of that is within the span.
    let sum = |from: f64, to: f64| {
        let (from, to) = ((from * CHROMA_RATE + 0.5).max(0.0), to * CHROMA_RATE + 0.5);
        (from as usize..chroma.len().min(to as usize + 1)).fold([0.0; 12], |sum: Chroma, step| {
            let share = (to.min(step as f64 + 1.0) - from.max(step as f64)).max(0.0) as f32;
            std::array::from_fn(|class| sum[class] + share * chroma[step][class])
        })
    };
    let (before, after) = (sum(from, at), sum(at, to));
    if before == [0.0; 12] || after == [0.0; 12] {
        0.0
    } else {
        1.0 - cosine(&before, &after)
    }
}

/// The change at each step, between the `reach` seconds on either side.
pub fn changes(chroma: &[Chroma], reach: f64) -> Vec<f32> {
    (0..chroma.len())
        .map(|step| step as f64 / CHROMA_RATE)
        .map(|at| change(chroma, at - reach, at, at + reach))
        .collect()
}
