//! Spectral flux: where notes and drums begin, in the bass, the middle and the treble.

use super::stft::ANALYSIS_RATE;

pub const FFT_SIZE: usize = 1024;
pub const HOP: usize = 256;
/// Onsets are measured this many times a second.
pub const ONSET_RATE: f64 = ANALYSIS_RATE as f64 / HOP as f64;
pub const BANDS: usize = 48;
/// The bass, the middle and the treble.
pub const REGISTERS: usize = 3;
/// The bands at which the registers begin: 20 Hz, 170 Hz and 2.5 kHz.
const REGISTER_EDGES: [usize; REGISTERS + 1] = [0, 4, 29, BANDS];
/// Power this far below the recent peak counts as silence: -60 dB.
const NOISE_FLOOR: f32 = 1e-6;
/// The recent peak falls by this factor with each spectrum, down to [`MIN_PEAK`].
const PEAK_DECAY: f32 = 0.999;
const MIN_PEAK: f32 = 1e-6;

/// How much the spectrum has risen over two hops.
#[derive(Clone, Copy, Default)]
pub struct Onset {
    /// The rise in log power in each register, where a soft note counts as much as a loud one.
    pub log_flux: [f32; REGISTERS],
    /// The rise in amplitude in each register, where loud drums count most.
    pub linear_flux: [f32; REGISTERS],
    /// The median rise of all bands, which only a drum that fills the spectrum moves.
    pub median_flux: f32,
}

pub struct OnsetDetector {
    /// The bin at which each band begins.
    band_edges: [usize; BANDS + 1],
    /// The power of each band in the last three spectra, newest first.
    history: [[f32; BANDS]; 3],
    recent_peak: f32,
}

/// Like the mel scale: two bins wide in the bass, and a fixed ratio in the treble.
fn band_edge(band: usize) -> usize {
    let bin = 1.0 + 26.0 * ((band as f32 * 0.0630).exp() - 1.0);
    (bin.round() as usize).min(FFT_SIZE / 2)
}

impl Default for OnsetDetector {
    fn default() -> Self {
        Self {
            band_edges: std::array::from_fn(band_edge),
            history: [[0.0; BANDS]; 3],
            recent_peak: MIN_PEAK,
        }
    }
}

impl OnsetDetector {
    /// Of the spectrum that was measured last.
    pub fn band_powers(&self) -> &[f32; BANDS] {
        &self.history[0]
    }

    /// Takes the next power spectrum.
    pub fn measure(&mut self, power: &[f32]) -> Onset {
        self.push_spectrum(power);
        let [current, _, earlier] = &self.history;
        let floor = self.recent_peak * NOISE_FLOOR;
        let mut onset = Onset::default();
        let mut rises = [0.0; BANDS];
        for register in 0..REGISTERS {
            let bands = REGISTER_EDGES[register]..REGISTER_EDGES[register + 1];
            for band in bands.filter(|&band| current[band] > earlier[band]) {
                rises[band] = ((current[band] + floor) / (earlier[band] + floor)).ln();
                onset.log_flux[register] += rises[band];
                onset.linear_flux[register] += current[band].sqrt() - earlier[band].sqrt();
            }
        }
        let (_, median, _) = rises.select_nth_unstable_by(BANDS / 2, f32::total_cmp);
        onset.median_flux = *median;
        onset
    }

    fn push_spectrum(&mut self, power: &[f32]) {
        let edges = &self.band_edges;
        let band_power = |band: usize| power[edges[band]..edges[band + 1]].iter().sum();
        self.history.rotate_right(1);
        self.history[0] = std::array::from_fn(band_power);
        let decayed_peak = (self.recent_peak * PEAK_DECAY).max(MIN_PEAK);
        self.recent_peak = self.history[0].into_iter().fold(decayed_peak, f32::max);
    }
}
