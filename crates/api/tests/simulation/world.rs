//! The edge around the API: isolates, KV, ledgers and the origin, each of which fails in spells.

use crate::music::{BUILT_AT, Edition};
use fastrand::Rng;
use serde_json::Value;
use songradio_api::{
    Commit, CommitOutcome, Config, Error, Event, Host, Ledger, Result, Scope, handle,
};
use songradio_core::record::Record;
use songradio_core::{Bytes, Catalog, History, IdKey, Searcher, Source, TailRequest, Taste};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::task::Poll;

#[derive(Default, Clone, Copy)]
struct Outages {
    kv: bool,
    ledgers: bool,
    origin: bool,
}

pub struct World<'a> {
    editions: &'a [Edition],
    config: Config,
    random: RefCell<Rng>,
    now_ms: Cell<u64>,
    /// How many bundles have been published.
    release: Cell<usize>,
    outages: Cell<Outages>,
    /// Stored as bytes, as if each were evicted after every request.
    ledgers: RefCell<HashMap<IdKey, Vec<u8>>>,
    kv: RefCell<HashMap<IdKey, History>>,
    answers: RefCell<HashMap<u64, Bytes>>,
    searcher: RefCell<Searcher>,
}

/// What the listener's ledger did with a request.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Entry {
    None,
    Recorded { at_ms: u64 },
    Repeated,
}

pub struct Answer<'a> {
    pub status: u16,
    pub reply: Value,
    pub edition: &'a Edition,
    pub arrived_ms: u64,
    pub entry: Entry,
    /// Its first batch was made from an old history, and made again.
    pub remade: bool,
}

impl Display for Answer<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let ids: Vec<&Value> = self.reply["tracks"]
            .as_array()
            .into_iter()
            .flatten()
            .map(|track| &track["id"])
            .collect();
        write!(
            out,
            "{} {:?}: {ids:?}, degraded {}, {}",
            self.status, self.entry, self.reply["degraded"], self.reply["error"]
        )
    }
}

impl<'a> World<'a> {
    pub fn new(editions: &'a [Edition], seed: u64) -> Self {
        Self {
            editions,
            config: Config {
                cursor_secret: Some("a secret for the simulation".into()),
                open: true,
                ..Config::default()
            },
            random: Rng::with_seed(seed).into(),
            now_ms: (u64::from(BUILT_AT) * 1000).into(),
            release: 1.into(),
            outages: Cell::default(),
            ledgers: RefCell::default(),
            kv: RefCell::default(),
            answers: RefCell::default(),
            searcher: RefCell::default(),
        }
    }

    fn one_in(&self, times: u32) -> bool {
        self.random.borrow_mut().u32(..times) == 0
    }

    /// Moves time on, and says whether a new bundle was published.
    pub fn tick(&self) -> bool {
        self.now_ms
            .update(|now| now + self.random.borrow_mut().u64(1..2000));
        if self.one_in(150) {
            self.outages.set(Outages {
                kv: self.one_in(8),
                ledgers: self.one_in(10),
                origin: self.one_in(4),
            });
        }
        let published = self.one_in(1000);
        self.release
            .update(|release| release + usize::from(published));
        published
    }

