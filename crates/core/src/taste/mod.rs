//! Collaborative filtering at serving time: the model's settings and listeners' factors.

mod fold_in;

pub use fold_in::{Play, confidence, fold_in};

use crate::{GenreKey, record::Record};
use serde::{Deserialize, Serialize};

/// What training settled for one catalog.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// Factors of different models mean different things, so each listener's name theirs.
    pub id: u64,
    /// For each factor, its sum of squares over all tracks plus the regularisation. Factors are stored along their
    /// principal axes, so this diagonal is all that folding a listener in needs of the other tracks.
    pub prior: Vec<f32>,
    /// Audio's share of likeness to the seed. Co-listening has the rest.
    pub audio_share: f32,
    /// The weight of taste for a listener with a long history. Under a half, so that the seed leads.
    pub taste_weight: f32,
    /// How much more a play counts than a track's absence.
    pub alpha: f32,
}

/// One listener's taste.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Taste {
    pub model: u64,
    pub listens: u32,
    /// The genre they play most, for a radio whose seed is unknown.
    pub genre: Option<GenreKey>,
    pub factors: Vec<f32>,
}

impl Taste {
    /// Which of the four steps of history this listener is on: under 50 listens, 200, 1,000, or more.
    pub fn depth(&self) -> usize {
        [50, 200, 1000]
            .iter()
            .filter(|&&step| self.listens >= step)
            .count()
    }

    pub(crate) fn fits(&self, model: &Model) -> bool {
        self.model == model.id && self.factors.len() == model.prior.len()
    }
}

impl Record for Taste {
    const NAME: &'static str = "listener's record";
    const VERSION: u8 = 1;

    fn check(&self) -> Result<(), &'static str> {
        if self.factors.iter().all(|factor| factor.is_finite()) {
            Ok(())
        } else {
            Err("a factor is not a number")
        }
    }
}

/// What a standardised taste score counts for, given the track's standardised likeness to the seed. A favourite that
/// is nothing like the seed gains little: it is this song's radio.
#[inline]
pub fn taste_near_seed(taste: f32, likeness: f32) -> f32 {
    if taste > 0.0 {
        taste * (1.0 + 0.7 * likeness).clamp(0.1, 1.0)
    } else {
        taste
    }
}
