//! From the trials' candidates to the weights of likeness and of liking.

use super::examples::HeldOutModel;
use super::softmax::{self, Example};
use crate::{Result, TrackData};
use songradio_core::{PerSignal, Signal, Weights};
use songradio_readers::Progress;
use songradio_readers::embeddings::Basis;
use songradio_readers::listens::Listen;

/// The second fit of liking is on this many of each list's best, which are those that play.
const SHORTLIST: usize = 250;
/// Likeness is fitted on this many of the nearest in each space. The listener's taste chose the
/// other candidates, which would mislead a fit that does not see it.
const NEAREST: usize = 200;
/// How firmly each fit holds to the defaults: about as much as a few dozen trials pull away.
const LIKING_FIRMNESS: f64 = 0.5;
const LIKENESS_FIRMNESS: f64 = 10.0;
/// Every listen of a cold track is hidden, and a fifth of the others, which makes its odds five
/// times theirs. Some of that is true of a new release, since nobody has found it yet. The rest is
/// taken off the logarithm of the odds.
const UNPLAYED_CORRECTION: f32 = 0.35;
/// All of it is taken off for tracks that have no listens because few would want them.
const UNPOPULAR_CORRECTION: f32 = 1.6;
/// Neither space is dropped altogether.
pub const MIN_AUDIO_SHARE: f32 = 0.05;
const MAX_AUDIO_SHARE: f32 = 0.9;
const LEAST_ERA_WEIGHT: f32 = -1.5;
/// Audio's share for a model that could not be tested is this, and falls with more listeners.
const UNTUNED_AUDIO_SHARE: f32 = 0.3;
/// With this many listeners, it has fallen half of the way.
const LISTENERS_FOR_HALF_WAY: f32 = 5.0;

/// The weights for a model that could not be tested. `summed` is the listens that it was made from.
pub fn untuned(data: &TrackData, summed: &[Listen]) -> Weights {
    let listeners = summed.chunk_by(|a, b| a.listener == b.listener).count() as f32;
    let way_left = LISTENERS_FOR_HALF_WAY / (LISTENERS_FOR_HALF_WAY + listeners - 1.0);
    let audio_share = match data.embeddings.basis {
        Basis::Artist => MIN_AUDIO_SHARE,
        _ => UNTUNED_AUDIO_SHARE + way_left * (MAX_AUDIO_SHARE - UNTUNED_AUDIO_SHARE),
    };
    let mut liking = Weights::DEFAULT.liking;
    // With so few listeners most tracks are unplayed, which then says nothing in their favour.
    liking[Signal::Unplayed] = 0.0;
    Weights {
        audio_share,
        liking,
        ..Weights::DEFAULT
    }
}

/// `summed` is every listen, hidden from the `model` or not.
pub fn fit(
    model: &HeldOutModel,
    data: &TrackData,
    summed: &[Listen],
    progress: &dyn Progress,
) -> Result<Weights> {
    let lists = model.examples(data, summed, progress)?;
    let defaults = untuned(data, summed);
    let unpopular = unpopular_share(&data.listener_counts(summed));
    let correction = UNPLAYED_CORRECTION + unpopular * (UNPOPULAR_CORRECTION - UNPLAYED_CORRECTION);
    Ok(Weights {
        liking: fit_liking(&lists, defaults.liking, correction),
        ..fit_likeness(&lists, defaults)
    })
}

/// The share of the unplayed tracks that are to be expected from how many have one listener and
/// two, by Chao's estimate of unseen species.
fn unpopular_share(listener_counts: &[u32]) -> f32 {
    let with = |listeners| {
        listener_counts
            .iter()
            .filter(|&&count| count == listeners)
            .count() as f32
    };
    let expected = with(1) * (with(1) - 1.0) / (2.0 * (with(2) + 1.0));
    match with(0) {
        0.0 => 0.0,
        unplayed => (expected / unplayed).min(1.0),
    }
}

