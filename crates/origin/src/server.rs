//! Listening, routing, logging, reloading and shutting down.

use crate::database::Database;
use crate::host::{Visit, now, now_ms};
use crate::{files, internal, limiter::Limiter, metrics::Metrics, shelf::Shelf};
use anyhow::{Context, Result, anyhow, ensure};
use axum::body::Body;
use axum::extract::{ConnectInfo, State};
use axum::http::{HeaderValue, Method, Request, Response, header};
use axum::serve::ListenerExt;
use songradio_api::{Config, Error, KeySet, MAX_BODY_BYTES, Route, refusal, with_cors};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};

/// For a body to arrive, and for requests under way to finish at shutdown.
const PATIENCE: Duration = Duration::from_secs(10);
const PUBLIC_RATE_LIMIT: u32 = 600;

pub struct Options {
    pub bundle: PathBuf,
    pub address: SocketAddr,
    pub state: PathBuf,
    pub media: Option<PathBuf>,
    /// The folder that `songradio preview --out` wrote.
    pub previews: Option<PathBuf>,
    pub open: bool,
    /// Requests a minute for each caller, or zero for no limit. By default there is one only beyond loopback.
    pub rate_limit: Option<u32>,
    pub log_requests: bool,
}

pub struct Origin {
    pub options: Options,
    pub config: Config,
    pub shelf: Shelf,
    pub database: Database,
    pub limiter: Limiter,
    pub key_set: Mutex<KeySet>,
    pub metrics: Metrics,
}

/// Serves until SIGINT or SIGTERM. `on_ready` hears the address once requests can be sent.
pub fn serve(options: Options, on_ready: impl FnOnce(SocketAddr)) -> Result<()> {
    let local = options.address.ip().is_loopback();
    let mut config = Config::read(|name| std::env::var(name).ok()).map_err(|cause| anyhow!(cause))?;
    config.open = options.open;
    ensure!(local || !config.open, "--open lets any caller be any listener, so it serves on loopback only");
    let (shelf, database) = (Shelf::open(&options.bundle)?, Database::open(&options.state)?);
    config.cursor_secret = Some(config.cursor_secret.map_or_else(|| database.cursor_secret(), Ok)?);
    let limiter = Limiter::new(options.rate_limit.unwrap_or(if local { 0 } else { PUBLIC_RATE_LIMIT }));
    let origin = Arc::new(Origin {
        options,
        config,
        shelf,
        database,
        limiter,
        key_set: Mutex::default(),
        metrics: Metrics::default(),
    });
    // A log that cannot be written, as on a full disk, is not reported to that same log: the report would panic.
    let log = tracing_subscriber::fmt().log_internal_errors(false);
    log.json().flatten_event(true).with_target(false).with_writer(std::io::stderr).init();

    let threads = 4 * std::thread::available_parallelism().map_or(2, usize::from);
    tokio::runtime::Builder::new_multi_thread().max_blocking_threads(threads).enable_all().build()?.block_on(async {
        let address = origin.options.address;
        let listener = tokio::net::TcpListener::bind(address)
            .await
            .with_context(|| format!("cannot listen on {address} (choose another with --port)"))?;
        let (stop, deadline) = (stop_signal()?, stop_signal()?);
        on_ready(listener.local_addr()?);
        tokio::spawn(keep_fresh(origin.clone()));
        let router = axum::Router::new().fallback(observe).with_state(origin);
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        let serving = axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>())
            .with_graceful_shutdown(stop);
        tokio::select! {
            served = serving => served?,
            () = async { deadline.await; sleep(PATIENCE).await } => tracing::warn!("some requests did not finish"),
        }
        tracing::info!("stopped");
        Ok(())
    })
}

#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) = (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

