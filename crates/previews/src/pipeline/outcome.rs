//! What became of an episode, as a pipeline reports it.

use crate::preview::Preview;

/// What became of one episode.
pub enum Outcome {
    /// It has a new preview.
    Made {
        /// The preview.
        preview: Preview,
        /// The id of its record, if it was kept.
        id: Option<String>,
    },
    /// Its content had a preview already.
    Seen {
        /// That preview.
        preview: Preview,
        /// The id of its record.
        id: String,
        /// The episode that this one is a copy of, unless it is the same one.
        original: Option<String>,
    },
    /// It has none, for this reason.
    Failed(String),
}

impl Outcome {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Made { .. } => "made",
            Self::Seen { .. } => "seen",
            Self::Failed(_) => "failed",
        }
    }

    pub(super) fn is_failure(&self) -> bool {
        matches!(self, Self::Failed(_))
    }
}

/// Reported each time that an episode is finished.
pub struct Event<'a> {
    /// Its file, or its feed and guid.
    pub name: &'a str,
    /// Empty if it has none.
    pub title: &'a str,
    /// What became of it.
    pub outcome: &'a Outcome,
    /// The run so far, with this episode.
    pub tally: Tally,
}

/// How many episodes have had each [`Outcome`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    /// They got a new preview.
    pub made: usize,
    /// They had one already.
    pub seen: usize,
    /// They have none.
    pub failed: usize,
    /// They wait, or are being done.
    pub backlog: usize,
}

impl Tally {
    pub(super) fn count(&mut self, outcome: &Outcome) {
        match outcome {
            Outcome::Made { .. } => self.made += 1,
            Outcome::Seen { .. } => self.seen += 1,
            Outcome::Failed(_) => self.failed += 1,
        }
        self.backlog -= 1;
    }
}
