//! This isolate's one copy of the hot set: loading it, and exchanging it for a newer one.
//!
//! A request cannot await another's I/O, so one holds an expiring claim and loads while the rest poll or go on without.
//! No borrow of the shelf is held across an `await`.

use crate::host::variable;
use crate::origin::{Origin, body_of};
use crate::store::Store;
use crate::waiting::{now_ms, sleep};
use futures_util::future::join_all;
use songradio_api::kv::{self, Release};
use songradio_api::{Error, Result, Scope};
use songradio_core::bundle::{Chunk, Kind};
use songradio_core::{Bytes, Catalog, ChunkId, Manifest, Searcher};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use worker::{Context, Env, Method};

const DEFAULT_REFRESH_SECONDS: u64 = 30;
/// A loader that makes no progress for this long is taken to have been cancelled.
const CLAIM_MS: u64 = 15_000;
const RETRY_MS: u64 = 2000;
const POLL_MS: u64 = 15;
const LOADS_AT_ONCE: usize = 4;
/// Display text is loaded whole if all chunks together fit the first size, or it alone fits the second. Otherwise it
/// comes on demand, and is dropped when it outgrows that room.
const ALL_BYTES: usize = 86_000_000;
const TEXT_BYTES: usize = 6_000_000;
const ROUNDS: usize = 16;

#[derive(Default)]
struct LoadedBundles {
    catalog: Option<Catalog>,
    loaded: bool,
    claimed_until: u64,
    failure: Option<Error>,
    checked_ms: u64,
    searcher: Searcher,
}

thread_local! {
    static SHELF: RefCell<LoadedBundles> = RefCell::default();
}

/// One request's way to the chunks: KV, and the origin where KV fails.
#[derive(Clone)]
pub struct Supplier {
    env: Env,
    pub store_failed: Rc<Cell<bool>>,
}

fn unloaded() -> Error {
    Error::unavailable("no bundle is loaded")
}

fn with_catalog<T>(work: impl FnOnce(&mut Catalog) -> T) -> Result<T> {
    SHELF.with_borrow_mut(|shelf| shelf.catalog.as_mut().map(work).ok_or_else(unloaded))
}

fn shelve(catalog: Catalog) {
    // The old hot set is freed here, before any of the new one is read.
    SHELF.with_borrow_mut(|shelf| {
        (
            shelf.catalog,
            shelf.loaded,
            shelf.claimed_until,
            shelf.failure,
        ) = (Some(catalog), false, 0, None)
    });
}

fn room_for_text(arrays: usize) -> usize {
    ALL_BYTES.saturating_sub(arrays).max(TEXT_BYTES)
}

/// The chunks that are loaded before any request needs them.
fn resident(catalog: &Catalog) -> Vec<(ChunkId, Chunk)> {
    let hot = catalog
        .chunk_ids()
        .into_iter()
        .filter(|id| id.part == 0)
        .filter_map(|id| Some((id, catalog.chunk(id).ok()?)));
    let (arrays, text): (Vec<_>, Vec<_>) = hot
        .filter(|(id, _)| !matches!(id.kind, Kind::Ids | Kind::Words))
        .partition(|(id, _)| id.kind.is_array());
    let bytes = |chunks: &[(ChunkId, Chunk)]| {
        chunks
            .iter()
            .map(|(_, chunk)| chunk.bytes as usize)
            .sum::<usize>()
    };
    let fits = bytes(&text) <= room_for_text(bytes(&arrays));
    arrays
        .into_iter()
        .chain(text.into_iter().filter(|_| fits))
        .collect()
}

impl Supplier {
    pub fn new(env: &Env) -> Self {
        Self {
            env: env.clone(),
            store_failed: Rc::default(),
        }
    }

    pub async fn chunk(&self, chunk: Chunk) -> Result<Bytes> {
        match (
            Store::of(&self.env).chunk(chunk).await,
            Origin::of(&self.env),
        ) {
            (Err(error), Ok(origin)) => {
                self.store_failed.set(true);
                origin.chunk(chunk).await.map_err(|_| error)
            }
            (outcome, _) => outcome,
        }
    }

