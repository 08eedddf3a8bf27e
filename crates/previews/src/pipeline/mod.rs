//! Previews for a folder or a feed, once or for as long as it is watched. Each core takes one episode at a time.

mod feed;
mod inbox;
mod metrics;
mod record;
mod store;

pub use inbox::holds_many;

use crate::episode::Episode;
use crate::preview::Preview;
use crate::previewer::Previewer;
use crate::source::Source;
use crate::transcript::milliseconds;
use anyhow::{Result, anyhow};
use inbox::{Arrival, Inbox};
use metrics::Metrics;
use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant, SystemTime};
use store::Store;

const LOOK_EVERY: Duration = Duration::from_secs(1);
/// While there is a backlog, the bundle is built this often. An idle watcher writes its metrics as often.
const PUBLISH_EVERY: Duration = Duration::from_secs(15);
/// An episode on the web that failed is tried again after this long, and then after twice as long each time.
const FIRST_RETRY: Duration = Duration::from_secs(30);

pub enum Outcome {
    /// It has an id if it was kept.
    Made {
        preview: Preview,
        id: Option<String>,
    },
    /// `original` is the episode that this one is a copy of.
    Seen {
        preview: Preview,
        id: String,
        original: Option<String>,
    },
    Failed(String),
}

impl Outcome {
    fn name(&self) -> &'static str {
        match self {
            Self::Made { .. } => "made",
            Self::Seen { .. } => "seen",
            Self::Failed(_) => "failed",
        }
    }
}

pub struct Event<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub outcome: &'a Outcome,
    pub tally: Tally,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Tally {
    pub made: usize,
    pub seen: usize,
    pub failed: usize,
    pub backlog: usize,
}

pub struct Pipeline<'a> {
    pub previewer: &'a Previewer,
    pub input: &'a Source,
    /// Without it, nothing is kept.
    pub out: Option<&'a Path>,
    pub watch: bool,
    pub build_bundle: feed::BuildBundle,
}

fn unix_time() -> f64 {
    milliseconds(
        SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_secs_f64(),
    )
}

/// When to try failed episodes again, and how often they have failed.
#[derive(Default)]
struct Retries(HashMap<String, (Option<Instant>, u32)>);

impl Retries {
    fn note(&mut self, arrival: &Arrival, outcome: &Outcome) {
        let on_the_web = arrival
            .episode
            .iter()
            .flat_map(Episode::sources)
            .any(|source| source.path().is_none());
        let failures = self
            .0
            .remove(&arrival.name)
            .map_or(0, |(_, failures)| failures);
        if on_the_web && matches!(outcome, Outcome::Failed(_)) {
            let due = Instant::now() + FIRST_RETRY * (1 << failures.min(11));
            self.0
                .insert(arrival.name.clone(), (Some(due), failures + 1));
        }
    }

    fn due(&mut self) -> impl Iterator<Item = &String> {
        self.0
            .iter_mut()
            .filter_map(|(name, (due, _))| due.take_if(|due| *due <= Instant::now()).map(|_| name))
    }
}

impl Pipeline<'_> {
    fn attempt(&self, store: Option<&Store>, arrival: &Arrival) -> Outcome {
        let work = || match (&arrival.episode, store) {
            (Err(cause), _) => Err(anyhow!("{cause}")),
            (Ok(episode), Some(store)) => store.preview(self.previewer, episode),
            (Ok(episode), None) => Ok(Outcome::Made {
                preview: self.previewer.make(episode, false)?.preview,
                id: None,
            }),
        };
        let panicked = |_| {
            Err(anyhow!(
                "{}: it met a bug in songradio or a decoder",
                arrival.name
            ))
        };
        catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(panicked)
            .unwrap_or_else(|it| Outcome::Failed(format!("{it:#}")))
    }

    /// Fails only if the output's folder cannot be used. While watching, it ends no other way.
    pub fn run(&self, report: &mut dyn FnMut(Event) -> Result<()>) -> Result<Tally> {
        let store = self.out.map(Store::open).transpose()?;
        let store = store.as_ref();

        let mut inbox = Inbox::new(
            self.input,
            self.out,
            self.previewer.encoding.as_deref(),
            self.watch,
        );
        let (metrics, mut retries, mut tally) =
            (Metrics::default(), Retries::default(), Tally::default());
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let (mut waiting, mut running) = (VecDeque::from(inbox.look()), Vec::new());
        let (mut looked, mut published, mut written) = (Instant::now(), Instant::now(), None);
        // An earlier run may have stopped between a record and the bundle.
        let mut is_stale = true;
        let (finished, outcomes) = mpsc::channel();

        std::thread::scope(|scope| {
            loop {
                if self.watch && looked.elapsed() >= LOOK_EVERY {
                    retries.due().for_each(|name| inbox.forget(name));
                    for arrival in inbox.look() {
                        waiting.retain(|earlier| earlier.name != arrival.name);
                        waiting.push_back(arrival);
                    }
                    looked = Instant::now();
                }
                // An episode that changes while it is being done waits, so that its last record is its newest.
                while running.len() < cores
                    && let Some(at) = waiting
                        .iter()
                        .position(|arrival| !running.contains(&arrival.name))
                    && let Some(arrival) = waiting.remove(at)
                {
                    running.push(arrival.name.clone());
                    let finished = finished.clone();
                    scope.spawn(move || {
                        finished.send((self.attempt(store, &arrival), arrival)).ok()
                    });
                }
                tally.backlog = waiting.len() + running.len();
                if let Some(store) = store {
                    if is_stale && (tally.backlog == 0 || published.elapsed() >= PUBLISH_EVERY) {
                        feed::build(&store.records()?, &store.folder, self.build_bundle)?;
                        (is_stale, published) = (false, Instant::now());
                    }
                    let is_current = |(backlog, at): (usize, Instant)| {
                        backlog == tally.backlog && at.elapsed() < PUBLISH_EVERY
                    };
                    if !written.is_some_and(is_current) {
                        metrics.write(tally.backlog, &store.folder)?;
                        written = Some((tally.backlog, Instant::now()));
                    }
                }
                if tally.backlog == 0 && !self.watch {
                    return Ok(tally);
                }

                let Ok((outcome, arrival)) = outcomes.recv_timeout(LOOK_EVERY) else {
                    continue;
                };
                running.retain(|name| *name != arrival.name);
                let latency = milliseconds(arrival.at.elapsed().unwrap_or_default().as_secs_f64());
                store
                    .map(|store| store.log(&arrival.name, &outcome, latency))
                    .transpose()?;
                metrics.count(&outcome, latency);
                retries.note(&arrival, &outcome);
                *match outcome {
                    Outcome::Made { .. } => &mut tally.made,
                    Outcome::Seen { .. } => &mut tally.seen,
                    Outcome::Failed(_) => &mut tally.failed,
                } += 1;
                tally.backlog -= 1;
                is_stale |= !matches!(outcome, Outcome::Failed(_));
                written = None;
                let title = arrival
                    .episode
                    .as_ref()
                    .map_or("", |episode| &episode.title);
                report(Event {
                    name: &arrival.name,
                    title,
                    outcome: &outcome,
                    tally,
                })?;
            }
        })
    }
}
