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
    /// [`Weights::audio_share`](crate::Weights::audio_share), for a bundle that has no weights.
    pub audio_share: f32,
    /// The listener's share of a score, beside the seed's. Under a half, so that the seed leads.
    pub taste_weight: f32,
    /// How much more a play counts than a track's absence.
    pub alpha: f32,
}

impl Model {
    /// The [`Self::taste_weight`] of a new model, and of a bundle that has none.
    pub const TASTE_WEIGHT: f32 = 0.45;
}
