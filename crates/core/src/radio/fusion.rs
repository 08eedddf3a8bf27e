//! One score from several signals: likeness to the seed by ear and by co-listening, taste, popularity and bonuses.

use super::bearings::{Bearing, Bearings};
use super::request::MAX_SEEDS;
use super::retrieve::popularity_in;
use super::{Preset, Session};
use crate::bundle::{Entry, Flags, Space};
use crate::{Feature, Spot, View, keys::mix};

const BONUS: f32 = 0.05;
/// The weight of taste at each step of history.
const TEXTBOOK_TASTE: [f32; 4] = [0.1, 0.3, 0.5, 0.7];
/// The same as a share of the model's own weight. Ours starts higher: a few plays already say much.
const TASTE_RISE: [f32; 4] = [0.5, 0.7, 0.85, 1.0];
/// These are in standard deviations of the blend.
const POPULARITY: f32 = 0.25;
const VARIANT: f32 = -0.3;
const TARGET_MISS: f32 = -2.0;
const CHANCE: f32 = 1.0;

/// A track's raw signals. NaN marks one that it lacks.
#[derive(Clone, Copy)]
pub struct Signals {
    audio: [f32; MAX_SEEDS],
    colistened: [f32; MAX_SEEDS],
    taste: f32,
    heat: f32,
}

impl Signals {
    #[inline]
    pub fn measure(view: &View, bearings: &Bearings, spot: Spot, entry: &Entry) -> Self {
        let (part, row) = (view.part(spot), spot.row());
        let (sound, factors, length) =
            (part.vectors(Space::Audio), part.vectors(Space::Taste), part.factor_length(row));
        let none = [f32::NAN; MAX_SEEDS];
        let mut signals = Self { audio: none, colistened: none, taste: f32::NAN, heat: f32::from(entry.heat()) };
        for ((bearing, heard), shared) in bearings.list.iter().zip(&mut signals.audio).zip(&mut signals.colistened) {
            match bearing {
                Bearing::Near { audio, colistened, .. } => {
                    *heard = sound.cosine(audio, row);
                    if let Some((query, model)) = colistened.as_ref().zip(view.model()).filter(|_| length > 0.0) {
                        *shared = factors.cosine(query, row) * length / (length + model.doubt);
                    }
                }
                Bearing::Popular(genre) => {
                    *heard = popularity_in(*genre, entry) - 0.3 * sound.cosine(&bearings.skipped, row)
                }
            }
        }
        if let Some((_, query, listener_length)) = bearings.listener.as_ref().filter(|_| length > 0.0) {
            signals.taste = factors.cosine(query, row) * length * listener_length;
        }
        signals
    }

    /// Squaring lets a listener's few strong likings through, and leaves the rest of the list to the seed.
    fn conviction(&self) -> f32 {
        if self.taste < 0.0 { 0.0 } else { self.taste * self.taste }
    }
}

/// The mean and standard deviation of a signal over the candidates.
#[derive(Clone, Copy, Default)]
struct Spread {
    mean: f32,
    deviation: f32,
    inverse: f32,
}

impl Spread {
    fn of(values: impl Iterator<Item = f32>) -> Self {
        let known = values.filter(|value| value.is_finite()).map(f64::from);
        let (count, sum, squares) =
            known.fold((0.0, 0.0, 0.0), |sums, value| (sums.0 + 1.0, sums.1 + value, sums.2 + value * value));
        let mean = sum / f64::max(count, 1.0);
        let deviation = (squares / f64::max(count, 1.0) - mean * mean).max(0.0).sqrt() as f32;
        Self { mean: mean as f32, deviation, inverse: if deviation > 1e-6 { 1.0 / deviation } else { 0.0 } }
    }

    #[inline]
    fn standardise(self, value: f32) -> f32 {
        (value - self.mean) * self.inverse
    }
}

/// Which signal did most for a track.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    Audio,
    Colistened,
    Taste,
}

pub struct Fusion {
    textbook: bool,
    /// The mean cosine of the embeddings before they were centred.
    bunching: f32,
    audio: [Spread; MAX_SEEDS],
    colistened: [Spread; MAX_SEEDS],
    taste: Spread,
    heat: Spread,
    audio_share: f32,
    taste_weight: f32,
    popularity: f32,
    chance: f32,
    random_seed: u32,
    /// One standard deviation of the blend, in the units of a cosine, so that bonuses and MMR keep their meaning.
    unit: f32,
    /// The seed's valence and tempo.
    context: [Option<f32>; 2],
    targets: Vec<(Feature, f32)>,
}

