//! The judge of one listener's history. A Durable Object holds it at the edge, and a row of a database at the origin.

use serde::{Deserialize, Serialize};
use songradio_core::bundle::Chunk;
use songradio_core::record::Record;
use songradio_core::{History, SongKey};

/// Replies kept for requests that are sent again.
const RECEIPTS: usize = 2;

/// A batch that wants to be recorded.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Commit {
    /// The digest of the history that it was made from. `None` records it whatever the history is.
    pub(crate) made_from: Option<u64>,
    pub(crate) session: u64,
    pub(crate) songs: Vec<SongKey>,
    /// When its request arrived, if it starts a session.
    pub(crate) started_ms: Option<u64>,
    /// The digest of its request, and the reply to give if that comes again.
    pub(crate) receipt: Option<(u64, String)>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum CommitOutcome {
    Accepted,
    /// Make it again from this history.
    Outdated(History),
    /// This request was answered before, with this reply.
    Repeated(String),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Ledger {
    pub history: History,
    /// When the newest session was recorded.
    last_start_ms: u64,
    receipts: Vec<(u64, String)>,
}

pub(crate) fn digest(history: &History) -> u64 {
    Chunk::of(&history.to_bytes()).hash
}

impl Ledger {
    pub fn judge(&mut self, commit: Commit, now_ms: u64) -> CommitOutcome {
        let asked = commit.receipt.as_ref().map(|receipt| receipt.0);
        if let Some((_, reply)) = self
            .receipts
            .iter()
            .find(|receipt| Some(receipt.0) == asked)
        {
            return CommitOutcome::Repeated(reply.clone());
        }
        if commit
            .made_from
            .is_some_and(|made_from| made_from != digest(&self.history))
        {
            return CommitOutcome::Outdated(self.history.clone());
        }
        let today = (now_ms / 86_400_000) as u32;
        match commit.started_ms {
            Some(arrived) if arrived < self.last_start_ms => {
                self.history
                    .record_alongside(commit.session, commit.songs, today)
            }
            _ => self.history.record(commit.session, commit.songs, today),
        }
        self.last_start_ms = commit.started_ms.map_or(self.last_start_ms, |_| now_ms);
        self.receipts.extend(commit.receipt);
        self.receipts
            .drain(..self.receipts.len().saturating_sub(RECEIPTS));
        CommitOutcome::Accepted
    }
}

impl Record for Ledger {
    const NAME: &'static str = "listener's ledger";
    const VERSION: u8 = 1;

    fn check(&self) -> Result<(), &'static str> {
        self.history.check()
    }
}

impl Record for Commit {
    const NAME: &'static str = "batch";
    const VERSION: u8 = 1;
}

impl Record for CommitOutcome {
    const NAME: &'static str = "ledger's verdict";
    const VERSION: u8 = 1;
}
