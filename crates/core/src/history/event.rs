//! What a listener can do with a track, and what each deed is worth.

use serde::{Deserialize, Serialize};

/// A play that is shorter than this counts as a skip.
pub const SKIP_MS: u32 = 30_000;

/// What a listener did with a track.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    /// Heard it, whole or in part.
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

    /// Its worth, in whole plays.
    pub const fn weight(self) -> f32 {
        match self {
            Self::Play => 1.0,
            Self::Skip => -0.3,
            Self::Like => 5.0,
            Self::Dislike => -5.0,
            Self::Save => 3.0,
        }
    }

    /// A skip in place of a play that was too short.
    pub fn given_time_played(self, ms_played: Option<u32>) -> Self {
        match ms_played {
            Some(ms) if self == Self::Play && ms < SKIP_MS => Self::Skip,
            _ => self,
        }
    }
}

// A derived schema would be a `oneOf` of the documented variants, and clients expect an `enum`.
#[cfg(feature = "schema")]
impl schemars::JsonSchema for EventKind {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "EventKind".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        let all = [
            Self::Play,
            Self::Skip,
            Self::Like,
            Self::Dislike,
            Self::Save,
        ];
        schemars::json_schema!({ "type": "string", "enum": all.map(Self::name) })
    }
}
