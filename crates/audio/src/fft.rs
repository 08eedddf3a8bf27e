//! The Fourier transform of real samples.
//!
//! The library's planner is generic, and takes each crate that names it 20 seconds to compile.
//! Other crates call this function instead.

use realfft::{RealFftPlanner, RealToComplex};
use std::sync::Arc;

/// A forward transform of `size` samples.
#[inline(never)]
pub fn forward(size: usize) -> Arc<dyn RealToComplex<f32>> {
    RealFftPlanner::new().plan_fft_forward(size)
}