fn fit_liking(lists: &[Vec<Example>], mut prior: PerSignal, correction: f32) -> PerSignal {
    prior[Signal::Unplayed] = UNPOPULAR_CORRECTION;
    let rough = softmax::fit(lists, prior, LIKING_FIRMNESS);
    let shortlist = |list: &Vec<Example>| {
        let score = |example: &Example| rough.dot(&example.signals);
        let least = nth_greatest(list.iter().map(score), SHORTLIST);
        let best = list.iter().filter(|example| score(example) >= least);
        best.copied().collect()
    };
    let shortlists: Vec<Vec<Example>> = lists.iter().map(shortlist).collect();

    let mut weights = softmax::fit(&shortlists, prior, LIKING_FIRMNESS);
    weights[Signal::Unplayed] -= correction;
    weights
}

/// By how well the seed alone finds its listener's hidden tracks.
fn fit_likeness(lists: &[Vec<Example>], defaults: Weights) -> Weights {
    let mut prior = PerSignal::default();
    prior[Signal::Audio] = defaults.audio_share;
    prior[Signal::Colistening] = 1.0 - defaults.audio_share;
    let near_seed: Vec<_> = lists.iter().map(|list| near_seed(list)).collect();
    let found = softmax::fit(&near_seed, prior, LIKENESS_FIRMNESS);

    let audio = found[Signal::Audio].max(0.0);
    let both = audio + found[Signal::Colistening].max(0.0);
    if both < 0.05 {
        return defaults;
    }
    Weights {
        audio_share: (audio / both).clamp(MIN_AUDIO_SHARE, MAX_AUDIO_SHARE),
        // People mix eras in their listening more than they want them mixed in one radio.
        era_gap: (found[Signal::EraGap] / both).clamp(LEAST_ERA_WEIGHT, defaults.era_gap),
        ..defaults
    }
}

/// The nearest candidates, without the listener's signals, and with the two cosines standardised.
fn near_seed(list: &[Example]) -> Vec<Example> {
    let spaces = [Signal::Audio, Signal::Colistening].map(|signal| {
        let values = || list.iter().map(move |example| example.signals[signal]);
        let count = list.len().max(1) as f32;
        let mean = values().sum::<f32>() / count;
        let variance = values().map(|value| (value - mean).powi(2)).sum::<f32>() / count;
        (
            signal,
            nth_greatest(values(), NEAREST),
            variance.sqrt().max(0.02),
        )
    });

    let mut nearest = Vec::new();
    for example in list {
        let own = &example.signals;
        if spaces.iter().all(|&(signal, least, _)| own[signal] < least) {
            continue;
        }
        let mut signals = PerSignal::default();
        for (signal, _, deviation) in spaces {
            signals[signal] = own[signal] / deviation;
        }
        for signal in [
            Signal::SeedArtist,
            Signal::EraGap,
            Signal::Popularity,
            Signal::Unplayed,
        ] {
            signals[signal] = own[signal];
        }
        nearest.push(Example {
            signals,
            ..*example
        });
    }
    nearest
}

/// The least of the `count` greatest values, or minus infinity if there are no more than that.
fn nth_greatest(values: impl Iterator<Item = f32>, count: usize) -> f32 {
    let mut values: Vec<f32> = values.collect();
    if values.len() <= count {
        return f32::NEG_INFINITY;
    }
    *values
        .select_nth_unstable_by(count - 1, |a, b| b.total_cmp(a))
        .1
}

/// The weights of likeness, and those of liking, as a build's report gives them.
pub fn describe(weights: &Weights) -> [String; 2] {
    let audio = (weights.audio_share * 100.0).round();
    let likeness = format!(
        "likeness is {audio}% sound and {}% co-listening; a decade apart weighs {:.1}",
        100.0 - audio,
        weights.era_gap
    );
    let liking =
        Signal::ALL.map(|signal| format!("{} {:.1}", signal.name(), weights.liking[signal]));
    [likeness, liking.join(", ")]
}
