//! How likely the listener is to play each candidate, by the odds that the build learned.

use super::math::exp;
use super::queries::RoundQueries;
use super::signals::Signals;
use crate::PerSignal;
use crate::bundle::Entry;

/// The candidates that the listener has not heard share this many standard deviations of the score.
/// A few sure tracks take most of that, and the seed decides among the rest.
const TOTAL: f32 = 100.0;
/// Fewer candidates than this share less, in proportion.
const FULL_POOL: f32 = 500.0;
/// The share of its liking that counts for a track that the listener has heard.
const HEARD_SHARE: f32 = 0.5;
/// The logarithms of the odds are multiplied by this, which favours the surest tracks further.
const SHARPNESS: f32 = 1.25;

/// A softmax over one round's candidates.
#[derive(Clone, Copy, Default)]
pub struct Liking {
    weights: PerSignal,
    /// The greatest logarithm of the odds among the unheard candidates.
    peak: f32,
    /// The value of a track at that peak.
    scale: f32,
}

impl Liking {
    pub fn fit<'a>(
        weights: PerSignal,
        queries: &RoundQueries,
        candidates: &mut dyn Iterator<Item = (&Signals, Entry<'a>)>,
    ) -> Self {
        let mut liking = Self {
            weights,
            ..Self::default()
        };
        let unheard: Vec<f32> = candidates
            .filter(|(signals, _)| !signals.is_heard)
            .map(|(signals, entry)| liking.log_odds(signals, &entry, queries))
            .collect();
        liking.peak = unheard.iter().copied().fold(f32::MIN, f32::max);
        let sum: f32 = unheard.iter().map(|value| exp(value - liking.peak)).sum();
        liking.scale = TOTAL * (unheard.len() as f32 / FULL_POOL).min(1.0) / sum.max(1.0);
        liking
    }

    /// In standard deviations of the score.
    ///
    /// The model was trained on the tracks that the listener has heard, and overrates them. So each
    /// counts for a share of what the best unheard track does, at most.
    #[inline]
    pub fn of(&self, signals: &Signals, entry: &Entry, queries: &RoundQueries) -> f32 {
        let share = if signals.is_heard { HEARD_SHARE } else { 1.0 };
        share * self.scale * exp((self.log_odds(signals, entry, queries) - self.peak).min(0.0))
    }

    /// With the seed that gives the track its best odds.
    #[inline]
    fn log_odds(&self, signals: &Signals, entry: &Entry, queries: &RoundQueries) -> f32 {
        let seeds = queries.traits.iter().enumerate();
        seeds
            .map(|(query, seed)| self.weights.dot(&signals.values(entry, query, seed)))
            .fold(f32::MIN, f32::max)
            * SHARPNESS
    }
}
