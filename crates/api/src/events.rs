//! Plays, skips and thumbs, kept for the next build.

use crate::{Error, Host, Result, access::Caller};
use serde::{Deserialize, Serialize};

const MAX_EVENTS: usize = 500;
const MAX_ID_BYTES: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    Play,
    Skip,
    Like,
    Dislike,
    Save,
}

impl EventKind {
    /// As JSON writes it.
    pub fn name(self) -> &'static str {
        ["play", "skip", "like", "dislike", "save"][self as usize]
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Event {
    #[serde(rename = "type")]
    pub kind: EventKind,
    pub track_id: String,
    /// How much of a play was heard. All of it if left out.
    pub ms_played: Option<u32>,
    /// Unix time, in seconds. Now if left out or in the future.
    pub at: Option<u32>,
    /// Any text unique among this listener's events. An event sent again under the same id is stored once.
    pub id: Option<String>,
}

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Events {
    user_id: Option<String>,
    #[schemars(length(max = 500))]
    events: Vec<Event>,
}

#[derive(Serialize, schemars::JsonSchema)]
pub struct Stored {
    stored: usize,
}

pub async fn add(
    host: &impl Host,
    caller: &Caller,
    Events {
        user_id,
        mut events,
    }: Events,
) -> Result<Stored> {
    let listener = caller.required_listener(user_id.as_deref())?;
    if events.len() > MAX_EVENTS {
        return Err(Error::invalid("at most 500 events can be sent at once"));
    }
    let now = (host.now_ms() / 1000) as u32;
    for event in &mut events {
        if !(1..=MAX_ID_BYTES).contains(&event.track_id.len())
            || event.id.as_ref().is_some_and(|id| id.len() > MAX_ID_BYTES)
        {
            return Err(Error::invalid(
                "an event's track_id is empty, or it or its id is over 1,024 bytes",
            ));
        }
        // PostgreSQL's text cannot hold one, and no catalog's id has one.
        if event
            .id
            .iter()
            .chain([&event.track_id])
            .any(|text| text.contains('\0'))
        {
            return Err(Error::invalid(
                "an event's track_id or id holds a NUL character",
            ));
        }
        event.at = Some(event.at.map_or(now, |at| at.min(now)));
    }
    host.add_events(listener, &events).await.map(|()| Stored {
        stored: events.len(),
    })
}
