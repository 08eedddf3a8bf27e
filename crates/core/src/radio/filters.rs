//! Conditions on a track's features.

use crate::bundle::{Entry, Shape};
use crate::{Error, Feature, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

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
    /// The feature that a catalog needs for this mood.
    pub(super) fn feature(self) -> Option<Feature> {
        match self {
            Self::Any => None,
            Self::Energetic | Self::Calm => Some(Feature::Energy),
            Self::Happy | Self::Sad => Some(Feature::Valence),
        }
    }

    #[inline]
    pub(super) fn fits(self, entry: &Entry) -> bool {
        let Some(value) = self.feature().map(|feature| entry.feature(feature)) else { return true };
        // Codes are 0.00005 apart, so these bounds leave out exactly the round values.
        value.is_some_and(|value| match self {
            Self::Any => true,
            Self::Energetic => value > 0.70002,
            Self::Calm => value < 0.39998 && entry.feature(Feature::Tempo).is_none_or(|tempo| tempo < 109.998),
            Self::Happy => value > 0.60002,
            Self::Sad => value < 0.34998,
        })
    }
}

/// `min_`, `max_` and `target_` on any feature, such as `{"min_tempo": 120, "target_energy": 0.8}`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Filters(pub Vec<(String, f64)>);

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Min,
    Max,
    Target,
}

fn parse(name: &str) -> Option<(Bound, Feature)> {
    let bounds = [("min_", Bound::Min), ("max_", Bound::Max), ("target_", Bound::Target)];
    bounds.into_iter().find_map(|(prefix, bound)| Some((bound, Feature::named(name.strip_prefix(prefix)?)?)))
}

/// The codes that one feature may have.
pub(super) struct Span {
    feature: Feature,
    low: u16,
    high: u16,
}

impl Span {
    /// A track that lacks the feature is outside every span.
    #[inline]
    pub fn holds(&self, entry: &Entry) -> bool {
        (self.low..=self.high).contains(&entry.code(self.feature))
    }
}

impl Filters {
    fn parsed(&self) -> impl Iterator<Item = (Bound, Feature, f64)> {
        self.0.iter().filter_map(|(name, value)| parse(name).map(|(bound, feature)| (bound, feature, *value)))
    }

    pub(super) fn check(&self) -> Result<()> {
        let refuse = |message| Err(Error::Request(message));
        if self.0.len() > 3 * Feature::ALL.len() {
            return refuse("there are more filters than there are kinds of filter".into());
        }
        for (name, value) in &self.0 {
            let Some((bound, feature)) = parse(name) else {
                let features = Feature::ALL.iter().fold(String::new(), |list, feature| list + " " + feature.name());
                return refuse(format!(
                    "there is no filter '{name}': use min_, max_ or target_ with one of:{features}"
                ));
            };
            // A generous upper limit on tempo or length is harmless. One on a share is a mistake of scale.
            let generous =
                bound == Bound::Max && *value > 0.0 && matches!(feature, Feature::Tempo | Feature::DurationMs);
            if !feature.allows(*value) && !generous {
                return refuse(format!("{name} must be from {} to {}", feature.range().start(), feature.range().end()));
            }
            if bound == Bound::Min
                && self.parsed().any(|other| (other.0, other.1) == (Bound::Max, feature) && other.2 < *value)
            {
                return refuse(format!("{name} is above max_{}", feature.name()));
            }
        }
        Ok(())
    }

    /// Refuses a bound on a feature that no track has, since nothing could pass it.
    pub(super) fn check_against(&self, shape: Shape) -> Result<()> {
        match self.parsed().find(|&(bound, feature, _)| bound != Bound::Target && !shape.has(feature)) {
            Some((_, feature, _)) => {
                Err(Error::Request(format!("this catalog has no {} to filter by", feature.name())))
            }
            None => Ok(()),
        }
    }

    /// A bound between two steps is rounded inwards.
    pub(super) fn spans(&self) -> Vec<Span> {
        let span = |(bound, feature, value): (Bound, Feature, f64)| match bound {
            Bound::Min => {
                Some(Span { feature, low: feature.code(value).next_multiple_of(2), high: Feature::UNKNOWN - 1 })
            }
            Bound::Max => Some(Span { feature, low: 0, high: feature.code(value) & !1 }),
            Bound::Target => None,
        };
        self.parsed().filter_map(span).collect()
    }

    pub(super) fn targets(&self, shape: Shape) -> Vec<(Feature, f32)> {
        let targets = self.parsed().filter(|&(bound, feature, _)| bound == Bound::Target && shape.has(feature));
        targets.map(|(_, feature, value)| (feature, value as f32)).collect()
    }
}

impl Serialize for Filters {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de> Deserialize<'de> for Filters {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> de::Visitor<'de> for Filters {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("an object of filters and numbers")
    }

    fn visit_map<A: de::MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<Self, A::Error> {
        while let Some(filter) = map.next_entry()? {
            self.0.push(filter);
        }
        Ok(self)
    }
}

#[cfg(feature = "schema")]
impl schemars::JsonSchema for Filters {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Filters".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let mut properties = std::collections::BTreeMap::new();
        for feature in Feature::ALL {
            let (low, high) = feature.range().into_inner();
            for prefix in ["min", "max", "target"] {
                let number = schemars::json_schema!({ "type": "number", "minimum": low, "maximum": high });
                properties.insert(format!("{prefix}_{}", feature.name()), number);
            }
        }
        schemars::json_schema!({ "type": "object", "properties": properties, "additionalProperties": false })
    }
}
