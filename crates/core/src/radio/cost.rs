//! What playing a track would give up, as one number.

use super::degraded::{Degraded, DegradedSet};

/// The soft rules that playing a track would relax. Lower is better.
///
/// From the lowest bit: the variety rules in the order of [`Degraded`], being unlike the seed,
/// missing the mood, and how recently the song was heard. So comparing two costs relaxes the rules
/// in that order, and repeats the song that was heard longest ago.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u32);

impl Cost {
    pub const FREE: Self = Self(0);
    pub const NEW_RELEASE: Self = Self(Degraded::WildcardRate.when(true).0);
    /// Above that of any track.
    pub const MAX: Self = Self(u32::MAX);

    const UNLIKE: u32 = 1 << Degraded::Mood as u32;
    const VARIETY_RULES: u32 = Self::UNLIKE - 1;
    const MOOD: u32 = Self::UNLIKE << 1;
    const RECENCY: u32 = Self::MOOD << 1;

    /// `recency` is 0 for a song that was not heard lately.
    #[inline]
    pub fn new(misses_mood: bool, recency: u32) -> Self {
        Self(recency * Self::RECENCY + u32::from(misses_mood) * Self::MOOD)
    }

    /// This cost if some variety rules are relaxed too.
    #[inline]
    pub fn with(self, rules: DegradedSet) -> Self {
        Self(self.0 | rules.0)
    }

    /// This cost if some variety rules did not count.
    pub fn without(self, rules: DegradedSet) -> Self {
        Self(self.0 & !rules.0)
    }

    /// This cost for a track that is unlike the seed.
    pub fn unlike_seed(self) -> Self {
        Self(self.0 | Self::UNLIKE)
    }

    pub fn is_unlike_seed(self) -> bool {
        self.0 & Self::UNLIKE != 0
    }

    pub fn relaxed(self) -> DegradedSet {
        DegradedSet(self.0 & Self::VARIETY_RULES)
            | Degraded::Mood.when(self.0 & Self::MOOD != 0)
            | Degraded::History.when(self.0 >= Self::RECENCY)
    }

    /// To subtract from a cosine. Two costs that [`Limits`](super::limits::Limits) gives differ by
    /// at least 8 and two cosines by at most 2, so the cost decides.
    pub fn penalty(self) -> f32 {
        self.0 as f32
    }
}
