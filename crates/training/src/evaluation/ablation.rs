//! The radio without one signal, by which an evaluation shows what that signal adds.

use songradio_core::{Signal, Weights};

/// One signal, or two that say the same, to take out of the scores. Searches still use it.
#[derive(Clone, Copy)]
pub struct Ablation {
    /// What a report calls it.
    pub name: &'static str,
    signals: &'static [Signal],
}

impl Ablation {
    /// Between them, they hold every signal.
    pub const ALL: [Self; 8] = [
        Self::new("sound", &[Signal::Audio]),
        Self::new("co-listening", &[Signal::Colistening]),
        Self::new("seed's artist", &[Signal::SeedArtist]),
        Self::new("era", &[Signal::EraGap]),
        Self::new(
            "listener's factors",
            &[Signal::Taste, Signal::TasteDirection],
        ),
        Self::new(
            "listener's artists",
            &[Signal::OwnArtist, Signal::OwnArtistTracks],
        ),
        Self::new("popularity", &[Signal::Popularity]),
        Self::new("being unplayed", &[Signal::Unplayed]),
    ];

    const fn new(name: &'static str, signals: &'static [Signal]) -> Self {
        Self { name, signals }
    }

    /// `weights` without it. The others stay as they were learned.
    pub fn apply(self, mut weights: Weights) -> Weights {
        for &signal in self.signals {
            weights.liking[signal] = 0.0;
            match signal {
                Signal::Audio => weights.audio_share = 0.0,
                Signal::Colistening => weights.audio_share = 1.0,
                Signal::SeedArtist => weights.seed_artist = 0.0,
                Signal::EraGap => weights.era_gap = 0.0,
                _ => {}
            }
        }
        weights
    }
}
