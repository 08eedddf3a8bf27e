use serde::{Deserialize, Serialize};

/// Something that a batch had to do without, or a soft rule that it had to bend.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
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
    /// The soft rules come first, in the order in which they bend.
    #[rustfmt::skip]
    const ALL: [Self; 18] = [
        Self::TempoRun, Self::GenreRun, Self::EnergyLeap, Self::WildcardRate, Self::ArtistSpacing, Self::ArtistCap,
        Self::Mood, Self::History, Self::Short, Self::UnknownSeed, Self::NoEmbedding, Self::NoFactors,
        Self::NoExplicitData, Self::PartialCatalog, Self::NoHistory, Self::UnconfirmedHistory, Self::NoStore,
        Self::NoOrigin,
    ];

    /// As JSON writes it.
    pub fn name(self) -> &'static str {
        const NAMES: &str = "tempo_run genre_run energy_leap wildcard_rate artist_spacing artist_cap mood history short \
            unknown_seed no_embedding no_factors no_explicit_data partial_catalog no_history unconfirmed_history no_store \
            no_origin";
        NAMES.split_ascii_whitespace().nth(self as usize).unwrap_or("")
    }

    /// This reason's bit in a set of them, if it `applies`.
    pub(super) const fn bit(self, applies: bool) -> u32 {
        (applies as u32) << self as u32
    }

    pub(super) fn list(bits: u32) -> Vec<Self> {
        Self::ALL.into_iter().filter(|reason| bits & reason.bit(true) != 0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde::de::value::{Error, StrDeserializer};

    #[test]
    fn each_name_is_the_one_in_json() {
        for reason in Degraded::ALL {
            assert_eq!(Degraded::deserialize(StrDeserializer::<Error>::new(reason.name())), Ok(reason));
        }
    }
}
