//! The sound of one note.

use crate::RATE;
use std::f32::consts::TAU;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Voice {
    Kick,
    Snare,
    Hat,
    Bass,
    Keys,
    Pluck,
    Guitar,
    Pad,
}

fn times(seconds: f32) -> impl Iterator<Item = f32> {
    (0..(seconds * RATE as f32) as usize).map(|at| at as f32 / RATE as f32)
}

impl Voice {
    /// `note` is a MIDI number. Drums have neither that nor a length.
    pub fn sound(self, note: i32, seconds: f32) -> Vec<f32> {
        let mut random = fastrand::Rng::with_seed(self as u64);
        let mut last = 0.0;
        let mut noise = || 2.0 * random.f32() - 1.0;
        let tone = |overtones: &[f32], attack, decay| tone(note, seconds, overtones, attack, decay);
        match self {
            Self::Kick => {
                let sweep =
                    |time: f32| (TAU * (50.0 * time + 2.4 * (1.0 - (-40.0 * time).exp()))).sin();
                times(0.4)
                    .map(|time| {
                        sweep(time) * (-15.0 * time).exp() + 0.2 * noise() * (-300.0 * time).exp()
                    })
                    .collect()
            }
            Self::Snare => {
                let skin = |time: f32| 0.3 * (TAU * 190.0 * time).sin() * (-45.0 * time).exp();
                times(0.3)
                    .map(|time| skin(time) + 0.35 * noise() * (-24.0 * time).exp())
                    .collect()
            }
            Self::Hat => {
                let mut hiss = || {
                    let now = noise();
                    now - std::mem::replace(&mut last, now)
                };
                times(0.12)
                    .map(|time| 0.09 * hiss() * (-55.0 * time).exp())
                    .collect()
            }
            Self::Bass => tone(&[0.36, 0.16, 0.06, 0.02], 0.005, 1.5),
            Self::Keys => tone(&[0.24, 0.1, 0.04, 0.03, 0.01], 0.003, 2.0),
            Self::Pluck => tone(&[0.16, 0.03, 0.05, 0.01, 0.02], 0.003, 5.0),
            Self::Guitar => tone(&[0.13, 0.1, 0.07, 0.06, 0.03, 0.03, 0.02, 0.02], 0.004, 1.5),
            Self::Pad => tone(&[0.14, 0.06, 0.025, 0.015], 0.35, 0.1),
        }
    }
}

/// Overtones of the given strengths, of which the higher die sooner.
fn tone(note: i32, seconds: f32, overtones: &[f32], attack: f32, decay: f32) -> Vec<f32> {
    let hertz = 440.0 * 2_f32.powf((note - 69) as f32 / 12.0);
    let release = attack.max(0.03);
    let envelope = |time: f32| {
        (time / attack)
            .min((seconds + release - time) / release)
            .min(1.0)
    };
    let mut sound = vec![0.0; times(seconds + release).count()];
    for (order, &strength) in overtones.iter().enumerate() {
        // A point that turns and shrinks a little with each sample.
        let shrink = (-decay * (1.0 + 0.4 * order as f32) / RATE as f32).exp();
        let turn = realfft::num_complex::Complex32::from_polar(
            shrink,
            TAU * hertz * (order + 1) as f32 / RATE as f32,
        );
        let mut point = realfft::num_complex::Complex32::new(strength, 0.0);
        for sample in &mut sound {
            *sample += point.im;
            point *= turn;
        }
    }
    sound
        .iter()
        .zip(times(seconds + release))
        .map(|(sample, time)| sample * envelope(time))
        .collect()
}
