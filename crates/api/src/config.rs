//! Settings that both hosts read from their environment.

use sha2::{Digest, Sha256};

const SHORTEST_SECRET: usize = 16;

#[derive(Debug, Clone, Default)]
pub struct Config {
    /// Signs cursors. Without it, no radio starts.
    pub cursor_secret: Option<String>,
    /// Verifies HS256, HS384 and HS512 tokens.
    pub jwt_secret: Option<String>,
    /// Where the public keys for RS, PS, ES and EdDSA tokens are.
    pub jwks_url: Option<String>,
    pub jwt_issuer: Option<String>,
    pub jwt_audience: Option<String>,
    /// Shared by the Worker and the origin. Without it, the origin's internal routes are closed.
    pub origin_secret: Option<String>,
    /// The sites whose pages may call the API, or `*`.
    pub cors_origins: Vec<String>,
    /// The demo mode: callers on loopback are whoever they say they are.
    pub open: bool,
}

impl Config {
    /// `variable` gives an environment variable. An empty one counts as missing.
    pub fn read(variable: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let setting = |name: &str| {
            variable(&format!("SONGRADIO_{name}")).filter(|value| !value.trim().is_empty())
        };
        let secret = |name: &str| match setting(name) {
            Some(secret) if secret.len() < SHORTEST_SECRET => Err(format!(
                "SONGRADIO_{name} must be at least {SHORTEST_SECRET} characters long"
            )),
            secret => Ok(secret),
        };
        let origins = setting("CORS_ORIGINS").unwrap_or_default();
        Ok(Self {
            cursor_secret: secret("CURSOR_SECRET")?,
            jwt_secret: secret("JWT_SECRET")?,
            jwks_url: setting("JWKS_URL"),
            jwt_issuer: setting("JWT_ISSUER"),
            jwt_audience: setting("JWT_AUDIENCE"),
            origin_secret: secret("ORIGIN_SECRET")?,
            cors_origins: origins
                .split([',', ' '])
                .map(|origin| origin.trim_end_matches('/').to_owned())
                .filter(|origin| !origin.is_empty())
                .collect(),
            open: setting("OPEN").is_some_and(|open| open == "true"),
        })
    }

    pub(crate) fn takes_tokens(&self) -> bool {
        self.jwt_secret.is_some() || self.jwks_url.is_some()
    }

    /// Whether a request carries the secret of the origin's internal routes.
    pub fn admits_internal(&self, headers: &http::HeaderMap) -> bool {
        let given = crate::access::bearer(headers).zip(self.origin_secret.as_deref());
        // Comparing digests takes the same time however much of a guess is right.
        given.is_some_and(|(given, secret)| Sha256::digest(given) == Sha256::digest(secret))
    }
}
