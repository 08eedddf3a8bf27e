//! Starts the stages that this process is to run, and keeps them running.

use crate::broadcast::{self, Hub, Pages, Site, Supply};
use crate::entries::PACKET_SECONDS;
use crate::queues::{Memory, Queues, Redis};
use crate::stages::{Hopeless, pick, plan, render};
use anyhow::{Context, Result, anyhow};
use songradio_core::{Catalog, Request};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::sync::mpsc;

const RETRY: Duration = Duration::from_millis(500);
/// The same failure is told again after this long.
const REMINDER: Duration = Duration::from_secs(60);

pub enum Stage {
    Pick(Box<(Catalog, Request)>),
    /// Each with the folder of the music.
    Plan(PathBuf),
    Render(PathBuf),
    Broadcast(SocketAddr),
}

pub enum Source {
    /// With the file for the counts of listeners.
    Memory(PathBuf),
    /// Each a URL.
    Redis(String),
    Relay(String),
}

pub struct Options {
    pub name: String,
    pub source: Source,
    pub stages: Vec<Stage>,
    /// Of sound that is ready to send.
    pub buffer_seconds: u32,
    pub pages: Pages,
}

type Connect = Arc<dyn Fn() -> Result<Box<dyn Queues>> + Send + Sync>;

/// Runs `work` on a thread of its own, again and again, until it panics or fails hopelessly.
fn keep_running(
    name: &'static str,
    stopped: &mpsc::UnboundedSender<anyhow::Error>,
    mut work: impl FnMut() -> Result<()> + Send + 'static,
) {
    let supervise = move || {
        let mut told: Option<(String, Instant)> = None;
        loop {
            let Err(error) = work() else { continue };
            if error.is::<Hopeless>() {
                return error;
            }
            let message = format!("{error:#}");
            if told
                .as_ref()
                .is_none_or(|(last, when)| *last != message || when.elapsed() > REMINDER)
            {
                eprintln!("warning: the {name} stage starts again: {message}");
                told = Some((message, Instant::now()));
            }
            std::thread::sleep(RETRY);
        }
    };
    let (stage, stopped) = (std::thread::spawn(supervise), stopped.clone());
    std::thread::spawn(move || {
        stopped.send(
            stage
                .join()
                .unwrap_or_else(|_| anyhow!("the {name} stage crashed")),
        )
    });
}

fn connector(source: &Source, name: &str) -> Result<Connect> {
    Ok(match source {
        Source::Redis(url) => {
            let client = redis::Client::open(url.as_str())
                .context("--redis needs a URL such as redis://127.0.0.1:6379")?;
            let name = name.to_owned();
            Arc::new(move || Ok(Box::new(Redis::connect(&client, &name)?)))
        }
        Source::Memory(heard_file) => {
            let mut memory = Memory::new(heard_file.clone());
            memory.heard()?;
            Arc::new(move || Ok(Box::new(memory.clone())))
        }
        Source::Relay(_) => Arc::new(|| Err(Hopeless("a relay only broadcasts".into()).into())),
    })
}

/// It returns only on failure: the process may be ended at any moment. `on_air` hears the broadcaster's address.
pub fn run(
    Options {
        name,
        source,
        stages,
        buffer_seconds,
        pages,
    }: Options,
    on_air: impl Fn(SocketAddr),
) -> Result<()> {
    let (connect, room) = (
        connector(&source, &name)?,
        (f64::from(buffer_seconds) / PACKET_SECONDS).ceil() as usize,
    );
    let (stopped, mut first_to_stop) = mpsc::unbounded_channel();
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let _within = runtime.enter();
    for stage in stages {
        let connect = connect.clone();
        match stage {
            Stage::Pick(radio) => keep_running("pick", &stopped, move || {
                pick::run(&mut *connect()?, &radio.0, &radio.1)
            }),
            Stage::Plan(media) => keep_running("plan", &stopped, move || {
                plan::run(&mut *connect()?, &media)
            }),
            Stage::Render(media) => keep_running("render", &stopped, move || {
                render::run(&mut *connect()?, &media, room)
            }),
            Stage::Broadcast(address) => {
                let (listener, hub) = (broadcast::listen(address)?, Arc::new(Hub::default()));
                on_air(listener.local_addr()?);
                runtime.spawn(broadcast::serve(
                    listener,
                    Arc::new(Site {
                        hub: hub.clone(),
                        name: name.clone(),
                        pages: pages.clone(),
                    }),
                ));
                if let Source::Relay(url) = &source {
                    let url = url.clone();
                    keep_running("relay", &stopped, move || broadcast::relay(&url, &hub));
                    continue;
                }
                let (supply, mut is_first) = (Arc::new(Supply::default()), true);
                let paced = (supply.clone(), hub.clone());
                runtime.spawn(async move { broadcast::pace(&paced.0, &paced.1).await });
                keep_running("broadcast", &stopped, move || {
                    broadcast::feed(&mut *connect()?, &supply, &hub, room, &mut is_first)
                });
            }
        }
    }
    runtime.block_on(first_to_stop.recv()).map_or(Ok(()), Err)
}
