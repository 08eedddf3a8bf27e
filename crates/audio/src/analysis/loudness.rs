//! Integrated loudness by ITU-R BS.1770, as EBU R128 asks.
//!
//! The `ebur128` crate would take a third of the whole analysis, so it only serves the tests as the
//! reference.

use crate::{Frame, RATE};
use std::f64::consts::PI;

/// One channel played on two is this much louder.
pub const DUAL_MONO_GAIN_LU: f32 = 3.01;
/// Frames in a tenth of a second, the step from one gating block to the next.
const HOP: usize = RATE as usize / 10;
const HOPS_PER_BLOCK: usize = 4;
const LUFS_OFFSET: f64 = -0.691;
const ABSOLUTE_GATE_LUFS: f64 = -70.0;
/// The relative gate is 10 LU under the mean power.
const RELATIVE_GATE_RATIO: f64 = 10.0;
/// Added to each sample, so that silence does not sink into denormal numbers, which are slow.
const ANTI_DENORMAL: f64 = 1e-20;

/// A left and a right value.
type Stereo = [f64; 2];

/// A second-order filter on both channels, in direct form I.
struct Biquad {
    numerator: [f64; 3],
    denominator: [f64; 2],
    /// The last two of each, newest first.
    inputs: [Stereo; 2],
    outputs: [Stereo; 2],
}

impl Biquad {
    /// `numerator` is given the prewarped corner frequency, and what the denominator is divided by.
    fn new(hertz: f64, quality: f64, numerator: impl Fn(f64, f64) -> [f64; 3]) -> Self {
        let k = (PI * hertz / f64::from(RATE)).tan();
        let a0 = 1.0 + k / quality + k * k;
        Self {
            numerator: numerator(k, a0),
            denominator: [2.0 * (k * k - 1.0) / a0, (1.0 - k / quality + k * k) / a0],
            inputs: [[0.0; 2]; 2],
            outputs: [[0.0; 2]; 2],
        }
    }

    /// The first stage of K-weighting, which models the head.
    fn high_shelf() -> Self {
        const HERTZ: f64 = 1_681.974_451;
        const QUALITY: f64 = 0.707_175_237;
        const GAIN_DB: f64 = 3.999_843_854;
        const BAND_GAIN_EXPONENT: f64 = 0.499_666_774;
        let high_gain = 10_f64.powf(GAIN_DB / 20.0);
        Self::new(HERTZ, QUALITY, |k, a0| {
            let band = high_gain.powf(BAND_GAIN_EXPONENT) * k / QUALITY;
            [
                (high_gain + band + k * k) / a0,
                2.0 * (k * k - high_gain) / a0,
                (high_gain - band + k * k) / a0,
            ]
        })
    }

    /// The second stage of K-weighting.
    fn high_pass() -> Self {
        const HERTZ: f64 = 38.135_470_876;
        const QUALITY: f64 = 0.500_327_037;
        Self::new(HERTZ, QUALITY, |_, _| [1.0, -2.0, 1.0])
    }

    #[inline(always)]
    fn process(&mut self, x: Stereo) -> Stereo {
        let [b0, b1, b2] = self.numerator;
        let [a1, a2] = self.denominator;
        let [x1, x2] = self.inputs;
        let [y1, y2] = self.outputs;
        // The last output comes in last, since it alone must be waited for.
        let y = [0, 1].map(|side| {
            b0 * x[side] + b1 * x1[side] + b2 * x2[side] - a2 * y2[side] - a1 * y1[side]
        });
        self.inputs = [x, x1];
        self.outputs = [y, y1];
        y
    }

    /// Zeroes outputs that are on their way to denormal numbers.
    fn flush_to_zero(&mut self) {
        for output in self.outputs.as_flattened_mut() {
            if output.abs() < 1e-30 {
                *output = 0.0;
            }
        }
    }
}

pub struct LoudnessMeter {
    high_shelf: Biquad,
    high_pass: Biquad,
    /// The K-weighted power of each whole hop.
    hop_powers: Vec<f64>,
    /// The energy and the frames of the hop that is under way.
    hop_energy: f64,
    hop_frames: usize,
}

impl Default for LoudnessMeter {
    fn default() -> Self {
        Self {
            high_shelf: Biquad::high_shelf(),
            high_pass: Biquad::high_pass(),
            hop_powers: Vec::new(),
            hop_energy: 0.0,
            hop_frames: 0,
        }
    }
}

impl LoudnessMeter {
    pub fn feed(&mut self, mut audio: &[Frame]) {
        while !audio.is_empty() {
            let (part, rest) = audio.split_at(audio.len().min(HOP - self.hop_frames));
            self.add_to_hop(part);
            if self.hop_frames == HOP {
                self.finish_hop();
            }
            audio = rest;
        }
    }

    /// In LUFS, or `None` for silence.
    pub fn integrated(&self) -> Option<f64> {
        let absolute_gate = 10_f64.powf((ABSOLUTE_GATE_LUFS - LUFS_OFFSET) / 10.0);
        let relative_gate = self.mean_power_above(absolute_gate)? / RELATIVE_GATE_RATIO;
        let power = self.mean_power_above(absolute_gate.max(relative_gate))?;
        Some(LUFS_OFFSET + 10.0 * power.log10())
    }

    fn add_to_hop(&mut self, audio: &[Frame]) {
        let mut energies = [0.0; 2];
        for frame in audio {
            let input = frame.map(|sample| f64::from(sample) + ANTI_DENORMAL);
            let weighted = self.high_pass.process(self.high_shelf.process(input));
            energies = [0, 1].map(|side| energies[side] + weighted[side] * weighted[side]);
        }
        self.hop_energy = self.hop_energy + energies[0] + energies[1];
        self.hop_frames += audio.len();
    }

    fn finish_hop(&mut self) {
        self.hop_powers.push(self.hop_energy / HOP as f64);
        self.hop_energy = 0.0;
        self.hop_frames = 0;
        self.high_pass.flush_to_zero();
    }

    /// The mean power of the blocks that pass a gate, if any does.
    fn mean_power_above(&self, gate: f64) -> Option<f64> {
        let mut sum = 0.0;
        let mut count = 0.0;
        for block in self.hop_powers.windows(HOPS_PER_BLOCK) {
            let power = block.iter().sum::<f64>() / HOPS_PER_BLOCK as f64;
            if power > gate {
                sum += power;
                count += 1.0;
            }
        }
        (count > 0.0).then(|| sum / count)
    }
}
