//! The settings of a trained model. Tracks' factors are in the bundle's pages.

use serde::{Deserialize, Serialize};

/// What training settled for one catalog.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// Factors of different models mean different things, so each listener's name theirs.
    pub id: u64,
    /// For each factor, its sum of squares over all tracks plus the regularisation.
    ///
    /// Factors are stored along their principal axes, so this diagonal is all that folding a
    /// listener in needs of the other tracks.
    pub prior: Vec<f32>,
    /// Audio's share of similarity to the seed. Co-listening has the rest.
    pub audio_share: f32,
    /// The weight of taste for a listener with a long history. Under a half, so the seed leads.
    pub taste_weight: f32,
    /// How much more a play counts than a track's absence.
    pub alpha: f32,
}
