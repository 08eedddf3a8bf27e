//! What an evaluation finds. These types are also its JSON.

use serde::Serialize;

/// Each measure's name and then its meaning, in the order of [`Scores::values`].
pub const MEASURES: [(&str, &str); 6] = [
    (
        "NDCG",
        "How early the listener's hidden songs come, from 0 to 1.",
    ),
    ("Recall", "The share of the hidden songs that are played."),
    ("Coverage", "The share of the catalog played to anyone."),
    (
        "Diversity",
        "The mean distance in sound between two tracks of one list.",
    ),
    (
        "Long tail",
        "The share of tracks from outside the fifth of the catalog with the most listeners.",
    ),
    (
        "Drift",
        "The mean distance in sound from the seed. Lower is truer to it.",
    ),
];

/// How the radio and each baseline scored.
#[derive(Debug, Serialize)]
pub struct Evaluation {
    /// Which of each listener's tracks were hidden: "time" for the latest, or "random".
    pub split: &'static str,
    /// The size of the catalog.
    pub tracks: usize,
    /// Our own radio first, then the baselines.
    pub radios: Vec<RadioScores>,
    /// The same, where every listen of a fifth of the tracks was hidden, and those were sought.
    /// It is empty if no tested listener played any of those.
    pub cold: Vec<RadioScores>,
    /// What each signal adds to our radio.
    pub signals: Vec<SignalGain>,
}

/// The radio's NDCG with a signal, less its NDCG without.
#[derive(Debug, Serialize)]
pub struct SignalGain {
    /// Its name, such as "listener's artists".
    pub signal: &'static str,
    /// On hidden listens.
    pub ndcg: f64,
    /// On cold tracks.
    pub cold_ndcg: f64,
}

/// How one radio scored.
#[derive(Debug, Serialize)]
pub struct RadioScores {
    /// Its name, such as "songradio" or "most played".
    pub radio: &'static str,
    /// Over all tested listeners.
    #[serde(flatten)]
    pub all: Scores,
    /// By the length of listeners' histories, without the groups that are empty.
    pub by_depth: Vec<DepthScores>,
    /// The mean distance from the seed at each position in the list.
    pub drift_by_position: Vec<f64>,
}

/// How one radio scored for the listeners with histories of some length.
#[derive(Debug, Serialize)]
pub struct DepthScores {
    /// How many tracks they are known to have played, such as "10 to 29".
    pub known_tracks: &'static str,
    /// Over those listeners alone.
    #[serde(flatten)]
    pub scores: Scores,
}

/// The measures, over the first 50 tracks of each list that its listener did not know.
#[derive(Debug, Clone, Serialize)]
pub struct Scores {
    /// How many lists were scored, at one for each listener.
    pub listeners: usize,
    /// How early the hidden songs come, from 0 to 1.
    pub ndcg: f64,
    /// The share of the hidden songs that are played.
    pub recall: f64,
    /// The share of the catalog played to anyone.
    pub coverage: f64,
    /// The mean cosine distance, in audio space, between two tracks of one list.
    pub diversity: f64,
    /// The share of tracks from outside the fifth of the catalog with the most listeners.
    pub long_tail: f64,
    /// The mean cosine distance, in audio space, from the seed.
    pub drift: f64,
}

impl Scores {
    /// The measures in the order of [`MEASURES`].
    pub fn values(&self) -> [f64; 6] {
        [
            self.ndcg,
            self.recall,
            self.coverage,
            self.diversity,
            self.long_tail,
            self.drift,
        ]
    }
}
