//! Chooses the trainer's settings by how well they predict hidden listens.

use crate::als::{self, Factors, Interactions, Settings};
use crate::holdout::{CUTOFF, Trial};
use crate::top_tracks::top_tracks;
use songradio_readers::Progress;

const ROUNDS_PER_ATTEMPT: usize = 8;
const MAX_ATTEMPTS: usize = 14;
/// An attempt must beat the best by this ratio. A smaller gain is within the noise of the trials.
const MIN_GAIN: f64 = 1.003;
/// Where the trials cannot tell them apart, more factors and more regularisation are preferred.
/// Both make the cosines of tracks truer, which these trials do not measure.
const MIN_GAIN_IF_PREFERRED: f64 = 0.995;
const MIN_FACTORS: usize = 16;
const MAX_FACTORS: usize = 64;

/// Whether tuning may change the number of factors.
#[derive(Clone, Copy, PartialEq)]
pub enum FactorCount {
    Fixed,
    Tuned,
}

/// A model fitted with some settings, and its mean score over the trials.
pub struct Attempt {
    pub settings: Settings,
    pub factors: Factors,
    pub ndcg: f64,
}

/// A way to change the settings by a multiplier.
#[derive(Clone, Copy)]
enum Adjustment {
    Regularisation,
    /// The regularisation follows, by the multiplier's square root.
    Alpha,
    Factors,
    /// Half a step of the regularisation.
    FineRegularisation,
}

impl Adjustment {
    const IN_ORDER: [Self; 4] = [
        Self::Regularisation,
        Self::Alpha,
        Self::Factors,
        Self::FineRegularisation,
    ];

    fn apply(self, mut settings: Settings, multiplier: f32) -> Settings {
        match self {
            Self::Regularisation => settings.regularisation *= multiplier,
            Self::Alpha => {
                settings.alpha *= multiplier;
                settings.regularisation *= multiplier.sqrt();
            }
            Self::Factors => {
                let factors = (settings.factors as f32 * multiplier) as usize;
                settings.factors = factors.clamp(MIN_FACTORS, MAX_FACTORS);
            }
            Self::FineRegularisation => settings.regularisation *= multiplier.sqrt(),
        }
        settings
    }
}

/// Halves or doubles one setting at a time, for as long as that helps, and gives the best attempt.
pub fn tune(
    interactions: &Interactions,
    trials: &[Trial],
    start: Settings,
    factor_count: FactorCount,
    progress: &dyn Progress,
) -> Attempt {
    progress.stage("Tuning the model", MAX_ATTEMPTS * ROUNDS_PER_ATTEMPT);
    let mut best = attempt(interactions, trials, start, progress);
    let mut tried = vec![start];

    for adjustment in Adjustment::IN_ORDER {
        for multiplier in [2.0, 0.5] {
            while tried.len() < MAX_ATTEMPTS {
                let settings = adjustment.apply(best.settings, multiplier);
                let is_allowed =
                    factor_count == FactorCount::Tuned || settings.factors == start.factors;
                if !is_allowed || tried.contains(&settings) {
                    break;
                }

                tried.push(settings);
                let next = attempt(interactions, trials, settings, progress);
                let min_gain = match (adjustment, multiplier > 1.0) {
                    (Adjustment::Alpha, _) => MIN_GAIN,
                    (_, true) => MIN_GAIN_IF_PREFERRED,
                    (_, false) => MIN_GAIN / MIN_GAIN_IF_PREFERRED,
                };
                if next.ndcg <= best.ndcg * min_gain {
                    break;
                }
                best = next;
            }
        }
    }
    best
}

fn attempt(
    interactions: &Interactions,
    trials: &[Trial],
    settings: Settings,
    progress: &dyn Progress,
) -> Attempt {
    let factors = als::fit(interactions, settings, ROUNDS_PER_ATTEMPT, &|| {
        progress.advance(1)
    });
    let rankings = top_tracks(&factors, trials, CUTOFF);
    let total: f64 = trials
        .iter()
        .zip(rankings)
        .map(|(trial, hits)| trial.ndcg(hits.iter().map(|hit| hit.row())))
        .sum();
    Attempt {
        settings,
        factors,
        ndcg: total / trials.len() as f64,
    }
}
