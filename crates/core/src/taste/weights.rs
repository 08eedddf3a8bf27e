//! The signals that a radio weighs, and the weights that a build learns for them.

use serde::{Deserialize, Serialize};

/// One thing that is measured of a track, for one seed and one listener.
///
/// The order is part of the bundle format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    /// The cosine of its audio embedding and the seed's.
    Audio,
    /// The cosine of its factors and the seed's.
    Colistening,
    /// 1 if the seed's artist is credited on it.
    SeedArtist,
    /// The decades between its release and the seed's, up to two.
    EraGap,
    /// The root of the dot product of its factors and the listener's, or 0 if that is negative.
    Taste,
    /// The cosine of its factors and the listener's.
    TasteDirection,
    /// 1 if the listener likes a track by one of its artists.
    OwnArtist,
    /// Grows slowly with the number of such tracks.
    OwnArtistTracks,
    /// Its rank by plays, from 0 for the least played to 1.
    Popularity,
    /// 1 if nobody has played it, so that its factors are predicted.
    Unplayed,
}

impl Signal {
    /// How many signals there are.
    pub const COUNT: usize = Self::Unplayed as usize + 1;
    /// Every signal, in the format's order.
    pub const ALL: [Self; Self::COUNT] = [
        Self::Audio,
        Self::Colistening,
        Self::SeedArtist,
        Self::EraGap,
        Self::Taste,
        Self::TasteDirection,
        Self::OwnArtist,
        Self::OwnArtistTracks,
        Self::Popularity,
        Self::Unplayed,
    ];

    /// What reports call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Audio => "sound",
            Self::Colistening => "co-listening",
            Self::SeedArtist => "seed's artist",
            Self::EraGap => "era gap",
            Self::Taste => "taste",
            Self::TasteDirection => "taste's direction",
            Self::OwnArtist => "own artist",
            Self::OwnArtistTracks => "own artist's tracks",
            Self::Popularity => "popularity",
            Self::Unplayed => "unplayed",
        }
    }
}

/// A number for each [`Signal`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct PerSignal(pub [f32; Signal::COUNT]);

impl std::ops::Index<Signal> for PerSignal {
    type Output = f32;

    #[inline]
    fn index(&self, signal: Signal) -> &f32 {
        &self.0[signal as usize]
    }
}

impl std::ops::IndexMut<Signal> for PerSignal {
    #[inline]
    fn index_mut(&mut self, signal: Signal) -> &mut f32 {
        &mut self.0[signal as usize]
    }
}

impl PerSignal {
    /// The sum of the products.
    #[inline]
    pub fn dot(&self, other: &Self) -> f32 {
        self.0.iter().zip(&other.0).map(|(a, b)| a * b).sum()
    }
}

/// How a catalog's radio weighs its signals.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    /// Audio's share of similarity to the seed. Co-listening has the rest.
    pub audio_share: f32,
    /// What a track by the seed's artist adds to that similarity, in standard deviations.
    pub seed_artist: f32,
    /// What each decade from the seed adds to it, in standard deviations.
    pub era_gap: f32,
    /// Each signal's part in the logarithm of the odds that the listener would play a track.
    pub liking: PerSignal,
}

impl Weights {
    /// For a catalog with too few listeners to learn from.
    pub const DEFAULT: Self = Self {
        audio_share: 0.7,
        seed_artist: 2.5,
        era_gap: -0.6,
        liking: PerSignal([0.3, 0.4, 0.0, 0.0, 4.0, 2.0, 1.0, 0.2, 1.2, 1.2]),
    };

    pub(crate) fn are_finite(&self) -> bool {
        let own = [self.audio_share, self.seed_artist, self.era_gap];
        own.iter().chain(&self.liking.0).all(|own| own.is_finite())
    }
}
