use crate::Feature;
use crate::bundle::Entry;
use serde::{Deserialize, Serialize};

/// A soft rule on how tracks feel.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Mood {
    /// No mood. It clears one that was set.
    Any,
    /// Energy above 0.7.
    Energetic,
    /// Energy below 0.4, and tempo below 110 where it is known.
    Calm,
    /// Valence above 0.6.
    Happy,
    /// Valence below 0.35.
    Sad,
}

impl Mood {
    /// A track that lacks the mood's main feature does not fit.
    #[inline]
    pub(super) fn fits(self, entry: &Entry) -> bool {
        let energy = || entry.feature(Feature::Energy);
        let valence = || entry.feature(Feature::Valence);
        // Each bound lies between the code of a round value and the next code, so that the round
        // value itself does not fit.
        match self {
            Self::Any => true,
            Self::Energetic => energy().is_some_and(|energy| energy > 0.70002),
            Self::Calm => {
                energy().is_some_and(|energy| energy < 0.39998)
                    && entry
                        .feature(Feature::Tempo)
                        .is_none_or(|tempo| tempo < 109.998)
            }
            Self::Happy => valence().is_some_and(|valence| valence > 0.60002),
            Self::Sad => valence().is_some_and(|valence| valence < 0.34998),
        }
    }
}
