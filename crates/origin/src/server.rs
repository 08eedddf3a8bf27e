//! Starting, listening and shutting down.

use crate::database::{self, Database};
use crate::shards::{Shards, Topology};
use crate::{chores, limiter::Limiter, metrics::Metrics, routes, shelf::LoadedBundles};
use anyhow::{Context, Result, anyhow, ensure};
use axum::serve::ListenerExt;
use songradio_api::{Config, KeySet};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tokio::sync::Semaphore;
use tokio::time::sleep;

/// For a body to arrive, and for requests under way to finish at shutdown.
pub const PATIENCE: Duration = Duration::from_secs(10);
const PUBLIC_RATE_LIMIT: u32 = 600;

pub struct Options {
    pub bundle: PathBuf,
    pub address: SocketAddr,
    /// A file, or PostgreSQL's URL.
    pub state: PathBuf,
    pub media: Option<PathBuf>,
    /// The folder that `songradio preview --out` wrote.
    pub previews: Option<PathBuf>,
    pub open: bool,
    /// Requests a minute for each caller, or zero for no limit. By default there is one only beyond loopback.
    pub rate_limit: Option<u32>,
    pub log_requests: bool,
    pub player: crate::Player,
}

pub struct Origin {
    pub options: Options,
    pub config: Config,
    pub shelf: LoadedBundles,
    pub database: Box<dyn Database>,
    pub limiter: Limiter,
    pub key_set: Mutex<KeySet>,
    pub metrics: Metrics,
    /// Why the folder's bundle was last refused. It is locked while a bundle is being opened.
    pub refusal: Mutex<String>,
    /// For requests, and apart from those for peers' errands: origins that wait on each other must still answer.
    pub turns: [Semaphore; 2],
}

/// How many requests are worked on at once.
pub fn turns() -> usize {
    4 * std::thread::available_parallelism().map_or(2, usize::from)
}

fn random_secret() -> Result<String> {
    (0..4)
        .map(|_| {
            Ok(format!(
                "{:016x}",
                getrandom::u64().map_err(|cause| anyhow!("no random numbers: {cause}"))?
            ))
        })
        .collect()
}

/// Serves until SIGINT or SIGTERM. `on_ready` hears the address once requests can be sent.
pub fn serve(
    options: Options,
    topology: Option<Topology>,
    on_ready: impl FnOnce(SocketAddr),
) -> Result<()> {
    let local = options.address.ip().is_loopback();
    let mut config =
        Config::read(|name| std::env::var(name).ok()).map_err(|cause| anyhow!(cause))?;
    config.open = options.open;
    ensure!(
        local || !config.open,
        "--open lets any caller be any listener, so it serves on loopback only"
    );
    let shards = topology
        .map(|topology| Shards::new(topology, &config))
        .transpose()?;
    let (shelf, database) = (
        LoadedBundles::open(&options.bundle, shards)?,
        database::open(&options.state)?,
    );
    config.cursor_secret = Some(
        config
            .cursor_secret
            .map_or_else(|| database.cursor_secret(&random_secret()?), Ok)?,
    );
    let limiter =
        Limiter::new(
            options
                .rate_limit
                .unwrap_or(if local { 0 } else { PUBLIC_RATE_LIMIT }),
        );
    let origin = Arc::new(Origin {
        options,
        config,
        shelf,
        database,
        limiter,
        key_set: Mutex::default(),
        metrics: Metrics::default(),
        refusal: Mutex::default(),
        turns: [(); 2].map(|()| Semaphore::new(turns())),
    });
    // A log that cannot be written, as on a full disk, is not reported to that same log: the report would panic.
    let log = tracing_subscriber::fmt().log_internal_errors(false);
    log.json()
        .flatten_event(true)
        .with_target(false)
        .with_writer(std::io::stderr)
        .init();

    let runtime = tokio::runtime::Builder::new_multi_thread()
        .max_blocking_threads(3 * turns())
        .enable_all()
        .build()?;
    runtime.block_on(async {
        let address = origin.options.address;
        let listener = tokio::net::TcpListener::bind(address)
            .await
            .with_context(|| format!("cannot listen on {address} (choose another with --port)"))?;
        let (stop, deadline) = (stop_signal()?, stop_signal()?);
        on_ready(listener.local_addr()?);
        chores::start(&origin);
        let router = axum::Router::new().fallback(routes::observe).with_state(origin.clone());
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
    let (mut interrupt, mut terminate) = (
        signal(SignalKind::interrupt())?,
        signal(SignalKind::terminate())?,
    );
    Ok(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}
