//! One listener's factors, and how much they may count.

use super::Model;
use crate::GenreKey;
use crate::record::Record;
use serde::{Deserialize, Serialize};

/// The listens at which a listener reaches each tier after the first.
const TIER_THRESHOLDS: [u32; 3] = [50, 200, 1000];

/// One listener's taste.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Taste {
    /// The id of the [`Model`] that the factors belong to.
    pub model: u64,
    /// How many plays the factors were made from. The more, the further a radio trusts them.
    pub listens: u32,
    /// The genre they play most, for a radio whose seed is unknown.
    pub genre: Option<GenreKey>,
    /// Their dot product with a track's factors says how well the listener should like it.
    pub factors: Vec<f32>,
}

impl Taste {
    /// From 0 to 3: whether they have under 50 listens, under 200, under 1,000, or more.
    pub(crate) fn listens_tier(&self) -> usize {
        TIER_THRESHOLDS.partition_point(|&threshold| threshold <= self.listens)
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

/// What a track's taste score counts for, given its similarity to the seed. Both are standardised.
///
/// A favourite that is nothing like the seed gains little, because the radio is the seed's.
#[inline]
pub fn taste_near_seed(taste: f32, similarity: f32) -> f32 {
    if taste > 0.0 {
        taste * (1.0 + 0.7 * similarity).clamp(0.1, 1.0)
    } else {
        taste
    }
}
