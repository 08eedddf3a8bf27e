//! The parts of an episode that a preview should keep out of.

/// The longest time without speech that still counts as a pause, in seconds.
pub const LONGEST_PAUSE: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SegmentKind {
    Sponsor,
    Opening,
    SignOff,
    Greeting,
    Music,
    Silence,
}

impl SegmentKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sponsor => "a sponsor read",
            Self::Opening => "the opening",
            Self::SignOff => "the sign-off",
            Self::Greeting => "a greeting or a farewell",
            Self::Music => "music",
            Self::Silence => "silence",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    pub kind: SegmentKind,
    /// Otherwise it is a margin, which is given up first when an episode has no clear minute.
    pub sure: bool,
}

impl Segment {
    /// The seconds that it shares with the time from `start` to `end`.
    pub fn overlap(&self, start: f64, end: f64) -> f64 {
        (self.end.min(end) - self.start.max(start)).max(0.0)
    }
}