    async fn release(&self) -> Result<Release> {
        let nothing =
            || Error::unavailable("no bundle has been published: run 'songradio publish'");
        Release::parse(
            &Store::of(&self.env)
                .bytes(kv::RELEASE)
                .await?
                .ok_or_else(nothing)?,
        )
        .map_err(Error::unavailable)
    }

    async fn open(&self, manifest: Manifest) -> Result<Catalog> {
        let index = self.chunk(manifest.index_chunk()?).await?;
        Ok(Catalog::open(manifest, &index)?)
    }

    /// Opens a bundle's index, if this isolate has none: the published one, else the one before, else the origin's.
    async fn ensure_index(&self) -> Result<()> {
        if with_catalog(|_| ()).is_ok() {
            return Ok(());
        }
        let catalog = match (self.release().await, Origin::of(&self.env)) {
            (
                Ok(Release {
                    current, previous, ..
                }),
                _,
            ) => match (self.open(current.manifest).await, previous) {
                (Err(_), Some(previous)) => self.open(previous.manifest).await?,
                (opened, _) => opened?,
            },
            (Err(error), Ok(origin)) => {
                self.store_failed.set(true);
                let read = async |response| {
                    serde_json::from_slice(&body_of(response).await?).map_err(Error::unavailable)
                };
                self.open(
                    origin
                        .call(Method::Get, "/bundle/manifest.json", None, read)
                        .await
                        .map_err(|_| error)?,
                )
                .await?
            }
            (Err(error), _) => return Err(error),
        };
        if with_catalog(|_| ()).is_err() {
            shelve(catalog);
            SHELF.with_borrow_mut(|shelf| shelf.checked_ms = now_ms());
        }
        Ok(())
    }

    async fn supply(&self, wanted: &[(ChunkId, Chunk)]) -> Result<()> {
        let fetched = join_all(wanted.iter().map(|&(_, chunk)| self.chunk(chunk))).await;
        for (&(id, chunk), bytes) in wanted.iter().zip(fetched) {
            let bytes = bytes?;
            // The bundle may have been exchanged meanwhile.
            with_catalog(|catalog| {
                if catalog.chunk(id) == Ok(chunk) {
                    catalog.supply(id, bytes)
                } else {
                    Ok(())
                }
            })??;
        }
        Ok(())
    }

    async fn load(self) {
        let Ok((index, wanted)) =
            with_catalog(|catalog| (catalog.manifest().index.clone(), resident(catalog)))
        else {
            return;
        };
        let mut outcome = Ok(());
        for wanted in wanted.chunks(LOADS_AT_ONCE) {
            outcome = self.supply(wanted).await;
            if outcome.is_err()
                || with_catalog(|catalog| catalog.manifest().index != index).unwrap_or(true)
            {
                break;
            }
            SHELF.with_borrow_mut(|shelf| shelf.claimed_until = now_ms() + CLAIM_MS);
        }
        // A bundle just published may not have reached this location whole.
        if outcome.is_err()
            && let Ok(Release {
                previous: Some(previous),
                ..
            }) = self.release().await
            && previous.manifest.index != index
            && let Ok(previous) = self.open(previous.manifest).await
        {
            return shelve(previous);
        }
        if with_catalog(|catalog| catalog.manifest().index == index).unwrap_or(false) {
            SHELF.with_borrow_mut(|shelf| {
                (shelf.loaded, shelf.claimed_until, shelf.failure) =
                    (outcome.is_ok(), now_ms() + RETRY_MS, outcome.err())
            });
        }
    }

