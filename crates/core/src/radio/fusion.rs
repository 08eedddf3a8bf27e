//! One score from several signals: likeness to the seed by ear and by co-listening, taste, popularity and bonuses.

use super::bearings::{Bearing, Bearings};
use super::request::MAX_SEEDS;
use super::retrieve::popularity_in;
use super::{Preset, Session};
use crate::bundle::{Entry, Flags, Space};
use crate::{Feature, Spot, View, keys::mix, taste_near_seed};

const BONUS: f32 = 0.05;
/// The weight of taste at each step of history.
const TEXTBOOK_TASTE: [f32; 4] = [0.1, 0.3, 0.5, 0.7];
/// The same as a share of the model's own weight. Ours starts higher: a few plays already say much.
const TASTE_RISE: [f32; 4] = [0.5, 0.7, 0.85, 1.0];
/// These are in standard deviations of the blend.
const POPULARITY: f32 = 0.25;
const VARIANT: f32 = -0.3;
const TARGET_MISS: f32 = -2.0;
const VERDICTS: [f32; 2] = [0.8, -1.0];
const CHANCE: f32 = 1.0;

/// A track's raw signals. NaN marks one that it lacks.
#[derive(Clone, Copy)]
pub struct Signals {
    audio: [f32; MAX_SEEDS],
    colistened: [f32; MAX_SEEDS],
    taste: f32,
    /// Its likeness to what was liked, and to what was skipped.
    verdicts: [f32; 2],
    heat: f32,
}

impl Signals {
    /// Those of each of `spots`, which are measured together so that their loads overlap.
    pub fn measure(view: &View, bearings: &Bearings, spots: &[Spot]) -> Vec<Self> {
        let none = [f32::NAN; MAX_SEEDS];
        let mut all =
            vec![Self { audio: none, colistened: none, taste: f32::NAN, verdicts: [0.0; 2], heat: 0.0 }; spots.len()];
        let mut rest = &mut all[..];
        for spots in spots.chunk_by(|a, b| a.part() == b.part()) {
            let (part, own) = (view.part(spots[0]), rest.split_off_mut(..spots.len()).unwrap_or_default());
            let rows: Vec<u32> = spots.iter().map(|spot| spot.row()).collect();
            let mut cosines = vec![0.0; rows.len()];
            let mut each = |space, query, store: &dyn Fn(&mut Self, u32, f32)| {
                part.vectors(space).cosines(query, &rows, &mut cosines);
                own.iter_mut()
                    .zip(&rows)
                    .zip(&cosines)
                    .for_each(|((signals, &row), &cosine)| store(signals, row, cosine));
            };
            let if_factored = |row, value| if part.factor_length(row) > 0.0 { value } else { f32::NAN };
            for (at, bearing) in bearings.list.iter().enumerate().take(MAX_SEEDS) {
                match bearing {
                    Bearing::Near { audio, colistened, .. } => {
                        each(Space::Audio, audio, &|signals, _, cosine| signals.audio[at] = cosine);
                        if let Some(query) = colistened {
                            each(Space::Taste, query, &|signals, row, cosine| {
                                signals.colistened[at] = if_factored(row, cosine)
                            });
                        }
                    }
                    Bearing::Popular(_) => {}
                }
            }
            for (at, query) in bearings.verdicts.iter().enumerate().filter(|(_, query)| query.has_direction()) {
                each(Space::Audio, query, &|signals, _, cosine| signals.verdicts[at] = cosine);
            }
            if let Some((_, query, length)) = &bearings.listener {
                each(Space::Taste, query, &|signals, row, cosine| {
                    signals.taste = if_factored(row, cosine * part.factor_length(row) * length)
                });
            }
            for (signals, entry) in own.iter_mut().zip(rows.iter().map(|&row| part.entry(row))) {
                signals.heat = entry.heat().into();
                for (bearing, audio) in bearings.list.iter().zip(&mut signals.audio) {
                    if let Bearing::Popular(genre) = bearing {
                        *audio = popularity_in(*genre, &entry);
                    }
                }
            }
        }
        all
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
    verdicts: [Spread; 2],
    force: f32,
    audio_share: f32,
    taste_weight: f32,
    popularity: f32,
    chance: f32,
    random_seed: u32,
    /// One standard deviation of the blend, in the units of a cosine, so that bonuses and MMR keep their meaning.
    pub unit: f32,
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
        let colistened: [Spread; MAX_SEEDS] = each(|signals| &signals.colistened);
        let audio_share = view.model().filter(|_| colistened[0].inverse > 0.0).map_or(1.0, |model| model.audio_share);
        let single = session.anchors.list.first().filter(|_| session.anchors.list.len() == 1);
        Self {
            textbook,
            bunching: view.index().centre.iter().map(|value| value * value).sum(),
            audio,
            colistened,
            taste: Spread::of(candidates.iter().map(Signals::conviction)),
            heat: Spread::of(candidates.iter().map(|signals| signals.heat)),
            verdicts: [0, 1].map(|at| Spread::of(candidates.iter().map(|signals| signals.verdicts[at]))),
            force: session.course.force,
            audio_share,
            taste_weight,
            popularity: POPULARITY * f32::from(u8::from(taste_weight == 0.0)) - 0.8 * daring,
            chance: CHANCE * (f32::from(u8::from(request.random_seed != 0)) + 1.5 * daring.max(0.0)),
            random_seed: request.random_seed,
            // MMR hears only sound, so it gets less say where sound is a small share of the blend.
            unit: audio[0].deviation.max(0.02) / (audio_share * (1.0 - taste_weight)).max(0.05).sqrt(),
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
        let or_audio = |value: f32, signal| if value.is_nan() { (audio, Signal::Audio) } else { (value, signal) };
        let (colistened, taste) = (or_audio(colistened, Signal::Colistened), or_audio(taste, Signal::Taste));
        let (by_sound, by_listeners) = (self.audio_share * audio, (1.0 - self.audio_share) * colistened.0);
        let likeness = by_sound + by_listeners;
        let liking =
            self.taste_weight * if taste.1 == Signal::Taste { taste_near_seed(taste.0, likeness) } else { audio };
        let leader = match (1.0 - self.taste_weight) * likeness {
            seed if liking > 0.0 && liking > seed => taste.1,
            _ if by_listeners > by_sound => colistened.1,
            _ => Signal::Audio,
        };
        (self.audio[bearing].mean + self.unit * ((1.0 - self.taste_weight) * likeness + liking), leader)
    }

    /// The rest of its score. `age` is in days, for a track released in the last 30.
    #[inline]
    pub fn bonus(&self, signals: &Signals, entry: &Entry, age: Option<u32>) -> f32 {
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
            // Only likeness above the mean counts, or a track would gain just by being far from a skip, and the seed.
            for ((spread, likeness), weight) in self.verdicts.iter().zip(signals.verdicts).zip(VERDICTS) {
                let above = spread.standardise(likeness);
                deviations += if above > 0.0 { self.force * weight * above } else { 0.0 };
            }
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
