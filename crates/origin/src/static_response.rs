//! Responses that hold a file.

use axum::body::Body;
use axum::http::{HeaderValue, Request, Response, StatusCode, header};
use songradio_api::{Error, error_response};
use std::path::Path;
use tower_http::services::ServeDir;

/// `Cache-Control` for a file that is named by its content.
pub const IMMUTABLE: &str = "public, max-age=31536000, immutable";
pub const NO_CACHE: &str = "no-cache";

pub fn not_found(message: impl std::fmt::Display) -> Response<Body> {
    error_response(Error::not_found(message)).map(Body::from)
}

/// The ending of `name` gives the content's type.
pub fn from_bytes(name: &str, body: impl Into<Body>, cache: &'static str) -> Response<Body> {
    let content_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("wav") => "audio/wav",
        Some("svg") => "image/svg+xml",
        Some("json") => "application/json",
        _ => "application/octet-stream",
    };
    let mut response = with_headers(Response::new(body.into()), cache);
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}

/// It honours the request's `Range` and conditional headers.
pub async fn from_folder(
    folder: &Path,
    name: &str,
    mut request: Request<Body>,
    cache: &'static str,
) -> Response<Body> {
    let Ok(uri) = format!("/{name}").parse() else {
        return not_found("there is no such file");
    };
    *request.uri_mut() = uri;
    let mut files = ServeDir::new(folder).append_index_html_on_directories(false);
    match files.try_call(request).await {
        Ok(response) if response.status() != StatusCode::NOT_FOUND => {
            with_headers(response.map(Body::new), cache)
        }
        _ => not_found("there is no such file"),
    }
}

fn with_headers(mut response: Response<Body>, cache: &'static str) -> Response<Body> {
    let headers = response.headers_mut();
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static(cache));
    headers.insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    response
}
