//! The origin as a host of the API. Every step blocks, so each request runs on a thread of its own.

use crate::server::Origin;
use crate::shards::Gathering;
use crate::shelf::Bundle;
use songradio_api::{Commit, CommitOutcome, Config, Error, Event, Host, Result, Scope};
use songradio_core::{
    Bytes, Catalog, Degraded, History, IdKey, Searcher, Source, TailRequest, TailTracks, Taste,
    View,
};
use std::cell::RefCell;
use std::sync::{Arc, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

thread_local! {
    static SEARCHER: RefCell<Searcher> = RefCell::default();
}

pub fn with_searcher<T>(work: impl FnOnce(&mut Searcher) -> T) -> T {
    SEARCHER.with_borrow_mut(work)
}

pub fn now_ms() -> u64 {
    SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .map_or(0, |time| time.as_millis() as u64)
}

pub fn now() -> u32 {
    (now_ms() / 1000) as u32
}

pub fn today() -> u32 {
    now() / 86_400
}

/// The cause goes to the log, and not to the caller.
pub fn stored<T>(result: std::result::Result<T, impl Into<anyhow::Error>>) -> Result<T> {
    result.map_err(|error| {
        tracing::error!(
            error = format!("{:#}", error.into()),
            "a listener's state could not be used"
        );
        Error::unavailable("the store of listeners is failing")
    })
}

impl Origin {
    /// The bundle that the asker holds, which may be the one before ours, or one that a peer has found first.
    pub fn bundle_of(&self, ask: &TailRequest) -> Result<Arc<Bundle>> {
        let newer = || {
            self.shelf.shards.as_ref().and_then(|_| {
                self.refresh();
                self.shelf.with_id(ask.bundle)
            })
        };
        let bundle = self.shelf.with_id(ask.bundle).or_else(newer);
        bundle.ok_or_else(|| Error::new(409, "other_bundle", "the origin holds another bundle"))
    }

    /// Runs `work` on as much of the catalog as `ask` needs, and tells it which shards were searched for that.
    pub fn reaching<T>(
        &self,
        bundle: &Bundle,
        ask: &TailRequest,
        work: impl FnOnce(&View, &[usize]) -> songradio_core::Result<T>,
    ) -> Result<T> {
        let Some(shards) = &self.shelf.shards else {
            return Ok(work(
                &bundle.catalog.whole(),
                &Vec::from_iter(1..=bundle.catalog.shards()),
            )?);
        };
        let Gathering {
            guests, searched, ..
        } = Gathering::of(shards, bundle, &self.metrics, ask)?;
        Ok(work(&bundle.catalog.hot().with(&guests), &searched)?)
    }

    pub fn answer(&self, ask: &TailRequest) -> Result<Bytes> {
        self.reaching(&*self.bundle_of(ask)?, ask, |view, _| {
            Ok(with_searcher(|searcher| ask.answer(view, today(), searcher))?.into())
        })
    }
}

pub struct RequestContext<'a> {
    pub origin: &'a Origin,
    /// One request sees one bundle, whatever is loaded meanwhile.
    pub bundle: Arc<Bundle>,
    pub arrived_ms: u64,
}

impl Host for RequestContext<'_> {
    const SOURCE: Source = Source::Origin;

    fn config(&self) -> &Config {
        &self.origin.config
    }

    fn now_ms(&self) -> u64 {
        self.arrived_ms
    }

    fn random(&self) -> u64 {
        getrandom::u64().unwrap_or(self.arrived_ms)
    }

    async fn allows(&self, caller: &str) -> bool {
        self.origin.limiter.allows(caller, self.arrived_ms)
    }

    async fn key_set(&self, url: &str, doubted: bool) -> Result<String> {
        let mut cache = self
            .origin
            .key_set
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        if cache.claim_refresh(self.arrived_ms, doubted) {
            cache.store(crate::key_set::fetch(url));
        }
        cache.get()
    }

    async fn scope(&self, _: bool) -> Result<Scope> {
        Ok(if self.origin.shelf.shards.is_some() {
            Scope::Sharded
        } else {
            Scope::Whole
        })
    }

    async fn compute<T>(
        &self,
        mut work: impl FnMut(&Catalog, &mut Searcher) -> songradio_core::Result<T>,
    ) -> Result<T> {
        Ok(with_searcher(|searcher| {
            work(&self.bundle.catalog, searcher)
        })?)
    }

    async fn factors(&self, listener: IdKey) -> Result<Option<Taste>> {
        let erased = stored(
            self.origin
                .database
                .erased_since(listener, self.bundle.catalog.manifest().built_at),
        )?;
        Ok(stored(self.bundle.listeners.get(listener))?.filter(|_| !erased))
    }

    async fn history(&self, listener: IdKey, _: bool) -> Result<History> {
        Ok(stored(self.origin.database.ledger(listener))?.history)
    }

    async fn commit(&self, listener: IdKey, commit: Commit) -> Result<CommitOutcome> {
        stored(self.origin.database.judge(listener, commit))
    }

    async fn add_events(&self, listener: IdKey, events: &[Event]) -> Result<()> {
        stored(self.origin.database.add_events(listener, events))
    }

    async fn erase(&self, listener: IdKey) -> Result<()> {
        stored(self.origin.database.erase(listener, now()))
    }

    async fn query_origin(&self, ask: &TailRequest) -> Result<Bytes> {
        self.origin.answer(ask)
    }

    async fn query_shards(&self, ask: &TailRequest) -> Result<Vec<TailTracks>> {
        let Some(shards) = &self.origin.shelf.shards else {
            return Ok(Vec::new());
        };
        Ok(Gathering::of(shards, &self.bundle, &self.origin.metrics, ask)?.guests)
    }

    fn served(&self, degraded: &[Degraded]) {
        degraded
            .iter()
            .for_each(|reason| self.origin.metrics.degraded(reason.name()));
    }
}
