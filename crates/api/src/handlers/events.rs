//! `/api/events`: checks a listener's events, adds them to their ledger, and has the host store
//! them.

use super::listener::commit_all;
use super::tracks::songs_of;
use crate::auth::Caller;
use crate::request_error::RequestError;
use crate::{Commit, Event, Host, Result};
use serde::{Deserialize, Serialize};
use songradio_core::bundle::Chunk;
use songradio_core::{EventKind, IdKey, Reaction};

const MAX_EVENTS: usize = 500;
const MAX_ID_BYTES: usize = 1024;

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Events {
    user_id: Option<String>,
    #[schemars(length(max = MAX_EVENTS))]
    events: Vec<Event>,
}

#[derive(Serialize, schemars::JsonSchema)]
pub struct Stored {
    stored: usize,
}

/// Stores all of the events, or none. The ledger learns from them even where none can be stored.
pub async fn add(host: &impl Host, caller: &Caller, request: Events) -> Result<Stored> {
    let listener = caller.required_listener(request.user_id.as_deref())?;
    let mut events = request.events;
    if events.len() > MAX_EVENTS {
        return Err(RequestError::TooManyEvents { max: MAX_EVENTS }.into());
    }

    let now = host.now_seconds() as u32;
    for event in &mut events {
        check_ids(event)?;
        event.at = Some(event.at.unwrap_or(now).min(now));
    }

    if !events.is_empty() {
        let commit = into_commit(host, &events, now).await;
        // The next build still learns from events that no history took.
        commit_all(host, listener, vec![commit]).await.ok();
    }
    host.add_events(listener, &events).await?;
    Ok(Stored {
        stored: events.len(),
    })
}

/// A thumb holds for every version of a song, so those songs are looked up.
async fn into_commit(host: &impl Host, events: &[Event], now: u32) -> Commit {
    let thumbed: Vec<IdKey> = events
        .iter()
        .filter(|event| matches!(event.kind, EventKind::Like | EventKind::Dislike))
        .map(|event| IdKey::new(&event.track_id))
        .collect();
    let songs = songs_of(host, &thumbed).await;

    let reaction = |event: &Event| {
        let track = IdKey::new(&event.track_id);
        let kind = event.kind.given_time_played(event.ms_played);
        // By when it arrived, since only that tells whether the last build could have seen it.
        let reaction = Reaction::new(track, songs.get(&track).copied(), kind, now);
        let id = event
            .id
            .as_ref()
            .map(|id| Chunk::of(id.as_bytes()).hash as u32);
        (reaction, id)
    };
    Commit {
        reactions: events.iter().map(reaction).collect(),
        ..Commit::default()
    }
}

fn check_ids(event: &Event) -> Result<()> {
    let track_id = &event.track_id;
    let event_id = event.id.as_deref().unwrap_or("");
    if track_id.is_empty() || track_id.len() > MAX_ID_BYTES || event_id.len() > MAX_ID_BYTES {
        return Err(RequestError::EventIdLength.into());
    }
    // PostgreSQL's text cannot hold one, and no catalog's id has one.
    if track_id.contains('\0') || event_id.contains('\0') {
        return Err(RequestError::NulInEventId.into());
    }
    Ok(())
}
