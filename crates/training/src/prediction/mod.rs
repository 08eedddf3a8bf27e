//! Predicts tracks' factors from their sound, artists and genres, by ridge regression.
//!
//! A track that nobody played takes the prediction. A played one is moved towards it, the further
//! the fewer listeners it has.

mod complete;
mod content;
mod inputs;
mod ridge;

pub use complete::{complete, report_predicted};
pub use content::Content;
pub(crate) use content::length;
