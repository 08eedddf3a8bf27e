use serde::{Deserialize, Serialize};
use std::ops::{BitAnd, BitOr};

// The soft rules come first, from `TempoRun` to `History`. The earlier a rule stands, the sooner it
// is relaxed. The variants have no doc comments, since those would change the JSON Schema's shape.

/// Something that a batch had to do without, or a soft rule that it had to relax.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[expect(
    missing_docs,
    reason = "docs/radio.md defines each, under its name in JSON"
)]
pub enum Degraded {
    TempoRun,
    GenreRun,
    EnergyLeap,
    WildcardRate,
    ArtistSpacing,
    ArtistCap,
    Mood,
    History,
    Short,
    UnknownSeed,
    NoEmbedding,
    NoFactors,
    NoExplicitData,
    PartialCatalog,
    NoHistory,
    UnconfirmedHistory,
    NoStore,
    NoOrigin,
}

impl Degraded {
    /// Every variant with its name in JSON, in the order above.
    const NAMED: [(Self, &str); Self::NoOrigin as usize + 1] = [
        (Self::TempoRun, "tempo_run"),
        (Self::GenreRun, "genre_run"),
        (Self::EnergyLeap, "energy_leap"),
        (Self::WildcardRate, "wildcard_rate"),
        (Self::ArtistSpacing, "artist_spacing"),
        (Self::ArtistCap, "artist_cap"),
        (Self::Mood, "mood"),
        (Self::History, "history"),
        (Self::Short, "short"),
        (Self::UnknownSeed, "unknown_seed"),
        (Self::NoEmbedding, "no_embedding"),
        (Self::NoFactors, "no_factors"),
        (Self::NoExplicitData, "no_explicit_data"),
        (Self::PartialCatalog, "partial_catalog"),
        (Self::NoHistory, "no_history"),
        (Self::UnconfirmedHistory, "unconfirmed_history"),
        (Self::NoStore, "no_store"),
        (Self::NoOrigin, "no_origin"),
    ];

    /// As JSON writes it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].1
    }

    /// The set of this reason alone if it `applies`, and else the empty set.
    #[inline]
    pub(super) const fn when(self, applies: bool) -> DegradedSet {
        DegradedSet((applies as u32) << self as u32)
    }
}

/// A set of [`Degraded`] reasons, with one bit for each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct DegradedSet(pub u32);

impl DegradedSet {
    pub const EMPTY: Self = Self(0);

    #[inline]
    pub fn is_empty(self) -> bool {
        self == Self::EMPTY
    }

    #[inline]
    pub fn contains(self, reason: Degraded) -> bool {
        !(self & reason.when(true)).is_empty()
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn to_vec(self) -> Vec<Degraded> {
        let all = Degraded::NAMED.iter().map(|&(reason, _)| reason);
        all.filter(|&reason| self.contains(reason)).collect()
    }
}

impl BitOr for DegradedSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for DegradedSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde::de::value::{Error, StrDeserializer};

    #[test]
    fn each_name_is_the_one_in_json() {
        for (reason, _) in Degraded::NAMED {
            let json = StrDeserializer::<Error>::new(reason.name());
            assert_eq!(Degraded::deserialize(json), Ok(reason));
        }
    }
}
