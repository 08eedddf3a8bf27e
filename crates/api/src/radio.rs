//! `start` and `next`: plan a batch, and have the listener's ledger accept it.

use crate::access::Caller;
use crate::cursor::{self, Sealed};
use crate::ledger::digest;
use crate::planning::{Opening, Planning, ServedBatch};
use crate::{Commit, CommitOutcome, Error, Host, Result};
use serde::{Deserialize, Serialize};
use songradio_core::bundle::Chunk;
use songradio_core::{Degraded, Feedback, History, IdKey, Reply, Request};

pub const MAX_COUNT: usize = 200;
/// If other requests keep changing the history, this attempt is recorded whatever it is.
const LAST_ATTEMPT: usize = 64;

/// Asks for the next batch of a session.
#[derive(Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Next {
    cursor: String,
    /// From 1 to 200; as in the first request if left out.
    count: Option<u32>,
    #[serde(flatten)]
    feedback: Feedback,
}

/// One request for a batch.
struct Call<'a> {
    listener: Option<&'a str>,
    opening: Opening,
    count: usize,
    /// The digest of a request that must get the same reply if it is sent again.
    digest: Option<u64>,
}

/// The first batch of a new session, as JSON.
pub async fn start(host: &impl Host, caller: &Caller, mut request: Request) -> Result<String> {
    let named = request.user_id.clone();
    let listener = caller.listener(named.as_deref())?;
    request.user_id = listener.or(named.as_deref()).map(str::to_owned);
    request.check()?;
    let count = check_count(request.count())?;
    serve(
        host,
        Call {
            listener,
            opening: Opening::New(request.into()),
            count,
            digest: None,
        },
    )
    .await
}

/// The batch that follows a cursor, as JSON.
pub async fn next(host: &impl Host, caller: &Caller, next: Next) -> Result<String> {
    let digest = Chunk::of(&serde_json::to_vec(&next).map_err(Error::invalid)?).hash;
    let sealed = Sealed::read(&next.cursor)?;
    let named = match caller {
        Caller::Trusted => sealed.session.request().user_id.clone(),
        _ => None,
    };
    let listener = caller.listener(named.as_deref())?;
    let session = sealed.open(host, listener)?;
    next.feedback.check()?;
    let count = check_count(
        next.count
            .map_or(session.request().count(), |count| count as usize),
    )?;
    let opening = Opening::Resumed(session.into(), next.feedback);
    serve(
        host,
        Call {
            listener,
            opening,
            count,
            digest: Some(digest),
        },
    )
    .await
}

/// A batch that is neither recorded nor continued.
pub async fn once(
    host: &impl Host,
    listener: Option<&str>,
    request: Request,
) -> Result<ServedBatch> {
    let count = check_count(request.count())?;
    let opening = Opening::New(request.into());
    let key = listener.map(IdKey::new);
    let (mut planning, stored) = Planning::begin(host, opening, count, key, false).await?;
    planning.batch(&stored).await
}

fn check_count(count: usize) -> Result<usize> {
    if (1..=MAX_COUNT).contains(&count) {
        Ok(count)
    } else {
        Err(Error::invalid(format!(
            "count must be from 1 to {MAX_COUNT}"
        )))
    }
}

/// The ledger accepts a batch only if it was planned from the newest history. Otherwise it gives
/// that history, and the batch is planned again.
async fn serve(host: &impl Host, call: Call<'_>) -> Result<String> {
    let key = call.listener.map(IdKey::new);
    let started_ms = matches!(call.opening, Opening::New(_)).then(|| host.now_ms());
    let (mut planning, mut stored) =
        Planning::begin(host, call.opening, call.count, key, true).await?;

    for attempt in 1..=LAST_ATTEMPT {
        let ServedBatch {
            session,
            tracks,
            source,
            degraded,
        } = planning.batch(&stored).await?;
        let mut reply = Reply {
            tracks,
            source,
            degraded,
            session_id: format!("{:016x}", session.id()),
            cursor: cursor::seal(host, &session, call.listener)?,
        };
        let is_last = attempt == LAST_ATTEMPT;
        if is_last {
            reply.degraded.push(Degraded::UnconfirmedHistory);
        }
        let json = to_json(&reply)?;
        let Some(key) = key else {
            host.served(&reply.degraded);
            return Ok(json);
        };

        let planned_from = digest(stored.history.as_ref().unwrap_or(&History::default()));
        let commit = Commit {
            made_from: (!is_last).then_some(planned_from),
            session: session.id(),
            // The whole session, so that batches served while the ledger was down reach it now.
            songs: session.played().to_vec(),
            started_ms,
            receipt: call.digest.map(|digest| (digest, json.clone())),
        };
        match host.commit(key, commit).await {
            Ok(CommitOutcome::Accepted) => {
                host.served(&reply.degraded);
                return Ok(json);
            }
            Ok(CommitOutcome::Repeated(earlier)) => return Ok(earlier),
            Ok(CommitOutcome::Outdated(newest)) if !is_last => stored.history = Some(newest),
            _ => {
                reply
                    .degraded
                    .retain(|&reason| reason != Degraded::UnconfirmedHistory);
                if let Some(mut history) = stored.history {
                    history.record(session.id(), session.played().iter().copied(), host.today());
                    host.keep_unconfirmed(key, &history);
                    reply.degraded.push(Degraded::UnconfirmedHistory);
                } else {
                    // A history that could not be read is not overwritten.
                    reply.degraded.push(Degraded::NoHistory);
                }
                host.served(&reply.degraded);
                return to_json(&reply);
            }
        }
    }
    Err(Error::unavailable("the listener's history keeps changing"))
}

fn to_json(reply: &Reply) -> Result<String> {
    serde_json::to_string(reply).map_err(Error::unavailable)
}
