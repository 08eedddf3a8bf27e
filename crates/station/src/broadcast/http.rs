//! The station's routes. Connections are served one by one, since a slow listener's must be closed from outside.

use super::Hub;
use super::icy::{INTERVAL, Titles};
use anyhow::{Context, Result};
use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, Method, Request, Response, StatusCode, Version};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use std::convert::Infallible;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpSocket};
use tokio::sync::Notify;

/// Left to itself, the kernel would hold minutes of sound for a listener who has stopped reading.
const SEND_BUFFER: u32 = 48 << 10;

/// Gives the player's file of a name.
pub type Pages = Arc<dyn Fn(&str) -> Option<Response<Body>> + Send + Sync>;

pub struct Site {
    pub hub: Arc<Hub>,
    pub name: String,
    pub pages: Pages,
}

pub fn listen(address: SocketAddr) -> Result<TcpListener> {
    // Each listener takes a file descriptor, and the usual limit is 1,024.
    let _ = rlimit::increase_nofile_limit(65_536);
    let bind = || {
        let socket = if address.is_ipv4() {
            TcpSocket::new_v4()
        } else {
            TcpSocket::new_v6()
        }?;
        socket.set_reuseaddr(true)?;
        socket.set_send_buffer_size(SEND_BUFFER)?;
        socket.bind(address)?;
        socket.listen(4096)
    };
    bind().with_context(|| format!("cannot listen on {address} (choose another with --port)"))
}

pub async fn serve(listener: TcpListener, site: Arc<Site>) {
    loop {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(Duration::from_millis(100)).await;
            continue;
        };
        let (site, hang_up) = (site.clone(), Arc::new(Notify::new()));
        tokio::spawn(async move {
            let _ = stream.set_nodelay(true);
            let answer =
                |request| std::future::ready(Ok::<_, Infallible>(site.answer(&request, &hang_up)));
            let connection = http1::Builder::new()
                .timer(TokioTimer::new())
                .max_buf_size(32 << 10)
                .serve_connection(TokioIo::new(stream), hyper::service::service_fn(answer));
            tokio::select! { _ = connection => {}, () = hang_up.notified() => {} }
        });
    }
}

fn reply(kind: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    let headers = [
        ("content-type", kind),
        ("cache-control", "no-store"),
        ("access-control-allow-origin", "*"),
        ("x-content-type-options", "nosniff"),
    ];
    headers.into_iter().for_each(|(name, value)| {
        _ = response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value))
    });
    response
}

fn refusal(status: StatusCode, code: &str, message: &str) -> Response<Body> {
    let error = serde_json::json!({ "error": { "status": status.as_u16(), "code": code, "message": message } });
    let mut response = reply("application/json", error.to_string());
    *response.status_mut() = status;
    response
}

impl Site {
    fn answer(&self, request: &Request<Incoming>, hang_up: &Arc<Notify>) -> Response<Body> {
        let missing = |message| refusal(StatusCode::NOT_FOUND, "not_found", message);
        match request.uri().path() {
            _ if !matches!(*request.method(), Method::GET | Method::HEAD) => {
                missing("there is no such route")
            }
            "/stream.mp3" => self.stream(request, hang_up, false),
            "/relay" => self.stream(request, hang_up, true),
            "/now" => reply("application/json", self.hub.now(&self.name).to_string()),
            "/heard" => reply(
                "application/json",
                serde_json::to_string(&self.hub.state().heard).unwrap_or_default(),
            ),
            "/metrics" => reply(
                "application/openmetrics-text; version=1.0.0; charset=utf-8",
                self.hub.metrics.text(&mut self.hub.state()),
            ),
            "/" => (self.pages)("station.html")
                .unwrap_or_else(|| missing("this build has no player: tune in to /stream.mp3")),
            path => (self.pages)(path.trim_start_matches('/'))
                .unwrap_or_else(|| missing("there is no such route")),
        }
    }

    fn stream(
        &self,
        request: &Request<Incoming>,
        hang_up: &Arc<Notify>,
        is_relay: bool,
    ) -> Response<Body> {
        let Some(mut parcels) = self.hub.join(hang_up.clone(), is_relay) else {
            return refusal(
                StatusCode::SERVICE_UNAVAILABLE,
                "unavailable",
                "the station is full",
            );
        };
        let wants_titles = !is_relay
            && request
                .headers()
                .get("icy-metadata")
                .is_some_and(|wanted| wanted == "1");
        let mut titles = wants_titles.then(Titles::default);
        let pieces = futures_util::stream::poll_fn(move |context| {
            parcels.poll_recv(context).map(|parcel| {
                let parcel = parcel?;
                Some(Ok::<Bytes, Infallible>(match &mut titles {
                    Some(titles) => titles.weave(&parcel.mp3, &parcel.airing.billing).into(),
                    None if is_relay => parcel.framed.clone(),
                    None => parcel.mp3.clone(),
                }))
            })
        });
        let mut response = reply(
            if is_relay {
                "application/octet-stream"
            } else {
                "audio/mpeg"
            },
            Body::from_stream(pieces),
        );
        // Old players do not read a chunked body.
        *response.version_mut() = Version::HTTP_10;
        let headers = response.headers_mut();
        HeaderValue::from_bytes(self.name.as_bytes())
            .into_iter()
            .for_each(|name| _ = headers.insert("icy-name", name));
        headers.insert("icy-br", 192.into());
        if wants_titles {
            headers.insert("icy-metaint", INTERVAL.into());
        }
        response
    }
}
