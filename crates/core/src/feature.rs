//! The numbers that describe a track, and their 16-bit codes for filtering.

use serde::ser::{Serialize, SerializeMap, Serializer};
use std::ops::RangeInclusive;

/// The order is part of the bundle format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Feature {
    Tempo,
    Energy,
    Valence,
    Danceability,
    Loudness,
    Acousticness,
    Instrumentalness,
    Liveness,
    Speechiness,
    Key,
    Mode,
    TimeSignature,
    DurationMs,
    Popularity,
    Year,
}

struct Spec {
    name: &'static str,
    low: i32,
    high: i32,
    /// The resolution of filters, in millionths.
    step: i32,
    /// A difference that a listener notices, which scales `target_` filters.
    spread: f32,
}

const fn spec(name: &'static str, low: i32, high: i32, step: i32, spread: f32) -> Spec {
    Spec {
        name,
        low,
        high,
        step,
        spread,
    }
}

const MILLION: i32 = 1_000_000;
const COUNT: usize = 15;
const SPECS: [Spec; COUNT] = [
    spec("tempo", 0, 320, 10_000, 15.0),
    spec("energy", 0, 1, 100, 0.15),
    spec("valence", 0, 1, 100, 0.15),
    spec("danceability", 0, 1, 100, 0.15),
    spec("loudness", -100, 20, 10_000, 3.0),
    spec("acousticness", 0, 1, 100, 0.15),
    spec("instrumentalness", 0, 1, 100, 0.15),
    spec("liveness", 0, 1, 100, 0.15),
    spec("speechiness", 0, 1, 100, 0.1),
    spec("key", 0, 11, MILLION, 1.0),
    spec("mode", 0, 1, MILLION, 0.5),
    spec("time_signature", 0, 32, MILLION, 0.5),
    spec("duration_ms", 0, 32_000_000, 1000 * MILLION, 45_000.0),
    spec("popularity", 0, 100, 10_000, 15.0),
    spec("year", 0, 9999, MILLION, 5.0),
];

impl Feature {
    #[rustfmt::skip]
    pub const ALL: [Self; COUNT] = [
        Self::Tempo, Self::Energy, Self::Valence, Self::Danceability, Self::Loudness, Self::Acousticness,
        Self::Instrumentalness, Self::Liveness, Self::Speechiness, Self::Key, Self::Mode, Self::TimeSignature,
        Self::DurationMs, Self::Popularity, Self::Year,
    ];
    /// The code of a value that the catalog does not give.
    pub(crate) const UNKNOWN: u16 = u16::MAX;

    fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|feature| feature.name() == name)
    }

    pub fn range(self) -> RangeInclusive<i32> {
        self.spec().low..=self.spec().high
    }

    pub fn allows(self, value: f64) -> bool {
        (f64::from(self.spec().low)..=f64::from(self.spec().high)).contains(&value)
    }

    pub(crate) fn spread(self) -> f32 {
        self.spec().spread
    }

    /// Even for a value on a step, odd for one between two steps, so that no bound admits a value beyond it.
    pub(crate) fn code(self, value: f64) -> u16 {
        let Spec {
            low, high, step, ..
        } = *self.spec();
        let above = millionths(value.max(low.into()).min(high.into()))
            - i64::from(low) * i64::from(MILLION);
        (above / i64::from(step) * 2 + i64::from(above % i64::from(step) != 0)) as u16
    }

    pub(crate) fn value(self, code: u16) -> Option<f32> {
        let Spec { low, step, .. } = *self.spec();
        (code != Self::UNKNOWN).then(|| low as f32 + f32::from(code) * (step as f32 / 2e6))
    }
}

fn millionths(value: f64) -> i64 {
    (value * 1e6 + 0.5).floor() as i64
}

/// A track's features, to six decimal places.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Features {
    known: u16,
    millionths: [i64; COUNT],
}

impl Features {
    pub fn get(&self, feature: Feature) -> Option<f64> {
        (self.known >> feature as u16 & 1 == 1)
            .then(|| self.millionths[feature as usize] as f64 / 1e6)
    }

    pub fn set(&mut self, feature: Feature, value: f64) {
        self.known |= 1 << feature as u16;
        self.millionths[feature as usize] = millionths(value);
    }

    pub fn iter(&self) -> impl Iterator<Item = (Feature, f64)> {
        Feature::ALL
            .into_iter()
            .filter_map(|feature| Some((feature, self.get(feature)?)))
    }

    /// One bit for each feature that is known, in the order of [`Feature::ALL`].
    pub fn known(&self) -> u16 {
        self.known
    }

    pub(crate) fn pack(&self) -> Vec<i64> {
        self.iter()
            .map(|(feature, _)| self.millionths[feature as usize])
            .collect()
    }

    pub(crate) fn unpack(known: u16, packed: &[i64]) -> Self {
        let mut millionths = [0; COUNT];
        let slots = millionths
            .iter_mut()
            .enumerate()
            .filter(|(at, _)| known >> at & 1 == 1);
        slots
            .zip(packed)
            .for_each(|((_, slot), &value)| *slot = value);
        Self { known, millionths }
    }
}

impl Serialize for Features {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (feature, value) in self.iter() {
            // Typed clients expect a key or a duration to be written as an integer.
            if feature as usize >= Feature::Key as usize && value.fract() == 0.0 {
                map.serialize_entry(feature.name(), &(value as i32))?;
            } else {
                map.serialize_entry(feature.name(), &value)?;
            }
        }
        map.end()
    }
}

#[cfg(feature = "schema")]
impl schemars::JsonSchema for Features {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Features".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let number =
            |feature: Feature| (feature.name(), schemars::json_schema!({ "type": "number" }));
        let properties = std::collections::BTreeMap::from(Feature::ALL.map(number));
        schemars::json_schema!({ "type": "object", "properties": properties })
    }
}
