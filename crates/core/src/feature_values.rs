//! One track's value for each feature.

use crate::feature::{Feature, millionths};
use serde::ser::{Serialize, SerializeMap, Serializer};

/// A track's features, to six decimal places. In JSON, each known one is a field.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Features {
    known: u16,
    millionths: [i64; Feature::ALL.len()],
}

impl Features {
    /// `None` if the catalog does not give it.
    pub fn get(&self, feature: Feature) -> Option<f64> {
        let is_known = self.known & feature.bit() != 0;
        is_known.then(|| self.millionths[feature as usize] as f64 / 1e6)
    }

    /// Rounds `value` and keeps it.
    /// The caller checks that [the feature allows it](Feature::allows).
    pub fn set(&mut self, feature: Feature, value: f64) {
        self.known |= feature.bit();
        self.millionths[feature as usize] = millionths(value);
    }

    /// The known features with their values, in the order of [`Feature::ALL`].
    pub fn iter(&self) -> impl Iterator<Item = (Feature, f64)> {
        Feature::ALL
            .into_iter()
            .filter_map(|feature| Some((feature, self.get(feature)?)))
    }

    /// One bit for each feature that is known, in the order of [`Feature::ALL`].
    pub fn known(&self) -> u16 {
        self.known
    }

    /// The known values alone, in millionths.
    pub(crate) fn pack(&self) -> Vec<i64> {
        self.iter()
            .map(|(feature, _)| self.millionths[feature as usize])
            .collect()
    }

    /// The inverse of [`Self::known`] and [`Self::pack`].
    pub(crate) fn unpack(known: u16, packed: &[i64]) -> Self {
        let mut millionths = [0; Feature::ALL.len()];
        let features = Feature::ALL
            .into_iter()
            .filter(|feature| known & feature.bit() != 0);
        for (feature, &value) in features.zip(packed) {
            millionths[feature as usize] = value;
        }
        Self { known, millionths }
    }
}

impl Serialize for Features {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (feature, value) in self.iter() {
            // Typed clients expect a key or a duration to be written as an integer.
            if feature.is_usually_whole() && value.fract() == 0.0 {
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
        let mut properties = std::collections::BTreeMap::new();
        for feature in Feature::ALL {
            properties.insert(feature.name(), schemars::json_schema!({ "type": "number" }));
        }
        schemars::json_schema!({ "type": "object", "properties": properties })
    }
}
