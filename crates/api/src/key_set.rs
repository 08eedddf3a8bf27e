//! A host's cache of the public keys that verify tokens.

use crate::{Error, Freshness, Result};
use jsonwebtoken::jwk::JwkSet;

const MAX_AGE_MS: u64 = 10 * 60 * 1000;
/// Tokens that name unknown keys cause no more fetches than this allows.
const MIN_FETCH_INTERVAL_MS: u64 = 10 * 1000;

/// The last JSON Web Key Set that was fetched. It stays in use when a fetch fails.
#[derive(Default)]
pub struct KeySetCache {
    json: Option<String>,
    last_fetch_ms: u64,
}

impl KeySetCache {
    /// Whether a fetch is due. If so, the caller must make it and [`update`](Self::update) the
    /// cache, because others are told to go on with the set that is there.
    pub fn claim_fetch(&mut self, now_ms: u64, freshness: Freshness) -> bool {
        let interval_ms = match freshness {
            Freshness::Cached => MAX_AGE_MS,
            Freshness::Newest => MIN_FETCH_INTERVAL_MS,
        };
        let elapsed_ms = now_ms.saturating_sub(self.last_fetch_ms);
        let is_due = self.json.is_none() || elapsed_ms >= interval_ms;
        if is_due {
            self.last_fetch_ms = now_ms;
        }
        is_due
    }

    /// Takes what a fetch gave, unless that is nothing or is not a key set.
    pub fn update(&mut self, fetched: Option<String>) {
        if let Some(json) = fetched
            && serde_json::from_str::<JwkSet>(&json).is_ok()
        {
            self.json = Some(json);
        }
    }

    /// The set as JSON. It fails until a fetch has succeeded.
    pub fn get(&self) -> Result<String> {
        self.json
            .clone()
            .ok_or_else(|| Error::unavailable("the keys that verify tokens could not be fetched"))
    }
}
