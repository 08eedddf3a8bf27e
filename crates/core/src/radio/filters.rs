//! A request's conditions on tracks' features.

use crate::bundle::{Entry, Shape};
use crate::{Error, Feature, RequestError, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// In noticeable differences: how far from a target a track counts as, if it lacks the feature.
const UNKNOWN_DISTANCE: f32 = 2.0;

/// `min_`, `max_` and `target_` on any feature, such as `{"min_tempo": 120, "target_energy": 0.8}`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Filters(pub Vec<(String, f64)>);

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Min,
    Max,
    Target,
}

/// One filter, understood.
#[derive(Clone, Copy)]
struct Condition {
    bound: Bound,
    feature: Feature,
    value: f64,
}

impl Condition {
    fn parse(name: &str, value: f64) -> Option<Self> {
        let (prefix, feature) = name.split_once('_')?;
        let bound = match prefix {
            "min" => Bound::Min,
            "max" => Bound::Max,
            "target" => Bound::Target,
            _ => return None,
        };
        Some(Self {
            bound,
            feature: Feature::named(feature)?,
            value,
        })
    }

    /// A generous upper limit on tempo or length is harmless. One on a share is a mistake of scale.
    fn is_in_range(self) -> bool {
        let is_unbounded = matches!(self.feature, Feature::Tempo | Feature::DurationMs);
        let is_generous = is_unbounded && self.bound == Bound::Max && self.value > 0.0;
        is_generous || self.feature.allows(self.value)
    }

    fn is_minimum_above(self, other: Self) -> bool {
        self.bound == Bound::Min
            && other.bound == Bound::Max
            && self.feature == other.feature
            && self.value > other.value
    }

    /// A bound between two steps is rounded inwards. Even codes lie on a step.
    fn range(self) -> Option<CodeRange> {
        let Self {
            bound,
            feature,
            value,
        } = self;
        let code = feature.code(value);
        match bound {
            Bound::Min => Some(CodeRange {
                feature,
                low: code.next_multiple_of(2),
                high: Feature::UNKNOWN - 1,
            }),
            Bound::Max => Some(CodeRange {
                feature,
                low: 0,
                high: code - code % 2,
            }),
            Bound::Target => None,
        }
    }
}

/// The codes that one feature may have.
pub(super) struct CodeRange {
    feature: Feature,
    low: u16,
    high: u16,
}

impl CodeRange {
    /// A track that lacks the feature is outside every range.
    #[inline]
    pub fn contains(&self, entry: &Entry) -> bool {
        (self.low..=self.high).contains(&entry.code(self.feature))
    }
}

impl Filters {
    fn conditions(&self) -> impl Iterator<Item = Condition> {
        self.0
            .iter()
            .filter_map(|(name, value)| Condition::parse(name, *value))
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.0.len() > 3 * Feature::ALL.len() {
            return Err(Error::invalid(
                "there are more filters than there are kinds of filter",
            ));
        }
        for (name, value) in &self.0 {
            let name = name.clone();
            let Some(condition) = Condition::parse(&name, *value) else {
                return Err(RequestError::UnknownFilter { name }.into());
            };
            let feature = condition.feature;
            if !condition.is_in_range() {
                return Err(RequestError::FilterOutOfRange { name, feature }.into());
            }
            if self
                .conditions()
                .any(|other| condition.is_minimum_above(other))
            {
                return Err(RequestError::MinimumAboveMaximum(feature).into());
            }
        }
        Ok(())
    }

    /// Refuses a bound on a feature that no track has, since nothing could pass it.
    pub(super) fn check_against(&self, shape: Shape) -> Result<()> {
        for Condition { bound, feature, .. } in self.conditions() {
            if bound != Bound::Target && !shape.has(feature) {
                return Err(RequestError::NoSuchFeature(feature).into());
            }
        }
        Ok(())
    }

    /// The `min_` and `max_` filters.
    pub(super) fn ranges(&self) -> Vec<CodeRange> {
        self.conditions().filter_map(Condition::range).collect()
    }

    /// The `target_` filters on features that the catalog has.
    pub(super) fn targets(&self, shape: Shape) -> Vec<(Feature, f32)> {
        self.conditions()
            .filter(|condition| condition.bound == Bound::Target && shape.has(condition.feature))
            .map(|condition| (condition.feature, condition.value as f32))
            .collect()
    }
}

/// How far a track is from all the targets together, in differences that a listener notices.
pub(super) fn distance_to_targets(targets: &[(Feature, f32)], entry: &Entry) -> f32 {
    let distance = |&(feature, target): &(Feature, f32)| match entry.feature(feature) {
        Some(value) => (value - target).abs() / feature.noticeable_difference(),
        None => UNKNOWN_DISTANCE,
    };
    targets.iter().map(distance).sum()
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

    fn visit_map<A: de::MapAccess<'de>>(
        mut self,
        mut map: A,
    ) -> std::result::Result<Self, A::Error> {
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
                let number = schemars::json_schema!({
                    "type": "number",
                    "minimum": low,
                    "maximum": high,
                });
                properties.insert(format!("{prefix}_{}", feature.name()), number);
            }
        }
        schemars::json_schema!({
            "type": "object",
            "properties": properties,
            "additionalProperties": false,
        })
    }
}
