//! One score from a track's signals.
//!
//! Each signal is standardised over the round's candidates, so that weights mean the same in every
//! catalog.
//! The weighted sum is then scaled back to the units of a cosine, which bonuses and MMR use.

use super::filters::distance_to_targets;
use super::limits::NEW_RELEASE_DAYS;
use super::pick::Signal;
use super::queries::RoundQueries;
use super::request::MAX_SEEDS;
use super::signals::Signals;
use super::{Preset, Session};
use crate::bundle::{Entry, Flags};
use crate::keys::splitmix64;
use crate::{Feature, View, taste_near_seed};

/// The most that a close valence, a close tempo and a new release each add.
const BONUS: f32 = 0.05;
/// In BPM: a tempo this far from the seed's earns no bonus.
const TEMPO_RANGE: f32 = 200.0;
/// The gap that is assumed for a track that lacks the feature, as a share of its range.
const ORDINARY_GAP: f32 = 0.15;

/// The textbook's weight of taste, at each step of [`Taste::depth`](crate::Taste::depth).
const TEXTBOOK_TASTE: [f32; 4] = [0.1, 0.3, 0.5, 0.7];
/// Ours, as shares of the model's weight. It starts higher, since a few plays already say much.
const TASTE_SHARE: [f32; 4] = [0.5, 0.7, 0.85, 1.0];

// These weights are in standard deviations of the score.
/// For a radio that has no taste to go by.
const POPULARITY_WEIGHT: f32 = 0.25;
/// For a remix, a live take or another version that is not the original.
const VARIANT_WEIGHT: f32 = -0.3;
const TARGET_DISTANCE_WEIGHT: f32 = -2.0;
const LIKED_WEIGHT: f32 = 0.8;
const SKIPPED_WEIGHT: f32 = -1.0;

// What the request's `adventure` does at its greatest.
const ADVENTURE_TASTE_CUT: f32 = 0.6;
const ADVENTURE_POPULARITY_CUT: f32 = 0.8;
const ADVENTURE_NOISE: f32 = 1.5;

/// The scale of each signal over one round's candidates, and the weights for its request.
pub struct Fusion {
    is_textbook: bool,
    /// The mean cosine between embeddings before they were centred.
    mean_cosine: f32,

    audio: [Scale; MAX_SEEDS],
    colistening: [Scale; MAX_SEEDS],
    taste: Scale,
    popularity: Scale,
    liked: Scale,
    skipped: Scale,

    audio_share: f32,
    taste_weight: f32,
    popularity_weight: f32,
    feedback_weight: f32,
    noise_weight: f32,
    random_seed: u32,
    /// One standard deviation of the score, in the units of a cosine.
    pub deviation: f32,

    seed_valence: Option<f32>,
    seed_tempo: Option<f32>,
    targets: Vec<(Feature, f32)>,
}

impl Fusion {
    pub fn fit(
        session: &Session,
        view: &View,
        queries: &RoundQueries,
        candidates: &[Signals],
    ) -> Self {
        let request = &session.request;
        let is_textbook = request.preset == Preset::Textbook;
        // From -1, familiar, to 1, adventurous.
        let adventure = 2.0 * request.adventure() - 1.0;

        let mut audio = [Scale::default(); MAX_SEEDS];
        let mut colistening = [Scale::default(); MAX_SEEDS];
        for at in 0..queries.list.len().min(MAX_SEEDS) {
            audio[at] = Scale::of(candidates, |signals| signals.audio[at]);
            colistening[at] = Scale::of(candidates, |signals| signals.colistening[at]);
        }
        let audio_share = match view.model() {
            Some(model) if colistening[0].varies() => model.audio_share,
            _ => 1.0,
        };
        let taste_weight = match (&queries.listener, view.model()) {
            (Some(listener), _) if is_textbook => TEXTBOOK_TASTE[listener.taste.listens_tier()],
            (Some(listener), Some(model)) => {
                let kept = 1.0 - ADVENTURE_TASTE_CUT * adventure.max(0.0);
                model.taste_weight * TASTE_SHARE[listener.taste.listens_tier()] * kept
            }
            _ => 0.0,
        };
        let popularity_weight = if taste_weight == 0.0 {
            POPULARITY_WEIGHT
        } else {
            0.0
        };
        let noise_weight = if request.random_seed == 0 { 0.0 } else { 1.0 };
        // MMR compares audio only, so it counts for less where audio is a small share of the score.
        let audio_weight = (audio_share * (1.0 - taste_weight)).max(0.05);
        let only_seed = match &session.seeds.list[..] {
            [seed] => Some(seed),
            _ => None,
        };
        Self {
            is_textbook,
            mean_cosine: view.index().centre.iter().map(|value| value * value).sum(),
            audio,
            colistening,
            taste: Scale::of(candidates, Signals::squared_taste),
            popularity: Scale::of(candidates, |signals| signals.popularity_rank),
            liked: Scale::of(candidates, |signals| signals.liked),
            skipped: Scale::of(candidates, |signals| signals.skipped),
            audio_share,
            taste_weight,
            popularity_weight: popularity_weight - ADVENTURE_POPULARITY_CUT * adventure,
            feedback_weight: session.drift.strength,
            noise_weight: noise_weight + ADVENTURE_NOISE * adventure.max(0.0),
            random_seed: request.random_seed,
            deviation: audio[0].deviation.max(0.02) / audio_weight.sqrt(),
            seed_valence: only_seed.and_then(|seed| seed.valence),
            seed_tempo: only_seed.and_then(|seed| seed.tempo),
            targets: request.filters.targets(view.index().shape),
        }
    }

