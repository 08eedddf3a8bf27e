//! How loud the sound is over time: its attacks, its audible ends, its intro and outro.

use super::WAVEFORM_RATE;
use super::numbers::{quantile, smooth};
use super::spectrum::MONO_RATE;

const STEP: usize = 63;
/// Attacks are measured this many times a second.
pub const ATTACK_RATE: f64 = MONO_RATE as f64 / STEP as f64;
const STEPS_PER_LEVEL: usize = ATTACK_RATE as usize / WAVEFORM_RATE;
const LEVEL_RATE: f64 = WAVEFORM_RATE as f64;
/// Shares of the usual power: -40 dB, -3 dB and -12 dB.
const AUDIBLE: f32 = 1e-4;
const FULL: f32 = 0.5;
const FADED: f32 = 0.063;

#[derive(Default)]
pub struct Levels {
    /// How sharply the sound rises in each step.
    pub attacks: Vec<f32>,
    /// Mean power, [`WAVEFORM_RATE`] times a second.
    power: Vec<f32>,
    waiting: Vec<f32>,
    earlier: [f32; 3],
}

impl Levels {
    pub fn feed(&mut self, samples: &[f32]) {
        self.waiting.extend_from_slice(samples);
        let mut used = 0;
        while let Some(step) = self.waiting.get(used..=used + STEP) {
            let (power, lagged) = (
                super::numbers::dot(&step[1..], &step[1..]),
                super::numbers::dot(step, &step[1..]),
            );
            // The power of the differences between samples, which favours the treble. That places an attack best,
            // but alone it would follow a late hi-hat.
            let edge = (2.0 * (power - lagged) + step[0].powi(2) - step[STEP].powi(2)).max(0.0);
            let edge = (edge.sqrt() * power.sqrt()).sqrt();
            if self.attacks.len().is_multiple_of(STEPS_PER_LEVEL) {
                self.power.push(0.0);
            }
            self.power
                .last_mut()
                .into_iter()
                .for_each(|sum| *sum += power / (STEP * STEPS_PER_LEVEL) as f32);
            self.attacks
                .push((edge - self.earlier.into_iter().fold(0.0, f32::max)).max(0.0));
            self.earlier = [self.earlier[1], self.earlier[2], edge];
            used += STEP;
        }
        self.waiting.drain(..used);
    }

    /// How much the level of each second varies, in decibels.
    pub fn dynamics(&self) -> f32 {
        let seconds = smooth(&self.power, WAVEFORM_RATE / 2);
        let [soft, loud] =
            [0.2, 0.9].map(|share| quantile(seconds.iter().copied(), share).max(1e-9));
        (10.0 * (loud / soft).log10()).min(30.0)
    }
}

pub struct Shape {
    pub start: f64,
    pub end: f64,
    pub intro_end: f64,
    pub outro_start: f64,
    /// After this, the track is too quiet to carry a beat.
    pub faded: f64,
    /// Power over two seconds, as a share of the usual.
    level: Vec<f32>,
}

impl Shape {
    pub fn of(levels: &Levels) -> Self {
        let smoothed = smooth(&levels.power, WAVEFORM_RATE);
        let loudest = smoothed.iter().copied().fold(0.0, f32::max);
        let usual = quantile(
            smoothed
                .iter()
                .copied()
                .filter(|&power| power > AUDIBLE * loudest),
            0.6,
        )
        .max(1e-12);
        let span = |power: &[f32], share: f32| {
            let above = |power: &f32| *power >= share * usual;
            let (first, last) = (power.iter().position(above), power.iter().rposition(above));
            (
                first.unwrap_or(0) as f64 / LEVEL_RATE,
                last.map_or(power.len(), |last| last + 1) as f64 / LEVEL_RATE,
            )
        };
        let ((start, end), (intro_end, outro_start)) =
            (span(&levels.power, AUDIBLE), span(&smoothed, FULL));
        Self {
            start,
            end,
            intro_end: intro_end.max(start),
            outro_start: outro_start.min(end),
            faded: span(&smoothed, FADED).1.min(end),
            level: smoothed.iter().map(|power| power / usual).collect(),
        }
    }

    /// How far the level steps up or down at a time.
    pub fn step_at(&self, time: f64) -> f32 {
        let level =
            |time: f64| (super::numbers::between(&self.level, time * LEVEL_RATE) + 0.01).ln();
        (level(time + 1.0) - level(time - 1.05)).abs()
    }
}

pub fn waveform(levels: &Levels) -> Vec<u8> {
    let loudest = levels.power.iter().copied().fold(1e-12, f32::max);
    levels
        .power
        .iter()
        .map(|power| (255.0 * (power / loudest).sqrt()) as u8)
        .collect()
}
