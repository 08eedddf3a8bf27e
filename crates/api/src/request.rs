//! Reads a request's query string and body.

use crate::request_error::RequestError;
use crate::{Error, Result};
use http::header::CONTENT_LENGTH;
use http::{HeaderMap, Uri};
use serde::de::DeserializeOwned;

/// A host refuses a longer body with [`Error::too_large`], without reading on.
pub const MAX_BODY_BYTES: usize = 256 * 1024;
/// A parser's message may quote the body, so it is cut short.
const MAX_MESSAGE_CHARS: usize = 600;

/// Whether a request's `Content-Length` is over [`MAX_BODY_BYTES`].
pub fn declares_oversized_body(headers: &HeaderMap) -> bool {
    let length = headers
        .get(CONTENT_LENGTH)
        .and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    length.is_some_and(|length| length > MAX_BODY_BYTES as u64)
}

/// An error names the field that is wrong.
pub(crate) fn parse_json<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(RequestError::NotAnObject.into());
    }
    let mut deserializer = serde_json::Deserializer::from_slice(body);
    serde_path_to_error::deserialize(&mut deserializer).map_err(|cause| {
        let message: String = cause.to_string().chars().take(MAX_MESSAGE_CHARS).collect();
        Error::invalid(message)
    })
}

/// The bounds of a route's `limit` parameter, whose least value is 1.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub default: usize,
    pub max: usize,
}

/// A query string's names and values, decoded and in order.
pub(crate) struct QueryParameters(Vec<(String, String)>);

impl QueryParameters {
    pub fn parse(uri: &Uri) -> Self {
        let query = uri.query().unwrap_or("");
        let pairs = form_urlencoded::parse(query.as_bytes());
        Self(pairs.into_owned().collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The first value, if the name comes more than once.
    pub fn get(&self, wanted: &str) -> Option<&str> {
        self.iter()
            .find_map(|(name, value)| (name == wanted).then_some(value))
    }

    /// The items of a value with commas between them.
    pub fn list(&self, name: &str) -> Vec<String> {
        let items = self.get(name).unwrap_or("").split(',');
        items
            .map(str::trim)
            .filter(|item| !item.is_empty())
            .map(str::to_owned)
            .collect()
    }

    pub fn limit(&self, Limit { default, max }: Limit) -> Result<usize> {
        let parameter = "limit";
        match self.get(parameter).map(str::parse) {
            None => Ok(default),
            Some(Ok(limit)) if (1..=max).contains(&limit) => Ok(limit),
            Some(_) => Err(RequestError::OutOfRange { parameter, max }.into()),
        }
    }
}
