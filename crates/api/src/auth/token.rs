//! Verifies a listener's JSON Web Token.

use crate::{Config, Error, Freshness, Host, Result};
use jsonwebtoken::jwk::{AlgorithmParameters, JwkSet};
use jsonwebtoken::{Algorithm, DecodingKey, Header, Validation};
use serde::Deserialize;

const MAX_TOKEN_BYTES: usize = 8 * 1024;
/// Our clock and the issuer's may differ by this much.
const LEEWAY_SECONDS: f64 = 5.0;

/// Why a token was refused.
#[derive(Debug, thiserror::Error)]
enum TokenError {
    #[error("it is over {} KiB", MAX_TOKEN_BYTES / 1024)]
    TooLong,
    #[error("it is not a signed JWT")]
    Malformed,
    #[error("this server has no key for it")]
    NoKey,
    /// Its signature, audience or issuer is wrong, or it lacks a claim.
    #[error(transparent)]
    Invalid(jsonwebtoken::errors::Error),
    #[error("it has expired")]
    Expired,
    #[error("it is not valid yet")]
    NotValidYet,
    #[error("its sub is empty")]
    EmptySubject,
}

impl From<TokenError> for Error {
    fn from(cause: TokenError) -> Self {
        Self::unauthorized(format!("the token was refused: {cause}"))
    }
}

#[derive(Deserialize)]
struct Claims {
    #[serde(rename = "sub")]
    subject: String,
    #[serde(rename = "exp")]
    expires: f64,
    #[serde(rename = "nbf")]
    not_before: Option<f64>,
}

impl Claims {
    fn check(&self, now_ms: u64) -> std::result::Result<(), TokenError> {
        let now = now_ms as f64 / 1000.0;
        if now > self.expires + LEEWAY_SECONDS {
            return Err(TokenError::Expired);
        }
        if let Some(not_before) = self.not_before
            && now < not_before - LEEWAY_SECONDS
        {
            return Err(TokenError::NotValidYet);
        }
        if self.subject.is_empty() {
            return Err(TokenError::EmptySubject);
        }
        Ok(())
    }
}

/// The id of the listener that a valid token names.
pub async fn verify(host: &impl Host, token: &str) -> Result<String> {
    if token.len() > MAX_TOKEN_BYTES {
        return Err(TokenError::TooLong.into());
    }
    let header = jsonwebtoken::decode_header(token).map_err(|_| TokenError::Malformed)?;
    let key = find_key(host, &header).await?.ok_or(TokenError::NoKey)?;

    let validation = validation(host.config(), header.alg);
    let claims: Claims = jsonwebtoken::decode(token, &key, &validation)
        .map_err(TokenError::Invalid)?
        .claims;
    claims.check(host.now_ms())?;
    Ok(claims.subject)
}

/// The algorithm chooses between the secret and the public keys, so a public key can never serve
/// as a secret.
async fn find_key(host: &impl Host, header: &Header) -> Result<Option<DecodingKey>> {
    let config = host.config();
    if let Algorithm::HS256 | Algorithm::HS384 | Algorithm::HS512 = header.alg {
        let secret = config.jwt_secret.as_ref();
        return Ok(secret.and_then(|secret| DecodingKey::from_secret(secret.as_bytes()).ok()));
    }

    let Some(url) = &config.jwks_url else {
        return Ok(None);
    };
    // The issuer may have added the key since the set was cached.
    for freshness in [Freshness::Cached, Freshness::Newest] {
        let key_set = host.key_set(url, freshness).await?;
        if let Some(key) = public_key(&key_set, header.kid.as_deref()) {
            return Ok(Some(key));
        }
    }
    Ok(None)
}

/// A token need not name its key if the set has only one.
fn public_key(key_set: &str, key_id: Option<&str>) -> Option<DecodingKey> {
    let key_set: JwkSet = serde_json::from_str(key_set).ok()?;
    let key = match (key_id, &key_set.keys[..]) {
        (Some(key_id), _) => key_set.find(key_id)?,
        (None, [only]) => only,
        (None, _) => return None,
    };
    let is_symmetric = matches!(key.algorithm, AlgorithmParameters::OctetKey(_));
    if is_symmetric {
        return None;
    }
    DecodingKey::from_jwk(key).ok()
}

fn validation(config: &Config, algorithm: Algorithm) -> Validation {
    let mut validation = Validation::new(algorithm);
    // `Claims::check` does this, by the host's clock.
    validation.validate_exp = false;
    validation.validate_aud = config.jwt_audience.is_some();
    if let Some(audience) = &config.jwt_audience {
        validation.aud = Some([audience.clone()].into());
        validation.required_spec_claims.insert("aud".to_owned());
    }
    if let Some(issuer) = &config.jwt_issuer {
        validation.iss = Some([issuer.clone()].into());
        validation.required_spec_claims.insert("iss".to_owned());
    }
    validation
}
