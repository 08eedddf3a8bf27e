//! The ordering rules: soft rules on which track may follow the ones before it.
//!
//! To add a rule:
//!
//! 1. Give it a variant of [`Degraded`], and a name in the list below that enum. Its position says
//!    how soon it is relaxed. The API's schema and the package's types follow by themselves.
//! 2. Test for it in [`RecentTracks::sequence_rules_broken_by`]. [`Entry::feature`] gives a track's
//!    tempo, year and other numbers.
//! 3. Say in [`in_force`] when it applies.
//! 4. If it must remember more of earlier tracks, add a field to [`RecentTracks`] and set it in
//!    [`RecentTracks::push`]. Cursors store that type, so raise the session's `Record::VERSION`,
//!    and override its `from_bytes` to read the earlier version too.
//! 5. Describe it in `docs/radio.md`, label it in `web/src/views/diagnostics.tsx`, and test it in
//!    `crates/builder/tests/builder/rules.rs`.

use super::degraded::{Degraded, DegradedSet};
use super::flow;
use super::{Order, Preset};
use crate::bundle::{Entry, Index};
use crate::{ArtistKey, Feature, GenreKey};
use serde::{Deserialize, Serialize};

/// The most tracks in a row that each have the tempo of the one before.
const MAX_TEMPO_RUN: u8 = 3;
/// Five BPM, with room for the rounding of two codes.
const SAME_TEMPO: f32 = 5.011;
/// The most tracks in a row of one genre.
const MAX_GENRE_RUN: u8 = 5;
/// The greatest change of energy from one track to the next.
const MAX_ENERGY_LEAP: f32 = 0.3;
/// The fewest other tracks between two by one artist.
const ARTIST_SPACING: u8 = 3;
/// The most tracks by one artist among [`ARTIST_WINDOW`].
const ARTIST_CAP: usize = 4;
const ARTIST_WINDOW: u8 = 50;

/// The rules that apply. A rule on genres or artists does not where a catalog has too few of them.
pub fn in_force(preset: Preset, index: &Index) -> DegradedSet {
    let is_default = preset == Preset::Default;
    Degraded::TempoRun.when(true)
        | Degraded::GenreRun.when(index.varied_genres)
        | Degraded::EnergyLeap.when(is_default)
        | Degraded::ArtistSpacing.when(is_default && index.varied_artists)
        | Degraded::ArtistCap.when(is_default && index.varied_artists)
}

/// The last track's tempo. Version 1 of the cursor also stores the session's [`Order`] in it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum LastTempo {
    /// In the `varied` order, no tempo.
    #[default]
    Unknown,
    /// In the `varied` order.
    Known(f32),
    /// In the `flow` order, which also needs the last key.
    Flow {
        tempo: Option<f32>,
        key: Option<flow::Key>,
    },
}

/// An artist of a recent track.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
struct Credit {
    artist: ArtistKey,
    tracks_since: u8,
}

/// What the rules remember of the tracks played.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct RecentTracks {
    tempo: LastTempo,
    tempo_run: u8,
    genre: Option<GenreKey>,
    genre_run: u8,
    energy: Option<f32>,
    /// Those within [`ARTIST_WINDOW`].
    credits: Vec<Credit>,
    pub since_wildcard: u8,
}

impl RecentTracks {
    pub fn new(order: Order) -> Self {
        let tempo = match order {
            Order::Varied => LastTempo::Unknown,
            Order::Flow => LastTempo::Flow {
                tempo: None,
                key: None,
            },
        };
        Self {
            tempo,
            ..Self::default()
        }
    }

