//! This isolate's one copy of the hot set, and how far its loading has come.
//!
//! A request cannot await another's I/O. So one request holds an expiring claim and loads, while
//! the rest poll or go on without. No borrow of this state is held across an `await`.

use crate::time::now_ms;
use songradio_api::{Error, Result};
use songradio_core::{Catalog, Scope, Searcher};
use std::cell::RefCell;

/// A loader that makes no progress for this long is taken to have been cancelled.
const CLAIM_MS: u64 = 15_000;
/// The pause after a load that failed.
const RETRY_MS: u64 = 2000;

thread_local! {
    static STATE: RefCell<LoadedBundle> = RefCell::default();
}

#[derive(Default)]
pub struct LoadedBundle {
    /// There is one as soon as an index is open.
    catalog: Option<Catalog>,
    searcher: Searcher,
    has_hot_set: bool,
    /// Why the last load stopped.
    failure: Option<Error>,
    claimed_until_ms: u64,
    /// When KV was last asked for a newer release.
    checked_ms: u64,
}

pub fn with_bundle<T>(work: impl FnOnce(&mut LoadedBundle) -> T) -> T {
    STATE.with_borrow_mut(work)
}

pub fn with_catalog<T>(work: impl FnOnce(&mut Catalog, &mut Searcher) -> T) -> Result<T> {
    with_bundle(|bundle| match &mut bundle.catalog {
        Some(catalog) => Ok(work(catalog, &mut bundle.searcher)),
        None => Err(Error::unavailable("no bundle is loaded")),
    })
}

impl LoadedBundle {
    pub fn has_index(&self) -> bool {
        self.catalog.is_some()
    }

    /// Whether this is the bundle whose manifest names `index`.
    pub fn is(&self, index: &str) -> bool {
        self.catalog
            .as_ref()
            .is_some_and(|catalog| catalog.manifest().index == index)
    }

    /// `None` until the hot set is loaded.
    pub fn scope(&self) -> Option<Scope> {
        let catalog = self.catalog.as_ref().filter(|_| self.has_hot_set)?;
        Some(if catalog.shards() > 0 {
            Scope::HotSet
        } else {
            Scope::Whole
        })
    }

    pub fn failure(&self) -> Option<Error> {
        self.failure.clone()
    }

    /// The old hot set is freed here, before any of the new one is read.
    pub fn replace(&mut self, catalog: Catalog) {
        self.catalog = Some(catalog);
        self.has_hot_set = false;
        self.claimed_until_ms = 0;
        self.failure = None;
    }

    /// Whether the caller must load the hot set, because it is needed and nobody else is at it.
    pub fn claim_load(&mut self) -> bool {
        if self.has_hot_set || now_ms() < self.claimed_until_ms {
            return false;
        }
        self.extend_claim();
        self.failure = None;
        true
    }

    pub fn extend_claim(&mut self) {
        self.claimed_until_ms = now_ms() + CLAIM_MS;
    }

    pub fn finish_load(&mut self, outcome: Result<()>) {
        self.has_hot_set = outcome.is_ok();
        self.claimed_until_ms = now_ms() + RETRY_MS;
        self.failure = outcome.err();
    }

    /// Whether the caller must look for a newer release.
    pub fn claim_refresh(&mut self, interval_ms: u64) -> bool {
        let is_due = self.has_hot_set && now_ms() >= self.checked_ms + interval_ms;
        if is_due {
            self.postpone_refresh();
        }
        is_due
    }

    pub fn postpone_refresh(&mut self) {
        self.checked_ms = now_ms();
    }
}
