//! What a track sounds like: the measures behind its embedding, and its energy, danceability and valence.

use super::numbers::{between, deviation, dot, mean, ramp};
use super::onsets::{Accents, BANDS, ONSET_RATE};
use super::tempo::Pulse;
use super::{Analysis, Heard, harmony};
use std::f32::consts::{PI, TAU};

pub const DIMS: usize = 128;
/// Where the measures of timbre, harmony, rhythm and the summary end.
pub const GROUPS: [usize; 4] = [3 * MEASURES, 3 * MEASURES + 26, DIMS - 8, DIMS];
/// Cepstral coefficients, then brightness and noisiness.
const MEASURES: usize = 20;
const BRIGHTNESS: usize = MEASURES - 2;
const NOISINESS: usize = MEASURES - 1;

/// Running sums of the spectrum's shape.
pub struct Timbre {
    cosines: Vec<[f32; BANDS]>,
    count: f64,
    last: [f32; MEASURES],
    /// Of each measure, its square and its change.
    sums: [[f64; 3]; MEASURES],
}

impl Default for Timbre {
    fn default() -> Self {
        let wave = |order: usize| {
            std::array::from_fn(|band| {
                (PI * order as f32 * (band as f32 + 0.5) / BANDS as f32).cos()
            })
        };
        Self {
            cosines: (1..=BRIGHTNESS).map(wave).collect(),
            count: 0.0,
            last: [0.0; MEASURES],
            sums: [[0.0; 3]; MEASURES],
        }
    }
}

impl Timbre {
    pub fn add(&mut self, bands: &[f32; BANDS]) {
        let total: f32 = bands.iter().sum();
        if total < 1e-7 {
            return;
        }
        let (logs, roots) = (
            bands.map(|power| (power / total + 1e-6).ln()),
            bands.map(|power| (power / total).sqrt()),
        );
        let amplitude: f32 = roots.iter().sum();
        let measures: [f32; MEASURES] = std::array::from_fn(|at| match at {
            BRIGHTNESS => {
                roots
                    .iter()
                    .enumerate()
                    .map(|(band, root)| band as f32 * root)
                    .sum::<f32>()
                    / amplitude
                    / BANDS as f32
            }
            NOISINESS => (0.5 * mean(logs)).exp() * BANDS as f32 / amplitude,
            _ => dot(&logs, &self.cosines[at]) / BANDS as f32,
        });
        for ((sums, now), last) in self.sums.iter_mut().zip(measures).zip(self.last) {
            let terms = [now, now * now, (now - last).abs()];
            *sums = std::array::from_fn(|at| sums[at] + f64::from(terms[at]));
        }
        (self.last, self.count) = (measures, self.count + 1.0);
    }

    /// Each measure's mean, deviation and mean change.
    fn summary(&self) -> [[f32; 3]; MEASURES] {
        self.sums.map(|sums| {
            let [mean, square, change] = sums.map(|sum| sum / self.count.max(1.0));
            [mean, (square - mean * mean).max(0.0).sqrt(), change].map(|value| value as f32)
        })
    }
}

/// Pitch classes from the tonic, above the bass; the intervals that sound together; how fast the chords change.
fn harmony_of(heard: &Heard, key: usize) -> impl Iterator<Item = f32> {
    let [_, classes] = heard.pitches.classes();
    let total = classes.iter().sum::<f32>().max(1e-9);
    let degrees = (0..12).map(move |degree| classes[(key + degree) % 12] / total);
    let together = |interval: usize| {
        heard.chroma.iter().step_by(4).map(move |chroma| {
            let pairs = (0..12).map(|class| chroma[class] * chroma[(class + interval) % 12]);
            pairs.sum::<f32>() / dot(chroma, chroma).max(1e-12)
        })
    };
    let intervals =
        (1..=6).flat_map(move |interval| [mean(together(interval)), deviation(together(interval))]);
    degrees
        .chain(intervals)
        .chain([0.15, 1.0].map(|reach| mean(harmony::changes(&heard.chroma, reach))))
}

/// Each register's accents over two beats, in sixteenth notes; how the onsets repeat at parts and multiples of a beat.
fn rhythm_of(analysis: &Analysis, accents: &Accents, pulse: Option<&Pulse>) -> Vec<f32> {
    let bars = || {
        analysis
            .downbeats
            .iter()
            .filter_map(|&at| analysis.beats.get(at..at + 3))
    };
    let pattern = accents.registers.iter().flat_map(|curve| {
        (0..8).map(move |slot| {
            mean(bars().map(|bar| {
                between(
                    curve,
                    (bar[0] + (bar[2] - bar[0]) * f64::from(slot) / 8.0) * ONSET_RATE + 0.5,
                )
            }))
        })
    });
    let lags = [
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
    pattern
        .chain(lags.map(|beats| {
            pulse.map_or(0.0, |pulse| {
                between(&pulse.repetition, beats * pulse.period)
            })
        }))
        .collect()
}

/// `majorness` is how much better the major key fits than the minor.
pub fn describe(
    analysis: &mut Analysis,
    heard: &Heard,
    accents: &Accents,
    pulse: Option<&Pulse>,
    majorness: f32,
) {
    let timbre = heard.timbre.summary();
    let (brightness, noisiness) = (
        ramp(timbre[BRIGHTNESS][0], 0.15, 0.5),
        ramp(timbre[NOISINESS][0], 0.25, 0.9),
    );
    let activity = ramp(
        mean(heard.onsets.iter().map(|onset| onset.relative.iter().sum())),
        6.0,
        18.0,
    );
    let (dynamics, strength) = (
        heard.levels.dynamics(),
        pulse.map_or(0.0, |pulse| ramp(pulse.strength, 0.0, 0.65)),
    );
    let (tempo, sure) = (analysis.tempo.max(60.0) as f32, analysis.tempo_confidence);
    let pace = 0.5 + (ramp(tempo, 70.0, 160.0) - 0.5) * sure - 0.3 * (1.0 - sure);
    let bass_beat = mean(
        analysis
            .beats
            .iter()
            .map(|beat| between(&accents.registers[0], beat * ONSET_RATE + 0.5)),
    );

    // A held chord is loud and level too, so those count for as much as there is a beat or noise.
    let force = 0.25 * ramp(analysis.loudness, -26.0, -7.0) + 0.15 * ramp(dynamics, 12.0, 2.0);
    analysis.energy = 0.2 * brightness
        + 0.2 * noisiness
        + 0.2 * activity
        + force * (0.3 + 0.7 * sure.max(noisiness));
    let dance_tempo = 1.0 - ramp((tempo / 118.0).log2().abs(), 0.1, 0.7);
    let groove =
        0.4 * strength + 0.25 * ramp(bass_beat, 0.0, 2.5) + sure * (0.15 + 0.2 * dance_tempo);
    analysis.danceability = groove * (0.6 + 0.4 * activity.max(noisiness));
    analysis.valence = 0.35 * ramp(majorness, -0.35, 0.35)
        + 0.2 * pace
        + 0.2 * brightness
        + 0.25 * analysis.danceability;

    let turn = TAU * tempo.log2();
    let Analysis {
        energy,
        danceability,
        valence,
        ..
    } = *analysis;
    let summary = [
        sure * turn.cos(),
        sure * turn.sin(),
        pace,
        activity,
        dynamics,
        energy,
        danceability,
        valence,
    ];
    let measures = timbre
        .into_iter()
        .flatten()
        .chain(harmony_of(heard, analysis.key.into()));
    analysis.character = measures
        .chain(rhythm_of(analysis, accents, pulse))
        .chain(summary)
        .collect();
}
