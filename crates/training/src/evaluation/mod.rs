//! Scores the radio and its baselines on a hidden part of a catalog's own listens.
//!
//! Start at [`Experiment::run`]. The bundle that it plays is made by `songradio-builder`.

mod ablation;
mod experiment;
mod html;
mod measures;
mod plots;
mod radios;
mod results;

pub use ablation::Ablation;
pub use experiment::Experiment;
pub use measures::rounded;
pub use results::{DepthScores, Evaluation, MEASURES, RadioScores, Scores, SignalGain};
