//! Conditional logistic regression: weights under which a softmax over each list of candidates
//! gives the most to those that were hidden.

use rayon::prelude::*;
use songradio_core::{PerSignal, Signal};
use songradio_linalg::{Mat, symmetric_eigen_f64};

const N: usize = Signal::COUNT;
const NEWTON_STEPS: usize = 8;
/// The first steps are halved, since a whole one from far away can overshoot.
const HALVED_STEPS: usize = 3;

/// A candidate that the listener was not known to have heard.
#[derive(Clone, Copy)]
pub struct Example {
    pub signals: PerSignal,
    /// They did play it.
    pub is_hidden: bool,
}

/// The weights for `lists`, which each count the same.
///
/// `firmness` is the precision of a Gaussian around `prior`, which decides where lists are few.
pub fn fit(lists: &[Vec<Example>], prior: PerSignal, firmness: f64) -> PerSignal {
    let mut weights = prior;
    for step in 0..NEWTON_STEPS {
        let parts: Vec<Derivatives> = lists
            .par_iter()
            .map(|list| Derivatives::of(list, &weights))
            .collect();
        // Summed in order, so that the number of threads makes no difference.
        let sum = |value: &dyn Fn(&Derivatives) -> f64| parts.iter().map(value).sum::<f64>();
        let gradient: [f64; N] = std::array::from_fn(|i| {
            sum(&|part| part.gradient[i]) - firmness * f64::from(weights.0[i] - prior.0[i])
        });
        let curvature = Mat::from_fn(N, N, |i, j| sum(&|part| part.curvature[i][j]));
        let Some(eigen) = symmetric_eigen_f64(curvature.as_ref()) else {
            return prior;
        };

        let rate = if step < HALVED_STEPS { 0.5 } else { 1.0 };
        for (axis, value) in eigen.vectors.col_iter().zip(eigen.values) {
            let slope: f64 = axis.iter().zip(gradient).map(|(a, b)| a * b).sum();
            let distance = (rate * slope / (value.max(0.0) + firmness)).clamp(-2.0, 2.0);
            for (weight, share) in weights.0.iter_mut().zip(axis.iter()) {
                *weight += (distance * share) as f32;
            }
        }
    }
    weights
}

/// Of one list's log-likelihood. The curvature is negated.
#[derive(Default)]
struct Derivatives {
    gradient: [f64; N],
    curvature: [[f64; N]; N],
}

impl Derivatives {
    fn of(list: &[Example], weights: &PerSignal) -> Self {
        let hidden = list.iter().filter(|example| example.is_hidden).count();
        if hidden == 0 {
            return Self::default();
        }
        let scores = || list.iter().map(|example| weights.dot(&example.signals));
        let peak = scores().fold(f32::MIN, f32::max);
        let odds: Vec<f64> = scores().map(|score| (score - peak).exp().into()).collect();
        let total: f64 = odds.iter().sum();

        let mut own = Self::default();
        let mut mean = [0.0; N];
        for (example, odds) in list.iter().zip(odds) {
            let signals = example.signals.0.map(f64::from);
            let chance = odds / total;
            let target = f64::from(example.is_hidden) / hidden as f64;
            for (i, row) in own.curvature.iter_mut().enumerate() {
                own.gradient[i] += (target - chance) * signals[i];
                mean[i] += chance * signals[i];
                for (cell, other) in row.iter_mut().zip(signals) {
                    *cell += chance * signals[i] * other;
                }
            }
        }
        for (row, own_mean) in own.curvature.iter_mut().zip(mean) {
            for (cell, other_mean) in row.iter_mut().zip(mean) {
                *cell -= own_mean * other_mean;
            }
        }
        own
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_weights_that_made_the_choices() {
        let truth = PerSignal([2.0, -1.0, 0.0, 0.5, 3.0, 0.0, 1.0, 0.0, -2.0, 0.0]);
        let mut random = fastrand::Rng::with_seed(1);
        let mut list = || {
            let mut example = || Example {
                signals: PerSignal(std::array::from_fn(|_| random.f32())),
                is_hidden: false,
            };
            let mut list: Vec<Example> = (0..20).map(|_| example()).collect();
            // The greatest score under Gumbel noise is a draw from the softmax.
            let noisy = |own: &Example| truth.dot(&own.signals) - (-random.f32().ln()).ln();
            let scores: Vec<f32> = list.iter().map(noisy).collect();
            let chosen = (0..20).max_by(|&a, &b| scores[a].total_cmp(&scores[b]));
            list[chosen.unwrap()].is_hidden = true;
            list
        };
        let lists: Vec<_> = (0..4000).map(|_| list()).collect();

        let found = fit(&lists, PerSignal::default(), 0.1);
        for (found, truth) in found.0.into_iter().zip(truth.0) {
            assert!((found - truth).abs() < 0.25, "{found} for {truth}");
        }
    }

    #[test]
    fn with_nothing_hidden_it_gives_the_prior() {
        let prior = PerSignal([1.5; N]);
        assert_eq!(fit(&[Vec::new()], prior, 1.0), prior);
    }
}
