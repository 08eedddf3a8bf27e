//! Integrated loudness by ITU-R BS.1770, as EBU R128 asks. The `ebur128` crate took a third of the whole analysis, so
//! it serves the tests as the reference.

use crate::{Frame, RATE};

/// Frames in a tenth of a second. Loudness is gated in blocks of four tenths.
const TENTH: usize = RATE as usize / 10;
const OFFSET: f64 = -0.691;
const SILENT_LUFS: f64 = -70.0;

type Pair = [f64; 2];

/// A second-order filter on both channels.
struct Biquad {
    forward: [f64; 3],
    back: [f64; 2],
    inputs: [Pair; 2],
    outputs: [Pair; 2],
}

impl Biquad {
    /// `forward` makes the numerator from the warped corner, and from what the denominator is divided by.
    fn new(hertz: f64, quality: f64, forward: impl Fn(f64, f64) -> [f64; 3]) -> Self {
        let k = (std::f64::consts::PI * hertz / f64::from(RATE)).tan();
        let scale = 1.0 + k / quality + k * k;
        let back = [
            2.0 * (k * k - 1.0) / scale,
            (1.0 - k / quality + k * k) / scale,
        ];
        Self {
            forward: forward(k, scale),
            back,
            inputs: [[0.0; 2]; 2],
            outputs: [[0.0; 2]; 2],
        }
    }

    #[inline(always)]
    fn pass(&mut self, x: Pair) -> Pair {
        let Self {
            forward: [b0, b1, b2],
            back: [a1, a2],
            inputs: [x1, x2],
            outputs: [y1, y2],
        } = *self;
        // The last output comes in last, since it alone must be waited for.
        let y = [0, 1].map(|side| {
            b0 * x[side] + b1 * x1[side] + b2 * x2[side] - a2 * y2[side] - a1 * y1[side]
        });
        (self.inputs, self.outputs) = ([x, x1], [y, y1]);
        y
    }
}

pub struct Loudness {
    shelf: Biquad,
    high_pass: Biquad,
    /// The weighted power of each whole tenth, of the one under way, and how many frames that has.
    tenths: Vec<f64>,
    sum: f64,
    filled: usize,
}

impl Default for Loudness {
    fn default() -> Self {
        let (quality, treble) = (0.707_175_237, 10_f64.powf(3.999_843_854 / 20.0));
        let shelf = |k: f64, scale: f64| {
            let middle = treble.powf(0.499_666_774) * k / quality;
            [
                treble + middle + k * k,
                2.0 * (k * k - treble),
                treble - middle + k * k,
            ]
            .map(|term| term / scale)
        };
        Self {
            shelf: Biquad::new(1_681.974_451, quality, shelf),
            high_pass: Biquad::new(38.135_470_876, 0.500_327_037, |_, _| [1.0, -2.0, 1.0]),
            tenths: Vec::new(),
            sum: 0.0,
            filled: 0,
        }
    }
}

impl Loudness {
    pub fn feed(&mut self, mut sound: &[Frame]) {
        while let Some(part) = sound
            .split_off(..sound.len().min(TENTH - self.filled))
            .filter(|part| !part.is_empty())
        {
            let mut sums = [0.0; 2];
            for frame in part {
                // The speck keeps silence from sinking into denormal numbers, which are slow.
                let weighted = self.high_pass.pass(
                    self.shelf
                        .pass(frame.map(|sample| f64::from(sample) + 1e-20)),
                );
                sums = [0, 1].map(|side| sums[side] + weighted[side] * weighted[side]);
            }
            (self.sum, self.filled) = (self.sum + sums[0] + sums[1], self.filled + part.len());
            if self.filled == TENTH {
                self.tenths
                    .push(std::mem::take(&mut self.sum) / TENTH as f64);
                self.filled = 0;
                self.high_pass
                    .outputs
                    .as_flattened_mut()
                    .iter_mut()
                    .filter(|y| y.abs() < 1e-30)
                    .for_each(|y| *y = 0.0);
            }
        }
    }

    /// In LUFS, or `None` for silence.
    pub fn integrated(&self) -> Option<f64> {
        let mean_above = |gate: f64| {
            let blocks = self
                .tenths
                .windows(4)
                .map(|four| four.iter().sum::<f64>() / 4.0)
                .filter(|&power| power > gate);
            let (sum, count) =
                blocks.fold((0.0, 0.0), |(sum, count), power| (sum + power, count + 1.0));
            (count > 0.0).then(|| sum / count)
        };
        let silent = 10_f64.powf((SILENT_LUFS - OFFSET) / 10.0);
        Some(OFFSET + 10.0 * mean_above(silent.max(mean_above(silent)? / 10.0))?.log10())
    }
}
