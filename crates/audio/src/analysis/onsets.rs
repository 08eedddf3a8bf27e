//! Where notes and drums begin, in the bass, the middle and the treble.

use super::numbers::{between, deviation, smooth, standardise};
use super::spectrum::MONO_RATE;

pub const SIZE: usize = 1024;
pub const HOP: usize = 256;
/// Onsets are measured this many times a second.
pub const ONSET_RATE: f64 = MONO_RATE as f64 / HOP as f64;
pub const BANDS: usize = 48;
/// The bands at which the bass, the middle and the treble begin: 20 Hz, 170 Hz and 2.5 kHz.
const REGISTERS: [usize; 4] = [0, 4, 29, BANDS];
/// Sound this far below the loudest band of late counts as silence: -60 dB.
const FLOOR: f32 = 1e-6;

#[derive(Clone, Copy, Default)]
pub struct Onset {
    /// The rise in decibels in each register, where a soft note counts as much as a loud one.
    pub relative: [f32; 3],
    /// The rise in amplitude, where loud drums count most.
    pub absolute: [f32; 3],
    /// The median rise of all bands, which only a drum that fills the spectrum moves.
    pub broad: f32,
}

pub struct OnsetMeter {
    edges: [usize; BANDS + 1],
    /// The power of each band: now, and in the two spectra before.
    powers: [[f32; BANDS]; 3],
    loudest: f32,
}

impl Default for OnsetMeter {
    fn default() -> Self {
        // Like the mel scale: two bins wide in the bass, and a fixed ratio in the treble.
        let edge =
            |band: usize| (1.0 + 26.0 * ((band as f32 * 0.0630).exp() - 1.0)).round() as usize;
        Self {
            edges: std::array::from_fn(|band| edge(band).min(SIZE / 2)),
            powers: [[0.0; BANDS]; 3],
            loudest: 1e-6,
        }
    }
}

impl OnsetMeter {
    pub fn bands(&self) -> &[f32; BANDS] {
        &self.powers[0]
    }

    pub fn measure(&mut self, power: &[f32]) -> Onset {
        self.powers.rotate_right(1);
        self.powers[0] =
            std::array::from_fn(|band| power[self.edges[band]..self.edges[band + 1]].iter().sum());
        self.loudest = self.powers[0]
            .into_iter()
            .fold((self.loudest * 0.999).max(1e-6), f32::max);
        let ([now, _, before], floor) = (&self.powers, self.loudest * FLOOR);
        let (mut onset, mut rises) = (Onset::default(), [0.0; BANDS]);
        for register in 0..3 {
            for band in (REGISTERS[register]..REGISTERS[register + 1])
                .filter(|&band| now[band] > before[band])
            {
                rises[band] = ((now[band] + floor) / (before[band] + floor)).ln();
                onset.relative[register] += rises[band];
                onset.absolute[register] += now[band].sqrt() - before[band].sqrt();
            }
        }
        Onset {
            broad: *rises.select_nth_unstable_by(BANDS / 2, f32::total_cmp).1,
            ..onset
        }
    }
}

/// Onsets as curves that are level over the track, each with a deviation of about 1.
pub struct Accents {
    /// All that repeats, for finding the tempo.
    pub rhythm: Vec<f32>,
    /// What marks a beat rather than the notes between two: more of the bass and of loud drums.
    pub weight: Vec<f32>,
    /// The bass, the middle and the treble.
    pub registers: [Vec<f32>; 3],
}

/// What stands out of its second, scaled by the seconds around it, so that a quiet passage counts too.
fn level(curve: &[f32]) -> Vec<f32> {
    let usual = smooth(curve, (0.5 * ONSET_RATE) as usize);
    let above: Vec<f32> = curve
        .iter()
        .zip(usual)
        .map(|(value, usual)| value - usual)
        .collect();
    let power = smooth(
        &above.iter().map(|value| value * value).collect::<Vec<_>>(),
        (3.0 * ONSET_RATE) as usize,
    );
    let overall = deviation(above.iter().copied());
    above
        .iter()
        .zip(power)
        .map(|(value, power)| value / (0.7 * power.max(0.0).sqrt() + 0.3 * overall + 1e-9))
        .collect()
}

/// A curve's highest value within 25 ms of a time.
pub fn peak_near(curve: &[f32], time: f64) -> f32 {
    (-2..=2)
        .map(|step| between(curve, time * ONSET_RATE + f64::from(step)))
        .fold(0.0, f32::max)
}

impl Accents {
    pub fn lead_by_bass(&mut self) {
        let blend = self
            .weight
            .iter()
            .zip(&self.registers[0])
            .map(|(weight, bass)| bass + 0.15 * weight);
        self.weight = standardise(&blend.collect::<Vec<_>>());
    }

    pub fn of(onsets: &[Onset]) -> Self {
        let curve = |measure: &dyn Fn(&Onset) -> f32| {
            level(&onsets.iter().map(measure).collect::<Vec<_>>())
        };
        let relative = [0, 1, 2].map(|register| curve(&|onset| onset.relative[register]));
        let registers = [0, 1, 2].map(|register| curve(&|onset| onset.absolute[register]));
        let broad = curve(&|onset| onset.broad);
        let blend = |shares: [f32; 7]| {
            let curves: Vec<_> = relative.iter().chain(&registers).chain([&broad]).collect();
            let sum = |at: usize| {
                curves
                    .iter()
                    .zip(shares)
                    .map(|(curve, share)| share * curve[at])
                    .sum::<f32>()
            };
            standardise(&(0..onsets.len()).map(sum).collect::<Vec<_>>())
        };
        // Relative rises and absolute ones, each in the bass, the middle and the treble, and then the broad rise.
        Self {
            rhythm: blend([0.2, 1.0, 0.5, 0.3, 0.3, 0.0, 0.3]),
            weight: blend([0.2, 1.0, 0.3, 0.5, 0.5, 0.0, 0.5]),
            registers,
        }
    }
}
