//! The station's HTTP routes: the stream, its status and the web player.

use super::hub::Hub;
use super::icy::{METADATA_INTERVAL, TitleInserter};
use super::subscriber::{OutgoingPacket, SubscriberKind};
use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, Method, Request, Response, StatusCode, Version};
use futures_util::{StreamExt, stream};
use hyper::body::Incoming;
use std::convert::Infallible;
use std::sync::Arc;
use tokio::sync::Notify;

const JSON: &str = "application/json";
const OPEN_METRICS: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";
/// What the `icy-br` header tells players.
const KILOBITS_PER_SECOND: u16 = 192;

/// Gives the web player's file of a name, such as `station.html`, if there is one.
pub type Pages = Arc<dyn Fn(&str) -> Option<Response<Body>> + Send + Sync>;

/// What the routes answer from.
pub struct Routes {
    pub hub: Arc<Hub>,
    pub station_name: String,
    pub pages: Pages,
}

impl Routes {
    /// `disconnect` closes the request's connection when it is notified.
    pub fn respond(&self, request: &Request<Incoming>, disconnect: &Arc<Notify>) -> Response<Body> {
        let no_such_route = || not_found("there is no such route");
        if !matches!(*request.method(), Method::GET | Method::HEAD) {
            return no_such_route();
        }
        match request.uri().path() {
            "/stream.mp3" => self.stream(StreamFormat::for_player(request), disconnect),
            "/relay" => self.stream(StreamFormat::Packets, disconnect),
            "/now" => response(JSON, self.hub.now_playing(&self.station_name).to_string()),
            "/heard" => {
                let totals = serde_json::to_string(&self.hub.state().log.totals);
                response(JSON, totals.unwrap_or_default())
            }
            "/metrics" => response(OPEN_METRICS, self.hub.metrics_text()),
            "/" => (self.pages)("station.html")
                .unwrap_or_else(|| not_found("this build has no player: tune in to /stream.mp3")),
            path => (self.pages)(path.trim_start_matches('/')).unwrap_or_else(no_such_route),
        }
    }

    /// Subscribes the connection. The response's body goes on until the subscriber is dropped.
    fn stream(&self, mut format: StreamFormat, disconnect: &Arc<Notify>) -> Response<Body> {
        let Some(mut packets) = self.hub.subscribe(format.subscriber(), disconnect.clone()) else {
            let status = StatusCode::SERVICE_UNAVAILABLE;
            return error_response(status, "unavailable", "the station is full");
        };
        let content_type = format.content_type();
        let has_titles = matches!(format, StreamFormat::Mp3WithTitles(_));
        let body = stream::poll_fn(move |context| packets.poll_recv(context))
            .map(move |packet| Ok::<_, Infallible>(format.encode(&packet)));

        let mut response = response(content_type, Body::from_stream(body));
        // Old players do not read a chunked body.
        *response.version_mut() = Version::HTTP_10;
        let headers = response.headers_mut();
        if let Ok(name) = HeaderValue::from_bytes(self.station_name.as_bytes()) {
            headers.insert("icy-name", name);
        }
        headers.insert("icy-br", KILOBITS_PER_SECOND.into());
        if has_titles {
            headers.insert("icy-metaint", METADATA_INTERVAL.into());
        }
        response
    }
}

/// The form in which a subscriber is sent the stream.
enum StreamFormat {
    Mp3,
    Mp3WithTitles(TitleInserter),
    /// Whole packets, for a relay.
    Packets,
}

impl StreamFormat {
    fn for_player(request: &Request<Incoming>) -> Self {
        match request.headers().get("icy-metadata") {
            Some(value) if value == "1" => Self::Mp3WithTitles(TitleInserter::default()),
            _ => Self::Mp3,
        }
    }

    fn subscriber(&self) -> SubscriberKind {
        match self {
            Self::Mp3 | Self::Mp3WithTitles(_) => SubscriberKind::Player,
            Self::Packets => SubscriberKind::Relay,
        }
    }

    fn content_type(&self) -> &'static str {
        match self {
            Self::Mp3 | Self::Mp3WithTitles(_) => "audio/mpeg",
            Self::Packets => "application/octet-stream",
        }
    }

    fn encode(&mut self, packet: &OutgoingPacket) -> Bytes {
        match self {
            Self::Mp3 => packet.mp3.clone(),
            Self::Mp3WithTitles(titles) => titles.insert(&packet.mp3, &packet.airing.track).into(),
            Self::Packets => packet.framed.clone(),
        }
    }
}

fn response(content_type: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    let headers = [
        ("content-type", content_type),
        ("cache-control", "no-store"),
        ("access-control-allow-origin", "*"),
        ("x-content-type-options", "nosniff"),
    ];
    for (name, value) in headers {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}

fn error_response(status: StatusCode, code: &str, message: &str) -> Response<Body> {
    let body = serde_json::json!({
        "error": { "status": status.as_u16(), "code": code, "message": message }
    });
    let mut response = response(JSON, body.to_string());
    *response.status_mut() = status;
    response
}

fn not_found(message: &str) -> Response<Body> {
    error_response(StatusCode::NOT_FOUND, "not_found", message)
}
