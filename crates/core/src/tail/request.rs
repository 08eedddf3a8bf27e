//! What a host asks of an origin, and an origin of its shards.

use crate::record::{AddedFields, Record};
use crate::{Feedback, History, IdKey, Session, Taste};
use serde::{Deserialize, Serialize};

const MAX_SEARCH_BYTES: usize = 1024;

/// Which tracks are wanted.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[allow(
    clippy::large_enum_variant,
    reason = "there is one for each request, and most are for candidates"
)]
pub enum TailQuery {
    /// Candidates for a session's next batch, and the tracks that it names.
    Candidates {
        /// The session before the feedback.
        session: Box<Session>,
        /// What the listener did since the last batch.
        feedback: Feedback,
        /// The listener's factors, if the host has read them.
        taste: Option<Taste>,
        /// The listener's history, if the host has read it.
        history: Option<History>,
    },
    /// The tracks with these ids.
    Tracks(Vec<IdKey>),
    /// The best matches for some words.
    Search {
        /// Words of a title and an artist.
        text: String,
        /// The most tracks to give.
        limit: u32,
    },
}

/// A request for tracks of the long tail.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TailRequest {
    /// The id of the bundle that the sender holds.
    pub bundle: u64,
    /// The sender is still loading the hot set, and needs its tracks too.
    pub include_hot: bool,
    /// Which tracks are wanted.
    pub query: TailQuery,
}

impl TailRequest {
    /// The most tracks that one request may name or search for.
    pub const MAX_TRACKS: usize = 100;

    /// The ids that it names, or `None` if any shard may hold what it looks for.
    pub fn keys(&self) -> Option<Vec<IdKey>> {
        match &self.query {
            TailQuery::Tracks(keys) => Some(keys.clone()),
            TailQuery::Candidates {
                session, feedback, ..
            } if session.request().seed_artists.is_empty() => Some(session.named_tracks(feedback)),
            _ => None,
        }
    }
}

impl Record for TailRequest {
    const NAME: &'static str = "request for candidates";
    const VERSION: u8 = 2;

    fn write_added(&self, fields: &mut AddedFields) {
        if let TailQuery::Candidates {
            session,
            taste,
            history,
            ..
        } = &self.query
        {
            fields.write_nested(Some(&**session));
            fields.write_nested(taste.as_ref());
            fields.write_nested(history.as_ref());
        }
    }

    fn read_added(&mut self, fields: &mut AddedFields) -> Option<()> {
        if let TailQuery::Candidates {
            session,
            taste,
            history,
            ..
        } = &mut self.query
        {
            fields.read_nested(Some(&mut **session))?;
            fields.read_nested(taste.as_mut())?;
            fields.read_nested(history.as_mut())?;
        }
        Some(())
    }

    fn check(&self) -> Result<(), &'static str> {
        match &self.query {
            TailQuery::Candidates {
                session,
                taste,
                history,
                ..
            } => {
                session.check()?;
                taste.iter().try_for_each(Record::check)?;
                history.iter().try_for_each(Record::check)
            }
            TailQuery::Tracks(keys) if keys.len() > Self::MAX_TRACKS => {
                Err("it names too many tracks")
            }
            TailQuery::Search { text, limit }
                if text.len() > MAX_SEARCH_BYTES || *limit as usize > Self::MAX_TRACKS =>
            {
                Err("its search is too long")
            }
            _ => Ok(()),
        }
    }
}