impl Fusion {
    /// Fits the scale of each signal to these candidates.
    pub fn fit(session: &Session, view: &View, bearings: &Bearings, candidates: &[Signals]) -> Self {
        let request = &session.request;
        let textbook = request.preset == Preset::Textbook;
        // From -1, familiar, to 1, adventurous.
        let daring = 2.0 * request.adventure.unwrap_or(0.5) - 1.0;
        let taste_weight = match (&bearings.listener, view.model()) {
            (Some((listener, ..)), _) if textbook => TEXTBOOK_TASTE[listener.depth()],
            (Some((listener, ..)), Some(model)) => {
                model.taste_weight * TASTE_RISE[listener.depth()] * (1.0 - 0.6 * daring.max(0.0))
            }
            _ => 0.0,
        };
        let each = |signal: fn(&Signals) -> &[f32; MAX_SEEDS]| {
            let spread = |at: usize| Spread::of(candidates.iter().map(|signals| signal(signals)[at]));
            std::array::from_fn(|at| if at < bearings.list.len() { spread(at) } else { Spread::default() })
        };
        let audio: [Spread; MAX_SEEDS] = each(|signals| &signals.audio);
        let single = session.anchors.list.first().filter(|_| session.anchors.list.len() == 1);
        Self {
            textbook,
            bunching: view.index().centre.iter().map(|value| value * value).sum(),
            audio,
            colistened: each(|signals| &signals.colistened),
            taste: Spread::of(candidates.iter().map(Signals::conviction)),
            heat: Spread::of(candidates.iter().map(|signals| signals.heat)),
            audio_share: view.model().map_or(1.0, |model| model.audio_share),
            taste_weight,
            popularity: POPULARITY * f32::from(u8::from(taste_weight == 0.0)) - 0.8 * daring,
            chance: CHANCE * (f32::from(u8::from(request.random_seed != 0)) + 1.5 * daring.max(0.0)),
            random_seed: request.random_seed,
            unit: audio[0].deviation.max(0.02),
            context: single.map_or([None; 2], |anchor| anchor.context),
            targets: request.filters.targets(view.index().shape),
        }
    }

    /// The part of a track's score that depends on the bearing, and the signal that gave most of it.
    #[inline]
    pub fn likeness(&self, signals: &Signals, bearing: usize) -> (f32, Signal) {
        let bearing = bearing % MAX_SEEDS;
        if self.textbook {
            let audio = 1.0 - (1.0 - self.bunching) * (1.0 - signals.audio[bearing]);
            let taste = if signals.taste.is_nan() { audio } else { sigmoid(signals.taste) };
            return ((0.95 - self.taste_weight) * audio + self.taste_weight * taste, Signal::Audio);
        }
        // Audio stands in for any signal that a track lacks, so that it loses nothing by having no listens.
        let audio = self.audio[bearing].standardise(signals.audio[bearing]);
        let colistened = self.colistened[bearing].standardise(signals.colistened[bearing]);
        let taste = self.taste.standardise(signals.conviction());
        let seed_weight = 1.0 - self.taste_weight;
        let shares = [
            (audio, seed_weight * self.audio_share, Signal::Audio),
            (colistened, seed_weight * (1.0 - self.audio_share), Signal::Colistened),
            (taste, self.taste_weight, Signal::Taste),
        ];
        let (mut blend, mut leader) = (0.0, (0.0, Signal::Audio));
        for (value, weight, signal) in shares {
            let share = if value.is_nan() { (weight * audio, Signal::Audio) } else { (weight * value, signal) };
            blend += share.0;
            leader = if share.0 > leader.0 { share } else { leader };
        }
        (self.audio[bearing].mean + self.unit * blend, leader.1)
    }

    /// The rest of its score. `age` is in days, for a track released in the last 30.
    #[inline]
    pub fn bonus(&self, entry: &Entry, age: Option<u32>) -> f32 {
        // A feature that either side lacks earns what an ordinary gap would.
        let closeness = |seed: Option<f32>, feature, range: f32| {
            seed.map_or(0.0, |seed| 1.0 - entry.feature(feature).map_or(0.15, |value| (value - seed).abs() / range))
        };
        let context =
            closeness(self.context[0], Feature::Valence, 1.0) + closeness(self.context[1], Feature::Tempo, 200.0);
        let recency = age.map_or(0.0, |age| 1.0 - age as f32 / 30.0);
        let luck =
            (mix(u64::from(self.random_seed) << 32 | u64::from(entry.song().0)) >> 40) as f32 / (1 << 24) as f32 - 0.5;
        let mut deviations = self.chance * luck + TARGET_MISS * miss(&self.targets, entry);
        if !self.textbook {
            deviations += self.popularity * self.heat.standardise(entry.heat().into());
            deviations += if entry.is(Flags::VARIANT) { VARIANT } else { 0.0 };
        }
        BONUS * (context + recency) + self.unit * deviations
    }
}

/// How far a track is from the targets, in noticeable differences.
pub fn miss(targets: &[(Feature, f32)], entry: &Entry) -> f32 {
    let gap = |&(feature, target): &(Feature, f32)| {
        entry.feature(feature).map_or(2.0, |value| (value - target).abs() / feature.spread())
    };
    targets.iter().map(gap).sum()
}

/// The logistic function by arithmetic alone, since `exp` differs between platforms in its last digit.
fn sigmoid(x: f32) -> f32 {
    let small = -x.clamp(-16.0, 16.0) / 64.0;
    let exp = (0..6).fold(1.0 + small + small * small / 2.0, |power, _| power * power);
    1.0 / (1.0 + exp)
}
