//! What is served as files: the player, the bundle's public part, and audio.

use crate::server::Origin;
use axum::body::Body;
use axum::http::{HeaderValue, Request, Response, header};
use songradio_api::{Error, refusal};
use songradio_core::Manifest;
use songradio_core::bundle::Chunk;
use std::path::Path;
use tower_http::services::ServeDir;

/// Empty in a binary that was built without the player.
pub const PLAYER: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/player.rs"));
/// The media folder may hold other things, such as listens, which stay private.
const MEDIA: [&str; 14] =
    ["mp3", "m4a", "mp4", "aac", "ogg", "oga", "opus", "flac", "wav", "webm", "jpg", "jpeg", "png", "webp"];
const FOREVER: &str = "public, max-age=31536000, immutable";

fn not_found(message: &str) -> Response<Body> {
    refusal(Error::not_found(message)).map(Body::from)
}

fn with_headers(mut response: Response<Body>, cache: &'static str) -> Response<Body> {
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static(cache));
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

fn bytes(name: &str, body: impl Into<Body>, cache: &'static str) -> Response<Body> {
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript",
        Some("css") => "text/css",
        Some("wasm") => "application/wasm",
        Some("svg") => "image/svg+xml",
        Some("json") => "application/json",
        _ => "application/octet-stream",
    };
    let mut response = with_headers(Response::new(body.into()), cache);
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}

async fn from_folder(folder: &Path, name: &str, mut request: Request<Body>, cache: &'static str) -> Response<Body> {
    let Ok(uri) = format!("/{name}").parse() else { return not_found("there is no such file") };
    *request.uri_mut() = uri;
    match ServeDir::new(folder).append_index_html_on_directories(false).try_call(request).await {
        Ok(response) if response.status() != 404 => with_headers(response.map(Body::new), cache),
        _ => not_found("there is no such file"),
    }
}

pub async fn answer(origin: &Origin, request: Request<Body>) -> Response<Body> {
    let path = request.uri().path().trim_start_matches('/').to_owned();
    match path.split_once('/') {
        // The manifest of the bundle being served, which a broken one in the folder does not replace.
        Some(("bundle", Manifest::FILE)) => {
            bytes(&path, serde_json::to_vec(origin.shelf.current().catalog.manifest()).unwrap_or_default(), "no-cache")
        }
        Some(("bundle", name)) if Chunk::hash_in(name).is_some() => {
            from_folder(&origin.shelf.folder, name, request, FOREVER).await
        }
        Some(("media", name)) => match &origin.options.media {
            Some(folder)
                if name.rsplit('.').next().is_some_and(|ending| MEDIA.contains(&ending.to_lowercase().as_str())) =>
            {
                from_folder(folder, name, request, "no-cache").await
            }
            _ => not_found("only audio and images are served, and only with --media"),
        },
        _ => {
            let name = if path.is_empty() { "index.html" } else { &path };
            match PLAYER.iter().find(|file| file.0 == name) {
                Some((_, body)) => bytes(name, *body, if name.starts_with("assets/") { FOREVER } else { "no-cache" }),
                None if path.is_empty() => not_found(crate::site::NO_PLAYER),
                None => not_found("there is no such route"),
            }
        }
    }
}
