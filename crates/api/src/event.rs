//! Plays, skips and thumbs, which the origin keeps for the next build.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// What a listener did with a track.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    /// Heard it, whole or for [`Event::ms_played`].
    Play,
    /// Moved on before it ended.
    Skip,
    /// Gave it a thumb up.
    Like,
    /// Gave it a thumb down.
    Dislike,
    /// Added it to their library.
    Save,
}

impl EventKind {
    const ALL: [Self; 5] = [
        Self::Play,
        Self::Skip,
        Self::Like,
        Self::Dislike,
        Self::Save,
    ];

    /// As JSON and the origin's database write it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Play => "play",
            Self::Skip => "skip",
            Self::Like => "like",
            Self::Dislike => "dislike",
            Self::Save => "save",
        }
    }
}

// A derived schema would be a `oneOf` of the documented variants, and clients expect an `enum`.
impl JsonSchema for EventKind {
    fn schema_name() -> Cow<'static, str> {
        "EventKind".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": Self::ALL.map(Self::name) })
    }
}

/// A play, skip, thumb or save, for the next build to learn from.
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
