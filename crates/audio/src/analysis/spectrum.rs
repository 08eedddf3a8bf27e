//! Power spectra of a stream of mono samples.

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};
use std::sync::Arc;

/// Samples a second that analysis works on.
pub const MONO_RATE: f32 = 22_050.0;

pub struct Spectra {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    hop: usize,
    waiting: Vec<f32>,
    windowed: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    power: Vec<f32>,
}

impl Spectra {
    /// Spectrum `n` is centred on sample `n * hop`. A sine at full scale has a power of about 1.
    pub fn new(size: usize, hop: usize) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        let hann = |at: usize| {
            (std::f32::consts::PI * at as f32 / size as f32)
                .sin()
                .powi(2)
        };
        Self {
            window: (0..size).map(|at| hann(at) * 4.0 / size as f32).collect(),
            hop,
            waiting: vec![0.0; size / 2],
            windowed: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            power: vec![0.0; size / 2],
            fft,
        }
    }

    pub fn feed(&mut self, samples: &[f32], mut each: impl FnMut(&[f32])) {
        self.waiting.extend_from_slice(samples);
        let mut used = 0;
        while let Some(samples) = self.waiting.get(used..used + self.window.len()) {
            for ((out, sample), weight) in self.windowed.iter_mut().zip(samples).zip(&self.window) {
                *out = sample * weight;
            }
            // It fails only on buffers of the wrong length, and it made these itself.
            let _ = self.fft.process_with_scratch(
                &mut self.windowed,
                &mut self.bins,
                &mut self.scratch,
            );
            self.power
                .iter_mut()
                .zip(&self.bins)
                .for_each(|(power, bin)| *power = bin.norm_sqr());
            each(&self.power);
            used += self.hop;
        }
        self.waiting.drain(..used);
    }
}
