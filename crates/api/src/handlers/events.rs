//! `/api/events`: checks a listener's events, and has the host store them.

use crate::auth::Caller;
use crate::request_error::RequestError;
use crate::{Event, Host, Result};
use serde::{Deserialize, Serialize};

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

/// Stores all of the events, or none.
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

    host.add_events(listener, &events).await?;
    Ok(Stored {
        stored: events.len(),
    })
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
