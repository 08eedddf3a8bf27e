//! A listener's own state, for a browser that ranks by itself.

use crate::{Commit, Error, Host, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD as BASE64, Engine};
use futures_util::future::join;
use serde::{Deserialize, Serialize};
use songradio_core::record::Record;
use songradio_core::{IdKey, SongKey};

const MAX_SESSIONS: usize = 12;

/// Each field is a stored record in base64url, which the npm package reads. `null` if there is none to be had.
#[derive(Serialize, schemars::JsonSchema)]
pub struct ListenerState {
    factors: Option<String>,
    history: Option<String>,
}

/// Songs that a browser served by itself, oldest session first. Sending them twice does no harm.
#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Heard {
    #[schemars(length(max = 12))]
    sessions: Vec<HeardInSession>,
}

#[derive(Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
struct HeardInSession {
    #[schemars(regex(pattern = "^[0-9a-f]{16}$"))]
    session_id: String,
    /// The keys of the songs.
    songs: Vec<u32>,
}

pub async fn state(host: &impl Host, listener: IdKey) -> ListenerState {
    let (factors, history) = join(host.factors(listener), host.history(listener, true)).await;
    let factors = factors
        .ok()
        .flatten()
        .map(|factors| BASE64.encode(factors.to_bytes()));
    ListenerState {
        factors,
        history: history
            .ok()
            .map(|history| BASE64.encode(history.to_bytes())),
    }
}

pub async fn merge(host: &impl Host, listener: IdKey, heard: Heard) -> Result<ListenerState> {
    if heard.sessions.len() > MAX_SESSIONS {
        return Err(Error::invalid("at most 12 sessions can be sent at once"));
    }
    let commit = |HeardInSession { session_id, songs }| {
        let session = u64::from_str_radix(&session_id, 16)
            .map_err(|_| Error::invalid("a session_id is not hexadecimal"))?;
        Ok(Commit {
            made_from: None,
            session,
            songs: songs.into_iter().map(SongKey).collect(),
            started_ms: None,
            receipt: None,
        })
    };
    let mut unconfirmed = None;
    for commit in heard
        .sessions
        .into_iter()
        .map(commit)
        .collect::<Result<Vec<_>>>()?
    {
        if unconfirmed.is_none() && host.commit(listener, commit.clone()).await.is_err() {
            unconfirmed = Some(host.history(listener, false).await?);
        }
        unconfirmed
            .iter_mut()
            .for_each(|history| history.record(commit.session, commit.songs.clone(), host.today()));
    }
    let mut state = state(host, listener).await;
    if let Some(history) = unconfirmed {
        host.keep_unconfirmed(listener, &history);
        state.history = Some(BASE64.encode(history.to_bytes()));
    }
    Ok(state)
}