    fn edition(&self, releases_ago: usize) -> &'a Edition {
        &self.editions[(self.release.get() - releases_ago) % self.editions.len()]
    }

    /// Some isolates still hold the bundle before, and some are cold.
    pub async fn serve(&self, path: &'static str, body: String) -> Answer<'a> {
        let visit = RequestContext {
            world: self,
            edition: self.edition(self.one_in(10).into()),
            reach: if self.one_in(100) {
                Scope::Loading
            } else {
                Scope::HotSet
            }
            .into(),
            entry: Entry::None.into(),
            remade: false.into(),
        };
        let request = http::Request::post(path)
            .header("host", "localhost")
            .body(body.into())
            .unwrap();
        let arrived_ms = self.now_ms.get();
        let response = handle(&visit, &request, "127.0.0.1").await;
        let (status, reply) = (
            response.status().as_u16(),
            serde_json::from_slice(response.body()).unwrap(),
        );
        Answer {
            status,
            reply,
            edition: visit.edition,
            arrived_ms,
            entry: visit.entry.get(),
            remade: visit.remade.get(),
        }
    }

    /// Lets other requests run first, and then fails if the service is out.
    async fn call(&self, is_out: fn(Outages) -> bool) -> Result<()> {
        let mut waited = false;
        std::future::poll_fn(|_| {
            if std::mem::replace(&mut waited, true) {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        })
        .await;
        if is_out(self.outages.get()) || self.one_in(200) {
            Err(Error::unavailable("it is out"))
        } else {
            Ok(())
        }
    }
}

struct RequestContext<'w, 'a> {
    world: &'w World<'a>,
    edition: &'a Edition,
    reach: Cell<Scope>,
    entry: Cell<Entry>,
    remade: Cell<bool>,
}

impl Host for RequestContext<'_, '_> {
    const SOURCE: Source = Source::Edge;

    fn config(&self) -> &Config {
        &self.world.config
    }

    fn now_ms(&self) -> u64 {
        self.world.now_ms.get()
    }

    fn random(&self) -> u64 {
        self.world.random.borrow_mut().u64(..)
    }

    async fn allows(&self, _: &str) -> bool {
        true
    }

    async fn key_set(&self, _: &str, _: bool) -> Result<String> {
        unreachable!("no device sends a token")
    }

    async fn scope(&self, wait: bool) -> Result<Scope> {
        self.reach
            .update(|reach| if wait { Scope::HotSet } else { reach });
        Ok(self.reach.get())
    }

    async fn compute<T>(
        &self,
        mut work: impl FnMut(&Catalog, &mut Searcher) -> songradio_core::Result<T>,
    ) -> Result<T> {
        Ok(work(
            &self.edition.catalog,
            &mut self.world.searcher.borrow_mut(),
        )?)
    }

    async fn factors(&self, listener: IdKey) -> Result<Option<Taste>> {
        self.world.call(|out| out.kv).await?;
        Ok(self.edition.listeners.get(listener).unwrap())
    }

    async fn history(&self, listener: IdKey, _: bool) -> Result<History> {
        self.world.call(|out| out.kv).await?;
        Ok(self
            .world
            .kv
            .borrow()
            .get(&listener)
            .cloned()
            .unwrap_or_default())
    }

    /// Nothing is awaited once the ledger has judged, so answers come out in the ledger's order.
    async fn commit(&self, listener: IdKey, commit: Commit) -> Result<CommitOutcome> {
        let world = self.world;
        world.call(|out| out.ledgers).await?;
        let mut ledgers = world.ledgers.borrow_mut();
        let mut ledger = ledgers
            .get(&listener)
            .map_or_else(Ledger::default, |bytes| Ledger::from_bytes(bytes).unwrap());
        let (verdict, is_lost) = (ledger.judge(commit, self.now_ms()), world.one_in(100));
        match verdict {
            CommitOutcome::Accepted => self.entry.set(Entry::Recorded {
                at_ms: self.now_ms(),
            }),
            CommitOutcome::Repeated(_) if !is_lost => self.entry.set(Entry::Repeated),
            _ => self.remade.set(!is_lost),
        }
        ledgers.insert(listener, ledger.to_bytes());
        // Otherwise KV stays stale.
        if !world.one_in(4) {
            world.kv.borrow_mut().insert(listener, ledger.history);
        }
        if is_lost {
            Err(Error::unavailable("the verdict was lost"))
        } else {
            Ok(verdict)
        }
    }

    async fn add_events(&self, _: IdKey, _: &[Event]) -> Result<()> {
        unreachable!("no device sends events")
    }

    async fn erase(&self, _: IdKey) -> Result<()> {
        unreachable!("no device asks to be erased")
    }

    async fn query_origin(&self, ask: &TailRequest) -> Result<Bytes> {
        let world = self.world;
        world.call(|out| out.origin).await?;
        let mut held = (0..2).map(|ago| world.edition(ago).catalog.whole());
        let view = held
            .find(|view| view.bundle_id() == ask.bundle)
            .ok_or(Error::unavailable("another bundle"))?;
        let today = (self.now_ms() / 86_400_000) as u32;
        Ok(TailRequest::from_bytes(&ask.to_bytes())?
            .answer(&view, today, &mut world.searcher.borrow_mut())?
            .into())
    }

    fn keep_unconfirmed(&self, listener: IdKey, history: &History) {
        self.world.kv.borrow_mut().insert(listener, history.clone());
    }

    fn cached_answer(&self, key: u64) -> Option<Bytes> {
        self.world.answers.borrow().get(&key).cloned()
    }

    fn cache_answer(&self, key: u64, answer: Bytes) {
        self.world.answers.borrow_mut().insert(key, answer);
    }
}
