//! The soft rules on the order of tracks.

use super::flow;
use super::{Degraded, Order, Preset};
use crate::bundle::{Entry, Index};
use crate::{ArtistKey, Feature, GenreKey};
use serde::{Deserialize, Serialize};

const TEMPO_RUN: u8 = 3;
/// Five BPM, with room for the rounding of two codes.
const SAME_TEMPO: f32 = 5.011;
const GENRE_RUN: u8 = 5;
const ENERGY_LEAP: f32 = 0.3;
const ARTIST_GAP: u8 = 3;
const ARTIST_CAP: usize = 4;
const CAP_WINDOW: u8 = 50;

/// The last track's tempo, and in a radio that flows, its place on the wheel of keys.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
enum Pace {
    #[default]
    Unknown,
    Tempo(f32),
    Flowing(Option<f32>, Option<u8>),
}

/// What the rules remember of the tracks played.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Trail {
    pace: Pace,
    tempo_run: u8,
    genre: Option<GenreKey>,
    genre_run: u8,
    energy: Option<f32>,
    /// Each credit in the cap's window, with how many tracks have played since.
    credits: Vec<(ArtistKey, u8)>,
    pub since_wildcard: u8,
}

impl Trail {
    pub fn new(order: Order) -> Self {
        Self { pace: if order == Order::Flow { Pace::Flowing(None, None) } else { Pace::Unknown }, ..Self::default() }
    }

    /// How long a step it would be to `entry`, in a radio that flows.
    #[inline]
    pub fn step(&self, entry: &Entry) -> f32 {
        if let Pace::Flowing(tempo, key) = self.pace { flow::step(tempo, key, self.energy, entry) } else { 0.0 }
    }

    pub fn push(&mut self, entry: &Entry, wildcard: bool) {
        let run = |length: u8, goes_on: bool| if goes_on { length.saturating_add(1) } else { 1 };
        self.tempo_run = run(self.tempo_run, self.same_tempo(entry));
        self.genre_run = run(self.genre_run, self.same_genre(entry));
        self.pace = match (self.pace, entry.feature(Feature::Tempo)) {
            (Pace::Flowing(..), tempo) => Pace::Flowing(tempo, flow::key_of(entry)),
            (_, tempo) => tempo.map_or(Pace::Unknown, Pace::Tempo),
        };
        (self.genre, self.energy) = (entry.genre(), entry.feature(Feature::Energy));
        self.credits.iter_mut().for_each(|credit| credit.1 = credit.1.saturating_add(1));
        self.credits.retain(|credit| credit.1 < CAP_WINDOW - 1);
        self.credits.extend(entry.artists().map(|artist| (artist, 0)));
        self.since_wildcard = if wildcard { 0 } else { self.since_wildcard.saturating_add(1) };
    }

    pub fn is_whole(&self) -> bool {
        self.credits.len() <= usize::from(CAP_WINDOW) * usize::from(u8::MAX)
    }

    fn same_tempo(&self, entry: &Entry) -> bool {
        let Pace::Tempo(last) = self.pace else { return false };
        entry.feature(Feature::Tempo).is_some_and(|next| (last - next).abs() <= SAME_TEMPO)
    }

    fn same_genre(&self, entry: &Entry) -> bool {
        self.genre.is_some() && self.genre == entry.genre()
    }

    /// The bits of [`Degraded`] for the rules that playing `entry` next would bend, of those in `rules`.
    pub fn bends(&self, entry: &Entry, rules: u32) -> u32 {
        (self.flow_bends(entry) | self.artist_bends(entry).0) & rules
    }

    /// Those of the rules on tempo, genre and energy.
    #[inline]
    pub fn flow_bends(&self, entry: &Entry) -> u32 {
        let leap = self
            .energy
            .zip(entry.feature(Feature::Energy))
            .is_some_and(|(last, next)| (last - next).abs() > ENERGY_LEAP);
        Degraded::TempoRun.bit(self.tempo_run >= TEMPO_RUN && self.same_tempo(entry))
            | Degraded::GenreRun.bit(self.genre_run >= GENRE_RUN && self.same_genre(entry))
            | Degraded::EnergyLeap.bit(leap)
    }

    /// Those of the rules on artists, and how often its most played artist has played within the cap's window.
    #[inline]
    pub fn artist_bends(&self, entry: &Entry) -> (u32, usize) {
        let (mut turns, mut since) = (0, u8::MAX);
        for artist in entry.artists() {
            let mut own = 0;
            for credit in &self.credits {
                if credit.0 == artist {
                    (own, since) = (own + 1, since.min(credit.1));
                }
            }
            turns = turns.max(own);
        }
        (Degraded::ArtistSpacing.bit(since < ARTIST_GAP) | Degraded::ArtistCap.bit(turns >= ARTIST_CAP), turns)
    }
}

/// The rules that apply, as bits of [`Degraded`].
pub fn in_force(preset: Preset, index: &Index) -> u32 {
    let ours = preset == Preset::Default;
    Degraded::TempoRun.bit(true)
        | Degraded::GenreRun.bit(index.varied_genres)
        | Degraded::EnergyLeap.bit(ours)
        | Degraded::ArtistSpacing.bit(ours && index.varied_artists)
        | Degraded::ArtistCap.bit(ours && index.varied_artists)
}