    /// Remembers a track as played.
    pub fn push(&mut self, entry: &Entry, is_wildcard: bool) {
        let run = |length: u8, continues: bool| {
            if continues {
                length.saturating_add(1)
            } else {
                1
            }
        };
        self.tempo_run = run(self.tempo_run, self.has_same_tempo(entry));
        self.genre_run = run(self.genre_run, self.has_same_genre(entry));

        let tempo = entry.feature(Feature::Tempo);
        self.tempo = match self.tempo {
            LastTempo::Flow { .. } => LastTempo::Flow {
                tempo,
                key: flow::Key::of(entry),
            },
            _ => tempo.map_or(LastTempo::Unknown, LastTempo::Known),
        };
        self.genre = entry.genre();
        self.energy = entry.feature(Feature::Energy);

        for credit in &mut self.credits {
            credit.tracks_since = credit.tracks_since.saturating_add(1);
        }
        self.credits
            .retain(|credit| credit.tracks_since < ARTIST_WINDOW - 1);
        self.credits.extend(entry.artists().map(|artist| Credit {
            artist,
            tracks_since: 0,
        }));
        self.since_wildcard = if is_wildcard {
            0
        } else {
            self.since_wildcard.saturating_add(1)
        };
    }

    /// Every rule that playing `entry` next would break, whether it is in force or not.
    pub fn broken_by(&self, entry: &Entry) -> DegradedSet {
        self.sequence_rules_broken_by(entry) | self.artist_plays(entry).broken_rules()
    }

    /// Those of them that are not about artists. It runs for most candidates at every position.
    #[inline]
    pub fn sequence_rules_broken_by(&self, entry: &Entry) -> DegradedSet {
        let energies = self.energy.zip(entry.feature(Feature::Energy));
        let energy_leaps =
            energies.is_some_and(|(last, next)| (last - next).abs() > MAX_ENERGY_LEAP);
        Degraded::TempoRun.when(self.tempo_run >= MAX_TEMPO_RUN && self.has_same_tempo(entry))
            | Degraded::GenreRun.when(self.genre_run >= MAX_GENRE_RUN && self.has_same_genre(entry))
            | Degraded::EnergyLeap.when(energy_leaps)
    }

    /// How often and how lately the artists of `entry` have played.
    #[inline]
    pub fn artist_plays(&self, entry: &Entry) -> ArtistPlays {
        let mut plays = ArtistPlays {
            in_window: 0,
            tracks_since: u8::MAX,
        };
        for artist in entry.artists() {
            let mut count = 0;
            for credit in &self.credits {
                if credit.artist == artist {
                    count += 1;
                    plays.tracks_since = plays.tracks_since.min(credit.tracks_since);
                }
            }
            plays.in_window = plays.in_window.max(count);
        }
        plays
    }

    /// In the `flow` order, how far `entry` is from the last track for a mix. Otherwise zero.
    #[inline]
    pub fn transition_steps(&self, entry: &Entry) -> f32 {
        match self.tempo {
            LastTempo::Flow { tempo, key } => flow::steps(tempo, key, self.energy, entry),
            _ => 0.0,
        }
    }

    pub fn is_within_limits(&self) -> bool {
        self.credits.len() <= usize::from(ARTIST_WINDOW) * usize::from(u8::MAX)
    }

    /// Never in the `flow` order, where a steady tempo is the aim.
    fn has_same_tempo(&self, entry: &Entry) -> bool {
        let LastTempo::Known(last) = self.tempo else {
            return false;
        };
        entry
            .feature(Feature::Tempo)
            .is_some_and(|next| (last - next).abs() <= SAME_TEMPO)
    }

    fn has_same_genre(&self, entry: &Entry) -> bool {
        self.genre.is_some() && self.genre == entry.genre()
    }
}

/// The recent plays of a track's artists.
#[derive(Clone, Copy)]
pub struct ArtistPlays {
    /// How many tracks within [`ARTIST_WINDOW`] are by the most played of them.
    pub in_window: usize,
    /// How many tracks have played since the last by any of them.
    tracks_since: u8,
}

impl ArtistPlays {
    #[inline]
    pub fn broken_rules(self) -> DegradedSet {
        Degraded::ArtistSpacing.when(self.tracks_since < ARTIST_SPACING)
            | Degraded::ArtistCap.when(self.in_window >= ARTIST_CAP)
    }
}
