//! What is served as files: the player, the bundle's public part, and audio.

use crate::Player;
use crate::server::Origin;
use axum::body::Body;
use axum::http::{HeaderValue, Request, Response, header};
use songradio_api::{Error, refusal};
use songradio_audio::library::{COVERS, KEPT, LINKED};
use songradio_audio::synth::{Piece, wav};
use songradio_core::Manifest;
use songradio_core::bundle::Chunk;
use songradio_store as store;
use std::path::Path;
use tokio::sync::Semaphore;
use tower_http::services::ServeDir;

/// The media folder may hold other things, such as listens, which stay private.
const MEDIA: [&str; 20] = [
    "vtt", "m4b", "wave", "aif", "aiff", "aifc", "mp3", "m4a", "mp4", "aac", "ogg", "oga", "opus",
    "flac", "wav", "webm", "jpg", "jpeg", "png", "webp",
];
const FOREVER: &str = "public, max-age=31536000, immutable";

fn not_found(message: &str) -> Response<Body> {
    refusal(Error::not_found(message)).map(Body::from)
}

fn with_headers(mut response: Response<Body>, cache: &'static str) -> Response<Body> {
    response
        .headers_mut()
        .insert(header::CACHE_CONTROL, HeaderValue::from_static(cache));
    response.headers_mut().insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    response
}

fn bytes(name: &str, body: impl Into<Body>, cache: &'static str) -> Response<Body> {
    let kind = match name.rsplit('.').next() {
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
    response
        .headers_mut()
        .insert(header::CONTENT_TYPE, HeaderValue::from_static(kind));
    response
}

async fn from_folder(
    folder: &Path,
    name: &str,
    mut request: Request<Body>,
    cache: &'static str,
) -> Response<Body> {
    let Ok(uri) = format!("/{name}").parse() else {
        return not_found("there is no such file");
    };
    *request.uri_mut() = uri;
    match ServeDir::new(folder)
        .append_index_html_on_directories(false)
        .try_call(request)
        .await
    {
        Ok(response) if response.status() != 404 => with_headers(response.map(Body::new), cache),
        _ => not_found("there is no such file"),
    }
}

async fn media(origin: &Origin, name: &str, request: Request<Body>) -> Response<Body> {
    if let Some(piece) =
        Piece::named(name).filter(|_| origin.shelf.current().catalog.manifest().synthetic)
    {
        // One at a time, so that music takes at most one core from the radio.
        static TURN: Semaphore = Semaphore::const_new(1);
        let _turn = TURN.acquire().await;
        let file = tokio::task::spawn_blocking(move || wav(&piece.samples())).await;
        return file.map_or_else(
            |_| not_found("there is no such piece"),
            |file| bytes(name, file, "max-age=3600"),
        );
    }
    let private = origin.shelf.folder.join(store::PRIVATE);
    let folder = match &origin.options.media {
        _ if name.split('/').next() == Some(COVERS) => private.join(KEPT),
        Some(folder) => folder.clone(),
        None => private.join(LINKED),
    };
    match name
        .rsplit('.')
        .next()
        .is_some_and(|ending| MEDIA.contains(&ending.to_lowercase().as_str()))
    {
        true if folder.exists() => from_folder(&folder, name, request, "no-cache").await,
        _ => not_found(
            "only audio, images and captions are served, and only from a music folder or with --media",
        ),
    }
}

async fn previews(origin: &Origin, name: &str, request: Request<Body>) -> Response<Body> {
    let is_public = match name.split_once('/') {
        Some(("bundle", file)) => file == Manifest::FILE || Chunk::hash_in(file).is_some(),
        Some(("media", file)) => file.ends_with(".mp3") || file.ends_with(".vtt"),
        _ => false,
    };
    match origin.options.previews.as_ref().filter(|_| is_public) {
        Some(folder) => from_folder(folder, name, request, "no-cache").await,
        None => not_found("only the feed of previews is served here, and only with --previews"),
    }
}

pub async fn answer(origin: &Origin, request: Request<Body>) -> Response<Body> {
    let path = request.uri().path().trim_start_matches('/').to_owned();
    match path.split_once('/') {
        // The manifest of the bundle being served, which a broken one in the folder does not replace.
        Some(("bundle", Manifest::FILE)) => bytes(
            &path,
            serde_json::to_vec(origin.shelf.current().catalog.manifest()).unwrap_or_default(),
            "no-cache",
        ),
        Some(("bundle", name)) if Chunk::hash_in(name).is_some() => {
            from_folder(&origin.shelf.folder, name, request, FOREVER).await
        }
        Some(("media", name)) => media(origin, name, request).await,
        Some(("previews", name)) => previews(origin, name, request).await,
        None if path == "config.json" && origin.options.previews.is_some() => bytes(
            &path,
            r#"{ "bundle": "bundle/", "edge": "./", "previews": true }"#,
            "no-cache",
        ),
        _ if path.is_empty() => player_file(origin.options.player, "index.html")
            .unwrap_or_else(|| not_found(crate::site::NO_PLAYER)),
        _ => player_file(origin.options.player, &path)
            .unwrap_or_else(|| not_found("there is no such route")),
    }
}

pub fn player_file(player: Player, name: &str) -> Option<Response<Body>> {
    let (_, body) = player.0.iter().find(|file| file.0 == name)?;
    Some(bytes(
        name,
        *body,
        if name.starts_with("assets/") {
            FOREVER
        } else {
            "no-cache"
        },
    ))
}
