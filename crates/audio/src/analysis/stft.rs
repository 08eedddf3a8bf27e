//! The short-time Fourier transform: power spectra of a stream of mono samples.

use realfft::RealToComplex;
use realfft::num_complex::Complex32;
use std::f32::consts::PI;
use std::sync::Arc;

/// Samples a second that analysis works on.
pub const ANALYSIS_RATE: f32 = 22_050.0;

pub struct Stft {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    hop: usize,
    pending: Vec<f32>,
    windowed: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    power: Vec<f32>,
}

impl Stft {
    /// Spectrum `n` is centred on sample `n * hop`. A sine at full scale has a power of about 1.
    pub fn new(size: usize, hop: usize) -> Self {
        let fft = crate::fft::forward(size);
        let hann = |index: usize| (PI * index as f32 / size as f32).sin().powi(2);
        let window = (0..size).map(|index| hann(index) * 4.0 / size as f32);
        Self {
            window: window.collect(),
            hop,
            pending: vec![0.0; size / 2],
            windowed: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            power: vec![0.0; size / 2],
            fft,
        }
    }

    /// Calls `on_spectrum` with each power spectrum that the samples complete.
    pub fn feed(&mut self, samples: &[f32], mut on_spectrum: impl FnMut(&[f32])) {
        self.pending.extend_from_slice(samples);
        let mut consumed = 0;
        while let Some(segment) = self.pending.get(consumed..consumed + self.window.len()) {
            for ((out, sample), weight) in self.windowed.iter_mut().zip(segment).zip(&self.window) {
                *out = sample * weight;
            }
            // It fails only on buffers of the wrong length, and it made these itself.
            let _ = self.fft.process_with_scratch(
                &mut self.windowed,
                &mut self.bins,
                &mut self.scratch,
            );
            for (power, bin) in self.power.iter_mut().zip(&self.bins) {
                *power = bin.norm_sqr();
            }
            on_spectrum(&self.power);
            consumed += self.hop;
        }
        self.pending.drain(..consumed);
    }
}
