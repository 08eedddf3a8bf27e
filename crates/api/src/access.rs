//! Who is calling.

use crate::{Error, Host, Result};
use http::{HeaderMap, header::AUTHORIZATION};
use jsonwebtoken::jwk::{AlgorithmParameters, JwkSet};
use jsonwebtoken::{Algorithm, DecodingKey, Validation};
use serde::Deserialize;
use songradio_core::IdKey;

const MAX_TOKEN_BYTES: usize = 8192;
/// Clocks may differ by this many seconds.
const LEEWAY: f64 = 5.0;

pub enum Caller {
    Anonymous,
    /// A token names this listener.
    Verified(String),
    /// The demo mode, in which a caller is whoever they say.
    Trusted,
}

#[derive(Deserialize)]
struct Claims {
    sub: String,
    exp: f64,
    nbf: Option<f64>,
}

pub fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

impl Caller {
    pub async fn identify(host: &impl Host, headers: &HeaderMap, open: bool) -> Result<Self> {
        match bearer(headers) {
            Some(token) if host.config().takes_tokens() => {
                Ok(Self::Verified(verify(host, token).await?))
            }
            _ if open => Ok(Self::Trusted),
            None if headers.contains_key(AUTHORIZATION) && host.config().takes_tokens() => Err(
                Error::unauthorized("send the token as 'Authorization: Bearer TOKEN'"),
            ),
            // Where no token can be checked, none grants anything. Spotify's clients always send one.
            _ => Ok(Self::Anonymous),
        }
    }

    /// Whose state a request may use, given the listener that it names.
    pub fn listener<'a>(&'a self, named: Option<&'a str>) -> Result<Option<&'a str>> {
        match self {
            Self::Anonymous => Ok(None),
            Self::Trusted => Ok(named),
            Self::Verified(own) if named.is_none_or(|named| named == own) => Ok(Some(own)),
            Self::Verified(_) => Err(Error::new(
                403,
                "forbidden",
                "user_id is not the listener that the token names",
            )),
        }
    }

    /// The same, for a route that makes no sense without a listener.
    pub fn required_listener(&self, named: Option<&str>) -> Result<IdKey> {
        let missing = || match self {
            Self::Trusted => Error::invalid("name the listener with user_id"),
            _ => Error::unauthorized("this needs a listener's token"),
        };
        self.listener(named)?.map(IdKey::new).ok_or_else(missing)
    }
}

async fn verify(host: &impl Host, token: &str) -> Result<String> {
    let refused = |cause: &dyn std::fmt::Display| {
        Error::unauthorized(format!("the token was refused: {cause}"))
    };
    if token.len() > MAX_TOKEN_BYTES {
        return Err(refused(&"it is over 8 KiB"));
    }
    let (config, header) = (
        host.config(),
        jsonwebtoken::decode_header(token).map_err(|_| refused(&"it is not a signed JWT"))?,
    );
    // The algorithm chooses between the secret and the public keys, so a public key can never serve as a secret.
    let key = match (header.alg, &config.jwks_url) {
        (Algorithm::HS256 | Algorithm::HS384 | Algorithm::HS512, _) => config
            .jwt_secret
            .as_ref()
            .and_then(|secret| DecodingKey::from_secret(secret.as_bytes()).ok()),
        (_, None) => None,
        (_, Some(url)) => match public_key(&host.key_set(url, false).await?, header.kid.as_deref())
        {
            None => public_key(&host.key_set(url, true).await?, header.kid.as_deref()),
            found => found,
        },
    };
    let mut validation = Validation::new(header.alg);
    (validation.validate_exp, validation.validate_aud) = (false, config.jwt_audience.is_some());
    for (claim, wanted, accepted) in [
        ("aud", &config.jwt_audience, &mut validation.aud),
        ("iss", &config.jwt_issuer, &mut validation.iss),
    ] {
        *accepted = wanted.clone().map(|wanted| [wanted].into());
        validation
            .required_spec_claims
            .extend(wanted.as_ref().map(|_| claim.to_owned()));
    }
    let key = key.ok_or_else(|| refused(&"this server has no key for it"))?;
    let Claims { sub, exp, nbf } = jsonwebtoken::decode(token, &key, &validation)
        .map_err(|cause| refused(&cause))?
        .claims;
    match host.now_ms() as f64 / 1000.0 {
        now if now > exp + LEEWAY => Err(refused(&"it has expired")),
        now if nbf.is_some_and(|nbf| now < nbf - LEEWAY) => Err(refused(&"it is not valid yet")),
        _ if sub.is_empty() => Err(refused(&"its sub is empty")),
        _ => Ok(sub),
    }
}

fn public_key(key_set: &str, id: Option<&str>) -> Option<DecodingKey> {
    let set: JwkSet = serde_json::from_str(key_set).ok()?;
    let key = match (id, &set.keys[..]) {
        (None, [only]) => only,
        _ => set.find(id?)?,
    };
    DecodingKey::from_jwk(key)
        .ok()
        .filter(|_| !matches!(key.algorithm, AlgorithmParameters::OctetKey(_)))
}
