//! What planning gives: tracks by row, with why each was chosen.

use super::degraded::{Degraded, DegradedSet};
use crate::{RowRef, SongKey};

/// What gave a track most of its likeness to the seed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Leader {
    #[default]
    Audio,
    Colistening,
    /// Factors that are predicted and not learned from listens, or nothing that stands out.
    Other,
}

/// Why a track was chosen. `describe` puts it into words.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Seed,
    Destination,
    OnPath,
    NewRelease,
    Popular,
    /// Nothing like the seed was left. In a genre radio, it is of another genre.
    Unlike,
    Similar(Leader),
    /// The listener's liking gave more of its score than its likeness did.
    Taste,
    /// The same, for a track by an artist whom they like.
    OwnArtist,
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
        !self.was_requested() && !self.relaxed.contains(Degraded::History)
    }

    pub(crate) fn was_requested(&self) -> bool {
        matches!(self.reason, Reason::Seed | Reason::Destination)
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
