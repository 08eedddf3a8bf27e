//! The API's reply to one request, with what a device cannot see of how it came about.

use crate::bundles::Bundle;
use crate::track::Track;
use serde_json::Value;
use std::fmt::{self, Display};

/// What the listener's ledger did with a request.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum LedgerAction {
    Nothing,
    Recorded {
        at_ms: u64,
    },
    /// It gave the reply to an earlier copy of the request.
    Repeated,
}

pub struct Outcome<'a> {
    pub status: u16,
    pub reply: Value,
    /// The bundle that the isolate held.
    pub bundle: &'a Bundle,
    pub arrived_ms: u64,
    pub ledger_action: LedgerAction,
    /// The batch was planned from an old history, and then planned again.
    pub was_planned_again: bool,
}

impl Outcome<'_> {
    pub fn tracks(&self) -> Vec<Track> {
        let tracks = self.reply["tracks"].as_array().unwrap();
        let parse = |track: &Value| Track::parse(track["id"].as_str().unwrap());
        tracks.iter().map(parse).collect()
    }

    pub fn session_id(&self) -> &str {
        self.reply["session_id"].as_str().unwrap()
    }

    pub fn is_degraded(&self, reason: &str) -> bool {
        let reasons = self.reply["degraded"].as_array().unwrap();
        reasons.iter().any(|given| given == reason)
    }
}

impl Display for Outcome<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let tracks = self.reply["tracks"].as_array().into_iter().flatten();
        let ids: Vec<&Value> = tracks.map(|track| &track["id"]).collect();
        write!(
            formatter,
            "{} {:?}: {ids:?}, degraded {}, {}",
            self.status, self.ledger_action, self.reply["degraded"], self.reply["error"]
        )
    }
}
