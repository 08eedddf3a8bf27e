//! Plays, skips and thumbs, which the listener's ledger learns at once, and the origin keeps for
//! the next build.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use songradio_core::EventKind;

/// A play, skip, thumb or save. The listener's next batch learns from it, and so does the next
/// build.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Event {
    /// What the listener did.
    #[serde(rename = "type")]
    pub kind: EventKind,
    /// The track's id in the catalog.
    pub track_id: String,
    /// How much of a play was heard. All of it if left out.
    pub ms_played: Option<u32>,
    /// Unix time, in seconds. Now if left out or in the future.
    pub at: Option<u32>,
    /// Any text unique among this listener's events. An event sent again under the same id is
    /// stored once.
    pub id: Option<String>,
}
