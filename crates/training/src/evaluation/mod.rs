//! Scores the radio and its baselines on a hidden part of a catalog's own listens.
//!
//! Start at [`Experiment::run`]. The bundle that it plays is made by `songradio-builder`.

mod experiment;
mod html;
mod measures;
mod plots;
mod radios;
mod results;

pub use experiment::Experiment;
pub use results::{DepthScores, Evaluation, MEASURES, RadioScores, Scores};
