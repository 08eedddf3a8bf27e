//! Builds responses, with the headers that all of them carry.

use crate::{Config, Error, Result};
use http::header::{self, HeaderMap, HeaderName, HeaderValue};
use http::{Response, StatusCode};
use serde::Serialize;
use songradio_core::Bytes;

/// The origin's whole reply to an internal request that stored something. No other reply counts as
/// stored.
pub const WRITE_ACKNOWLEDGEMENT: &str = "done";

const JSON: &str = "application/json";
/// How long a browser may keep the answer to a preflight request.
const PREFLIGHT_MAX_AGE_SECONDS: &str = "7200";

#[derive(Serialize, schemars::JsonSchema)]
pub(crate) struct ErrorReply {
    error: Error,
}

pub(crate) fn json(value: &impl Serialize) -> Result<Response<Bytes>> {
    let text = serde_json::to_string(value).map_err(Error::unavailable)?;
    Ok(json_text(text))
}

/// For JSON that is serialised already.
pub(crate) fn json_text(text: String) -> Response<Bytes> {
    build(StatusCode::OK, JSON, text.into())
}

pub(crate) fn binary(body: Bytes) -> Response<Bytes> {
    build(StatusCode::OK, "application/octet-stream", body)
}

pub(crate) fn no_content() -> Response<Bytes> {
    build(StatusCode::NO_CONTENT, JSON, Bytes::new())
}

/// The error as JSON, under its own status.
pub fn error_response(error: Error) -> Response<Bytes> {
    let status = StatusCode::from_u16(error.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let body = serde_json::to_vec(&ErrorReply { error }).unwrap_or_default();
    let mut response = build(status, JSON, body.into());

    let headers = response.headers_mut();
    match status {
        StatusCode::UNAUTHORIZED => set(headers, header::WWW_AUTHENTICATE, "Bearer"),
        StatusCode::TOO_MANY_REQUESTS => set(headers, header::RETRY_AFTER, "60"),
        _ => {}
    }
    response
}

/// Lets the page that sent a request read the response, if its site is on the allow-list.
pub fn with_cors<B>(
    config: &Config,
    request_headers: &HeaderMap,
    mut response: Response<B>,
) -> Response<B> {
    let headers = response.headers_mut();
    headers.append(header::VARY, HeaderValue::from_static("Origin"));

    if let Some(site) = request_headers.get(header::ORIGIN)
        && is_allowed_site(config, site)
    {
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, site.clone());
        set(
            headers,
            header::ACCESS_CONTROL_ALLOW_METHODS,
            "GET, POST, DELETE",
        );
        set(
            headers,
            header::ACCESS_CONTROL_ALLOW_HEADERS,
            "Authorization, Content-Type",
        );
        set(
            headers,
            header::ACCESS_CONTROL_MAX_AGE,
            PREFLIGHT_MAX_AGE_SECONDS,
        );
    }
    response
}

fn is_allowed_site(config: &Config, site: &HeaderValue) -> bool {
    let mut allowed = config.cors_origins.iter();
    allowed.any(|allowed| allowed == "*" || site == allowed)
}

fn build(status: StatusCode, content_type: &'static str, body: Bytes) -> Response<Bytes> {
    let mut response = Response::new(body);
    *response.status_mut() = status;
    let headers = response.headers_mut();
    set(headers, header::CONTENT_TYPE, content_type);
    set(headers, header::CACHE_CONTROL, "no-store");
    set(headers, header::X_CONTENT_TYPE_OPTIONS, "nosniff");
    response
}

fn set(headers: &mut HeaderMap, name: HeaderName, value: &'static str) {
    headers.insert(name, HeaderValue::from_static(value));
}