/// Looks for a new bundle every second, and for idle listeners every hour.
async fn keep_fresh(origin: Arc<Origin>) {
    let mut last_failure = String::new();
    for second in 0u64.. {
        let own = origin.clone();
        let chores = move || {
            if second.is_multiple_of(3600)
                && let Err(error) = own.database.forget_idle(now())
            {
                tracing::error!(%error, "idle listeners could not be forgotten");
            }
            own.shelf.reload()
        };
        match spawn_blocking(chores).await {
            Ok(Ok(Some(manifest))) => {
                origin.metrics.reload("loaded");
                tracing::info!(bundle = manifest.index, tracks = manifest.tracks, "serving a new bundle");
            }
            Ok(Err(error)) if error.to_string() != last_failure => {
                last_failure = error.to_string();
                origin.metrics.reload("refused");
                tracing::error!(%error, "the new bundle was refused, and the old one serves on");
            }
            _ => {}
        }
        sleep(Duration::from_secs(1)).await;
    }
}

/// Logs and metrics hold a route's pattern, and never a listener, a track or a query.
async fn observe(
    State(origin): State<Arc<Origin>>,
    ConnectInfo(client): ConnectInfo<SocketAddr>,
    request: Request<Body>,
) -> Response<Body> {
    let (began, method, path) = (Instant::now(), request.method().clone(), request.uri().path());
    let groups = ["/api/", "/v1/", "/internal/", "/bundle/", "/media/", "/metrics"];
    let route = Route::of(path)
        .map_or_else(|| groups.into_iter().find(|group| path.starts_with(group)).unwrap_or("/"), |route| route.1);
    let response = answer(&origin, route, client, request).await;
    let status = response.status().as_u16();
    origin.metrics.request(route, status, began.elapsed());
    if origin.options.log_requests {
        tracing::info!(%method, route, status, ms = began.elapsed().as_micros() as f64 / 1000.0, "request");
    }
    response
}

async fn answer(
    origin: &Arc<Origin>,
    route: &'static str,
    client: SocketAddr,
    request: Request<Body>,
) -> Response<Body> {
    let (arrived_ms, headers) = (now_ms(), request.headers().clone());
    let refuse = |error| with_cors(&origin.config, &headers, refusal(error)).map(Body::from);
    match route {
        "/" | "/bundle/" | "/media/" | "/metrics" if !matches!(*request.method(), Method::GET | Method::HEAD) => {
            return refuse(Error::not_found("there is no such route"));
        }
        "/" | "/bundle/" | "/media/" => {
            return with_cors(&origin.config, &headers, files::answer(origin, request).await);
        }
        "/metrics" if origin.options.address.ip().is_loopback() || origin.config.admits_internal(&headers) => {
            let mut response =
                Response::new(origin.metrics.text(origin.shelf.current().catalog.manifest(), now()).into());
            let kind = HeaderValue::from_static("application/openmetrics-text; version=1.0.0; charset=utf-8");
            response.headers_mut().insert(header::CONTENT_TYPE, kind);
            return response;
        }
        "/metrics" => {
            return refuse(Error::unauthorized(
                "beyond loopback, metrics need SONGRADIO_ORIGIN_SECRET as a bearer token",
            ));
        }
        _ if songradio_api::declares_too_much(&headers) => return refuse(Error::too_large()),
        _ => {}
    }
    let (parts, body) = request.into_parts();
    let request = match timeout(PATIENCE, axum::body::to_bytes(body, MAX_BODY_BYTES)).await {
        Ok(Ok(body)) => Request::from_parts(parts, body),
        Ok(Err(_)) => return refuse(Error::too_large()),
        Err(_) => return refuse(Error::new(408, "timeout", "the body did not arrive within 10 seconds")),
    };
    let (own, runtime) = (origin.clone(), tokio::runtime::Handle::current());
    let work = move || match route {
        "/internal/" => internal::answer(&own, &request).unwrap_or_else(refusal),
        _ => {
            let visit = Visit { origin: &own, bundle: own.shelf.current(), arrived_ms };
            runtime.block_on(songradio_api::handle(&visit, &request, &client.ip().to_canonical().to_string()))
        }
    };
    spawn_blocking(work)
        .await
        .map_or_else(|_| refuse(Error::new(500, "internal", "the request failed")), |response| response.map(Body::from))
}
