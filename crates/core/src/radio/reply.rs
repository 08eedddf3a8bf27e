//! What a radio answers with.
//! The package's types and the OpenAPI document are generated from these.

use super::Degraded;
use crate::Track;
use serde::Serialize;

/// A track of a playlist.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct RadioTrack {
    /// What the catalog says of it.
    #[serde(flatten)]
    pub track: Track,
    /// Relevance, before diversity and the rules. It compares tracks of one batch only.
    pub score: f64,
    /// Why this track, in a few words of English.
    pub reason: String,
}

/// Where a batch was computed: on this device, in the Worker, or by or with the help of an origin.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[expect(
    missing_docs,
    reason = "comments on the variants would change the JSON Schema's shape"
)]
pub enum Source {
    Local,
    Edge,
    Origin,
}

/// One batch of a session.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Reply {
    /// In the order of play.
    pub tracks: Vec<RadioTrack>,
    /// Where the batch was computed.
    pub source: Source,
    /// What the batch had to do without, and the rules that it relaxed.
    pub degraded: Vec<Degraded>,
    /// The same for every batch of the session: 16 hexadecimal digits.
    pub session_id: String,
    /// Hand it back for the next batch.
    pub cursor: String,
}
