//! The `Authorization` header, which holds a listener's token or the origin's secret.

use crate::Config;
use http::HeaderMap;
use http::header::AUTHORIZATION;
use sha2::{Digest, Sha256};

pub(super) fn bearer_token(headers: &HeaderMap) -> Option<&str> {
    let authorization = headers.get(AUTHORIZATION)?.to_str().ok()?;
    let (scheme, token) = authorization.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// Whether a request may use the origin's internal routes. None may if no secret is set.
pub fn has_origin_secret(config: &Config, headers: &HeaderMap) -> bool {
    let (Some(given), Some(secret)) = (bearer_token(headers), &config.origin_secret) else {
        return false;
    };
    // Comparing digests takes the same time however much of a guess is right.
    Sha256::digest(given) == Sha256::digest(secret)
}
