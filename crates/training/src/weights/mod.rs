//! Learns how a catalog's radio should weigh its signals, on listens that were hidden from a model.
//!
//! The engine itself gives each trial's candidates and their signals, so what is learned here is
//! what it later computes.

mod examples;
mod fit;
mod softmax;

pub use examples::HeldOutModel;
pub use fit::{MIN_AUDIO_SHARE, describe, fit, untuned};