    /// Takes up a newly published bundle. It is read through once, and thrown away, before the old one is given up.
    async fn refresh(self) -> Result<()> {
        let manifest = self.release().await?.current.manifest;
        if with_catalog(|catalog| *catalog.manifest() == manifest)? {
            return Ok(());
        }
        let new = self.open(manifest).await?;
        for (_, chunk) in resident(&new) {
            self.chunk(chunk).await?;
            SHELF.with_borrow_mut(|shelf| shelf.checked_ms = now_ms());
        }
        if with_catalog(|catalog| catalog.manifest() != new.manifest())? {
            shelve(new);
            SHELF.with_borrow_mut(|shelf| shelf.claimed_until = now_ms() + CLAIM_MS);
            self.load().await;
        }
        Ok(())
    }

    /// The request that starts a load waits for it, and so does any that has no origin to turn to.
    pub async fn scope(&self, context: &Context, wait: bool) -> Result<Scope> {
        self.ensure_index().await?;
        let refresh_ms = 1000
            * variable(&self.env, "SONGRADIO_REFRESH_SECONDS")
                .and_then(|seconds| seconds.parse().ok())
                .unwrap_or(DEFAULT_REFRESH_SECONDS);
        let (must_wait, mut started) = (wait || Origin::of(&self.env).is_err(), false);
        loop {
            let (now, own) = (now_ms(), self.clone());
            let reach = SHELF.with_borrow_mut(|shelf| {
                if shelf.loaded && now >= shelf.checked_ms + refresh_ms {
                    shelf.checked_ms = now;
                    let own = Self::new(&own.env);
                    context.wait_until(async move {
                        drop(own.refresh().await.inspect_err(|error| {
                            worker::console_warn!("no new bundle: {}", error.message)
                        }))
                    });
                } else if !shelf.loaded && now >= shelf.claimed_until {
                    (shelf.claimed_until, shelf.failure, started) = (now + CLAIM_MS, None, true);
                    context.wait_until(own.load());
                }
                match (&shelf.catalog, &shelf.failure) {
                    (Some(catalog), _) if shelf.loaded => Some(Ok(if catalog.shards() > 0 {
                        Scope::HotSet
                    } else {
                        Scope::Whole
                    })),
                    (_, Some(failure)) => Some(if must_wait {
                        Err(failure.clone())
                    } else {
                        Ok(Scope::Loading)
                    }),
                    _ => (!must_wait && !started).then_some(Ok(Scope::Loading)),
                }
            });
            match reach {
                Some(reach) => return reach,
                None => sleep(POLL_MS).await,
            }
        }
    }

    /// With a `context`, the work needs the hot set, and waits if that was exchanged since the request began.
    pub async fn compute<T>(
        &self,
        context: Option<&Context>,
        mut work: impl FnMut(&Catalog, &mut Searcher) -> songradio_core::Result<T>,
    ) -> Result<T> {
        self.ensure_index().await?;
        for _ in 0..ROUNDS {
            if let Some(context) = context.filter(|_| !SHELF.with_borrow(|shelf| shelf.loaded)) {
                self.scope(context, true).await?;
            }
            let outcome = SHELF
                .with_borrow_mut(|shelf| Some(work(shelf.catalog.as_ref()?, &mut shelf.searcher)))
                .ok_or_else(unloaded)?;
            let Err(songradio_core::Error::Missing(ids)) = outcome else {
                with_catalog(trim)?;
                return Ok(outcome?);
            };
            let wanted = with_catalog(|catalog| {
                ids.iter()
                    .filter_map(|&id| Some((id, catalog.chunk(id).ok()?)))
                    .collect::<Vec<_>>()
            })?;
            self.supply(&wanted).await?;
        }
        Err(Error::unavailable("the bundle keeps changing"))
    }
}

fn trim(catalog: &mut Catalog) {
    let room = room_for_text(
        Kind::ALL
            .into_iter()
            .filter(|kind| kind.is_array())
            .map(|kind| catalog.held(kind))
            .sum(),
    );
    for (kind, most) in [(Kind::Details, room), (Kind::Words, TEXT_BYTES / 4)] {
        if catalog.held(kind) > most {
            catalog.unload(kind);
        }
    }
}
