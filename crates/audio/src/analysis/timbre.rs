//! The shape of the spectrum over a track: cepstral coefficients, centroid and flatness.

use super::onsets::BANDS;
use crate::stats::{dot, mean};
use std::f32::consts::PI;

const CEPSTRAL_COEFFICIENTS: usize = 18;
/// Where the other two features are, after the coefficients.
const CENTROID: usize = CEPSTRAL_COEFFICIENTS;
const FLATNESS: usize = CEPSTRAL_COEFFICIENTS + 1;
const FEATURES: usize = CEPSTRAL_COEFFICIENTS + 2;
/// Each feature's mean, standard deviation and mean change.
pub const TIMBRE_DIMS: usize = 3 * FEATURES;
/// A spectrum with less power than this is silence, and is left out.
const MIN_POWER: f32 = 1e-7;

/// Running sums of one feature.
#[derive(Clone, Copy, Default)]
struct Sums {
    values: f64,
    squares: f64,
    changes: f64,
}

pub struct Timbre {
    /// The cosines of a discrete cosine transform, without the constant one.
    dct_basis: Vec<[f32; BANDS]>,
    spectra: f64,
    previous: [f32; FEATURES],
    sums: [Sums; FEATURES],
}

impl Default for Timbre {
    fn default() -> Self {
        let cosine = |order: usize| {
            std::array::from_fn(|band| {
                (PI * order as f32 * (band as f32 + 0.5) / BANDS as f32).cos()
            })
        };
        Self {
            dct_basis: (1..=CEPSTRAL_COEFFICIENTS).map(cosine).collect(),
            spectra: 0.0,
            previous: [0.0; FEATURES],
            sums: [Sums::default(); FEATURES],
        }
    }
}

impl Timbre {
    pub fn add(&mut self, band_powers: &[f32; BANDS]) {
        let total: f32 = band_powers.iter().sum();
        if total < MIN_POWER {
            return;
        }
        let features = self.features(&band_powers.map(|power| power / total));
        for ((sums, value), previous) in self.sums.iter_mut().zip(features).zip(self.previous) {
            sums.values += f64::from(value);
            sums.squares += f64::from(value * value);
            sums.changes += f64::from((value - previous).abs());
        }
        self.previous = features;
        self.spectra += 1.0;
    }

    /// The mean spectral centroid, from 0 at the lowest band to 1 above the highest.
    pub fn centroid(&self) -> f32 {
        self.per_spectrum(self.sums[CENTROID].values) as f32
    }

    /// The mean spectral flatness, from 0 for a pure tone to 1 for noise.
    pub fn flatness(&self) -> f32 {
        self.per_spectrum(self.sums[FLATNESS].values) as f32
    }

    /// [`TIMBRE_DIMS`] values.
    pub fn descriptors(&self) -> impl Iterator<Item = f32> {
        self.sums.iter().flat_map(|sums| {
            let mean = self.per_spectrum(sums.values);
            let variance = self.per_spectrum(sums.squares) - mean * mean;
            let mean_change = self.per_spectrum(sums.changes);
            [mean, variance.max(0.0).sqrt(), mean_change].map(|value| value as f32)
        })
    }

    fn per_spectrum(&self, sum: f64) -> f64 {
        sum / self.spectra.max(1.0)
    }

    /// `shares` are each band's share of the spectrum's power.
    fn features(&self, shares: &[f32; BANDS]) -> [f32; FEATURES] {
        let log_powers = shares.map(|share| (share + 1e-6).ln());
        let amplitudes = shares.map(f32::sqrt);
        let total_amplitude: f32 = amplitudes.iter().sum();
        std::array::from_fn(|feature| match feature {
            CENTROID => {
                let bands = amplitudes.iter().enumerate();
                let moment: f32 = bands.map(|(band, amplitude)| band as f32 * amplitude).sum();
                moment / total_amplitude / BANDS as f32
            }
            FLATNESS => {
                let geometric_mean = (0.5 * mean(log_powers)).exp();
                geometric_mean * BANDS as f32 / total_amplitude
            }
            _ => dot(&log_powers, &self.dct_basis[feature]) / BANDS as f32,
        })
    }
}
