//! The sender of a request.

use super::bearer::bearer_token;
use super::token;
use crate::request_error::RequestError;
use crate::{Error, Host, Result};
use http::HeaderMap;
use http::header::AUTHORIZATION;
use songradio_core::IdKey;

/// What is known of who sent a request.
pub enum Caller {
    /// Nothing. Such a caller gets radios, and no listener's state.
    Anonymous,
    /// A token names this listener.
    Verified(String),
    /// The open mode, in which a caller is whoever they say.
    Trusted,
}

impl Caller {
    /// A token that can be checked is always checked, in the open mode too.
    pub async fn identify(host: &impl Host, headers: &HeaderMap, is_open: bool) -> Result<Self> {
        let verifies_tokens = host.config().verifies_tokens();
        if verifies_tokens && let Some(token) = bearer_token(headers) {
            return Ok(Self::Verified(token::verify(host, token).await?));
        }
        if is_open {
            return Ok(Self::Trusted);
        }
        if verifies_tokens && headers.contains_key(AUTHORIZATION) {
            return Err(Error::unauthorized(
                "send the token as 'Authorization: Bearer TOKEN'",
            ));
        }
        // A token that cannot be checked is ignored, because Spotify's clients always send one.
        Ok(Self::Anonymous)
    }

    /// Whose state a request may use, given the `user_id` that it names.
    pub fn listener<'a>(&'a self, user_id: Option<&'a str>) -> Result<Option<&'a str>> {
        match self {
            Self::Anonymous => Ok(None),
            Self::Trusted => Ok(user_id),
            Self::Verified(subject) if user_id.is_none_or(|user_id| user_id == subject) => {
                Ok(Some(subject))
            }
            Self::Verified(_) => Err(Error::forbidden(
                "user_id is not the listener that the token names",
            )),
        }
    }

    /// The same, for a route that makes no sense without a listener.
    pub fn required_listener(&self, user_id: Option<&str>) -> Result<IdKey> {
        match (self.listener(user_id)?, self) {
            (Some(listener), _) => Ok(IdKey::new(listener)),
            (None, Self::Trusted) => Err(RequestError::NoUserId.into()),
            (None, _) => Err(Error::unauthorized("this needs a listener's token")),
        }
    }
}
