//! What planning gives: tracks by row, with why each was chosen.

use super::degraded::{Degraded, DegradedSet};
use crate::{RowRef, SongKey};

/// The signal that gave a track most of its score.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signal {
    Audio,
    Colistening,
    Taste,
}

/// Why a track was chosen. `describe` puts it into words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Seed,
    Destination,
    OnPath,
    NewRelease,
    Popular,
    /// In a genre radio, a track of another genre.
    OtherGenre,
    Similar(Signal),
}

/// One track of a [`Batch`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pick {
    /// Its row in the view that the batch was planned on.
    pub row_ref: RowRef,
    /// The song that it is a version of.
    pub song: SongKey,
    /// Its relevance, before diversity and the rules.
    pub score: f32,
    pub(super) reason: Reason,
    /// The position of the seed that its reason names.
    pub(super) seed: usize,
    /// The rules that were relaxed for it.
    pub(super) relaxed: DegradedSet,
}

impl Pick {
    /// Whether it was chosen as a song not heard lately, and not asked for or knowingly repeated.
    pub(crate) fn was_chosen_as_unheard(&self) -> bool {
        let was_requested = matches!(self.reason, Reason::Seed | Reason::Destination);
        !was_requested && !self.relaxed.contains(Degraded::History)
    }
}

/// Tracks that a session would play next.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    /// In the order of play.
    pub picks: Vec<Pick>,
    /// What it had to do without, and the rules that it relaxed.
    pub degraded: Vec<Degraded>,
}
