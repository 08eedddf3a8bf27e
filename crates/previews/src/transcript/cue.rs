//! What every format's reader gives.

/// Some words with their time. It may start or end in the middle of a sentence.
#[derive(Debug, Clone, PartialEq)]
pub struct Cue {
    pub start: f64,
    /// `None` where the format gives no end.
    pub end: Option<f64>,
    /// Set where a speaker is named. It holds until the next.
    pub speaker: Option<String>,
    pub text: String,
}
