//! What the API finds wrong with a request's parameters or body. The engine checks a radio's own.

use crate::Error;

/// Each is answered with status 400 and the code `invalid_request`.
#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("the body must be a JSON object")]
    NotAnObject,
    #[error("name the listener with user_id")]
    NoUserId,
    #[error("{parameter} must be from 1 to {max}")]
    OutOfRange { parameter: &'static str, max: usize },
    #[error("{parameter} must be a number")]
    NotANumber { parameter: String },
    #[error("give the text to search for as q")]
    NoSearchText,
    #[error("q is over {max_bytes} bytes")]
    SearchTextTooLong { max_bytes: usize },
    #[error("at most {max} events can be sent at once")]
    TooManyEvents { max: usize },
    #[error("an event's track_id is empty, or it or its id is over 1,024 bytes")]
    EventIdLength,
    #[error("an event's track_id or id holds a NUL character")]
    NulInEventId,
    #[error("at most {max} sessions can be sent at once")]
    TooManySessions { max: usize },
    #[error("a session_id is not hexadecimal")]
    SessionIdNotHexadecimal,
    #[error("give from 1 to {max} seeds in seed_artists, seed_genres and seed_tracks together")]
    SeedCount { max: usize },
}

impl From<RequestError> for Error {
    fn from(cause: RequestError) -> Self {
        Self::invalid(cause)
    }
}