    /// The part of a track's score that depends on the query, and the signal that gave most of it.
    #[inline]
    pub fn similarity(&self, signals: &Signals, query: usize) -> (f32, Signal) {
        if self.is_textbook {
            return (self.textbook_similarity(signals, query), Signal::Audio);
        }
        // Audio stands in for any signal that a track lacks, so having no listens costs it nothing.
        let audio = self.audio[query].standardise(signals.audio[query]);
        let colistening = self.colistening[query].standardise(signals.colistening[query]);
        let taste = self.taste.standardise(signals.squared_taste());
        let has_colistening = !colistening.is_nan();
        let has_taste = !taste.is_nan();

        let by_audio = self.audio_share * audio;
        let by_colistening =
            (1.0 - self.audio_share) * if has_colistening { colistening } else { audio };
        let to_seed = by_audio + by_colistening;
        let by_seed = (1.0 - self.taste_weight) * to_seed;
        let by_taste = self.taste_weight
            * if has_taste {
                taste_near_seed(taste, to_seed)
            } else {
                audio
            };

        let leader = if by_taste > 0.0 && by_taste > by_seed {
            if has_taste {
                Signal::Taste
            } else {
                Signal::Audio
            }
        } else if has_colistening && by_colistening > by_audio {
            Signal::Colistening
        } else {
            Signal::Audio
        };
        (
            self.audio[query].mean + self.deviation * (by_seed + by_taste),
            leader,
        )
    }

    /// The cosine of the embeddings as they were before centring, and the sigmoid of taste.
    fn textbook_similarity(&self, signals: &Signals, query: usize) -> f32 {
        let audio = 1.0 - (1.0 - self.mean_cosine) * (1.0 - signals.audio[query]);
        let taste = if signals.taste.is_nan() {
            audio
        } else {
            sigmoid(signals.taste)
        };
        (0.95 - self.taste_weight) * audio + self.taste_weight * taste
    }

    /// The rest of a track's score. `age` is in days, for a new release.
    #[inline]
    pub fn bonus(&self, signals: &Signals, entry: &Entry, age: Option<u32>) -> f32 {
        let closeness = closeness(self.seed_valence, entry, Feature::Valence, 1.0)
            + closeness(self.seed_tempo, entry, Feature::Tempo, TEMPO_RANGE);
        let newness = age.map_or(0.0, |age| 1.0 - age as f32 / NEW_RELEASE_DAYS as f32);

        let mut deviations = self.noise_weight * noise(self.random_seed, entry)
            + TARGET_DISTANCE_WEIGHT * distance_to_targets(&self.targets, entry);
        if !self.is_textbook {
            deviations += self.feedback(LIKED_WEIGHT, self.liked.standardise(signals.liked));
            deviations += self.feedback(SKIPPED_WEIGHT, self.skipped.standardise(signals.skipped));
            deviations +=
                self.popularity_weight * self.popularity.standardise(signals.popularity_rank);
            if entry.is(Flags::VARIANT) {
                deviations += VARIANT_WEIGHT;
            }
        }
        BONUS * (closeness + newness) + self.deviation * deviations
    }

    /// Only similarity above the mean counts. Otherwise a track would gain just by being far from
    /// what was skipped, and so from the seed.
    #[inline]
    fn feedback(&self, weight: f32, similarity: f32) -> f32 {
        if similarity > 0.0 {
            self.feedback_weight * weight * similarity
        } else {
            0.0
        }
    }
}

/// The mean and standard deviation of a signal, over the candidates that have it.
#[derive(Clone, Copy, Default)]
struct Scale {
    mean: f32,
    deviation: f32,
    /// Zero if the signal does not vary.
    inverse_deviation: f32,
}

impl Scale {
    fn of(candidates: &[Signals], signal: impl Fn(&Signals) -> f32) -> Self {
        let mut count: f64 = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        for value in candidates
            .iter()
            .map(signal)
            .filter(|value| value.is_finite())
        {
            let value = f64::from(value);
            count += 1.0;
            sum += value;
            squares += value * value;
        }
        let mean = sum / count.max(1.0);
        let variance = squares / count.max(1.0) - mean * mean;
        let deviation = variance.max(0.0).sqrt() as f32;
        Self {
            mean: mean as f32,
            deviation,
            inverse_deviation: if deviation > 1e-6 {
                1.0 / deviation
            } else {
                0.0
            },
        }
    }

    fn varies(self) -> bool {
        self.inverse_deviation > 0.0
    }

    #[inline]
    fn standardise(self, value: f32) -> f32 {
        (value - self.mean) * self.inverse_deviation
    }
}

/// 1 for a track whose feature is the seed's, and 0 for one that is `range` away.
#[inline]
fn closeness(seed: Option<f32>, entry: &Entry, feature: Feature, range: f32) -> f32 {
    let Some(seed) = seed else { return 0.0 };
    1.0 - entry
        .feature(feature)
        .map_or(ORDINARY_GAP, |value| (value - seed).abs() / range)
}

/// From -0.5 to 0.5, and always the same for one song and one random seed.
#[inline]
fn noise(random_seed: u32, entry: &Entry) -> f32 {
    let hash = splitmix64(u64::from(random_seed) << 32 | u64::from(entry.song().0));
    (hash >> 40) as f32 / (1 << 24) as f32 - 0.5
}

/// The logistic function by arithmetic alone, since `exp` differs between platforms in its last
/// digit.
fn sigmoid(x: f32) -> f32 {
    // exp(-x) is exp(-x / 64) squared six times, and three terms of the series give the latter.
    let small = -x.clamp(-16.0, 16.0) / 64.0;
    let mut exp = 1.0 + small + small * small / 2.0;
    for _ in 0..6 {
        exp *= exp;
    }
    1.0 / (1.0 + exp)
}
