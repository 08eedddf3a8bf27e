use crate::{Error, Result};

const FRESH_MS: u64 = 10 * 60 * 1000;
/// Tokens that name unknown keys cause no more fetches than this allows.
const RETRY_MS: u64 = 10 * 1000;

/// A host's cached JSON Web Key Set. The old one serves on when a fetch fails.
#[derive(Default)]
pub struct KeySet {
    text: Option<String>,
    tried_ms: u64,
}

impl KeySet {
    /// Whether the caller should fetch the set now.
    pub fn claim_refresh(&mut self, now_ms: u64, doubted: bool) -> bool {
        let due = self.text.is_none()
            || now_ms.saturating_sub(self.tried_ms) >= if doubted { RETRY_MS } else { FRESH_MS };
        self.tried_ms = if due { now_ms } else { self.tried_ms };
        due
    }

    pub fn store(&mut self, fetched: Option<String>) {
        let usable =
            fetched.filter(|text| serde_json::from_str::<jsonwebtoken::jwk::JwkSet>(text).is_ok());
        self.text = usable.or(self.text.take());
    }

    pub fn get(&self) -> Result<String> {
        self.text
            .clone()
            .ok_or_else(|| Error::unavailable("the keys that verify tokens could not be fetched"))
    }
}
