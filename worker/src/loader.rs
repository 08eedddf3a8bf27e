//! Brings a bundle's chunks into this isolate, and exchanges the bundle for a newer one.

use crate::loaded_bundle::{LoadedBundle, with_bundle, with_catalog};
use crate::origin::Origin;
use crate::residency::{self, Wanted};
use crate::settings;
use crate::store::Store;
use crate::time::sleep;
use futures_util::future::join_all;
use songradio_api::kv::{self, Release};
use songradio_api::{Error, Result};
use songradio_core::bundle::Chunk;
use songradio_core::{Bytes, Catalog, Manifest, Scope, Searcher};
use std::cell::Cell;
use std::rc::Rc;
use worker::{Context, Env};

const DEFAULT_REFRESH_SECONDS: u64 = 30;
const POLL_MS: u64 = 15;
const LOADS_AT_ONCE: usize = 4;
/// How often one piece of work may ask for more chunks.
const MAX_ROUNDS: usize = 16;

/// One request's way to the chunks: KV, and the origin where KV fails.
#[derive(Clone)]
pub struct Loader {
    env: Env,
    pub store_failed: Rc<Cell<bool>>,
}

impl Loader {
    pub fn new(env: &Env) -> Self {
        Self {
            env: env.clone(),
            store_failed: Rc::default(),
        }
    }

    /// Which tracks this isolate holds. It starts a load or a refresh if one is due.
    ///
    /// The request that starts a load waits for it, and so does any with no origin to turn to.
    pub async fn scope(&self, context: &Context, must_wait: bool) -> Result<Scope> {
        self.ensure_index().await?;
        let must_wait = must_wait || Origin::of(&self.env).is_err();
        let mut started_load = false;
        loop {
            if let Some(scope) = with_bundle(|bundle| bundle.scope()) {
                self.refresh_if_due(context);
                return Ok(scope);
            }
            if with_bundle(LoadedBundle::claim_load) {
                started_load = true;
                context.wait_until(self.clone().load());
            }
            match with_bundle(|bundle| bundle.failure()) {
                Some(failure) if must_wait => return Err(failure),
                None if must_wait || started_load => sleep(POLL_MS).await,
                _ => return Ok(Scope::Loading),
            }
        }
    }

    /// Runs `work` until it has all the chunks that it asks for.
    ///
    /// With a `context`, the work needs the hot set, and waits if that has been exchanged.
    pub async fn compute<T>(
        &self,
        context: Option<&Context>,
        mut work: impl FnMut(&Catalog, &mut Searcher) -> songradio_core::Result<T>,
    ) -> Result<T> {
        self.ensure_index().await?;
        for _ in 0..MAX_ROUNDS {
            if let Some(context) = context
                && with_bundle(|bundle| bundle.scope()).is_none()
            {
                self.scope(context, true).await?;
            }
            let outcome = with_catalog(|catalog, searcher| work(catalog, searcher))?;
            let Err(songradio_core::Error::Missing(ids)) = outcome else {
                with_catalog(|catalog, _| residency::trim(catalog))?;
                return Ok(outcome?);
            };
            let wanted = with_catalog(|catalog, _| residency::with_chunks(catalog, ids))?;
            self.supply(&wanted).await?;
        }
        Err(Error::unavailable("the bundle keeps changing"))
    }

    async fn ensure_index(&self) -> Result<()> {
        if with_bundle(|bundle| bundle.has_index()) {
            return Ok(());
        }
        let catalog = self.open_any().await?;
        with_bundle(|bundle| {
            // Another request may have opened one meanwhile.
            if !bundle.has_index() {
                bundle.replace(catalog);
                bundle.postpone_refresh();
            }
        });
        Ok(())
    }

    /// The published bundle, else the one before it, else the origin's.
    async fn open_any(&self) -> Result<Catalog> {
        match self.release().await {
            Ok(release) => match (self.open(release.current.manifest).await, release.previous) {
                (Err(_), Some(previous)) => self.open(previous.manifest).await,
                (opened, _) => opened,
            },
            Err(error) => {
                let Ok(origin) = Origin::of(&self.env) else {
                    return Err(error);
                };
                self.store_failed.set(true);
                let manifest = origin.manifest().await.map_err(|_| error)?;
                self.open(manifest).await
            }
        }
    }

    /// Loads the hot set of the bundle whose index is open. The caller holds the claim.
    async fn load(self) {
        let Ok(index) = with_catalog(|catalog, _| catalog.manifest().index.clone()) else {
            return;
        };
        let outcome = self.load_chunks(&index).await;
        // A bundle just published may not have reached this location whole.
        if outcome.is_err()
            && let Some(previous) = self.open_previous(&index).await
        {
            return with_bundle(|bundle| bundle.replace(previous));
        }
        with_bundle(|bundle| {
            if bundle.is(&index) {
                bundle.finish_load(outcome);
            }
        });
    }

    /// It stops early if the bundle is exchanged meanwhile.
    async fn load_chunks(&self, index: &str) -> Result<()> {
        let wanted = with_catalog(|catalog, _| residency::preloaded(catalog))?;
        for group in wanted.chunks(LOADS_AT_ONCE) {
            self.supply(group).await?;
            if !with_bundle(|bundle| bundle.is(index)) {
                break;
            }
            with_bundle(LoadedBundle::extend_claim);
        }
        Ok(())
    }

    async fn open_previous(&self, failed_index: &str) -> Option<Catalog> {
        let previous = self.release().await.ok()?.previous?;
        if previous.manifest.index == failed_index {
            return None;
        }
        self.open(previous.manifest).await.ok()
    }

    fn refresh_if_due(&self, context: &Context) {
        let seconds = settings::number(&self.env, "SONGRADIO_REFRESH_SECONDS");
        let interval_ms = 1000 * seconds.unwrap_or(DEFAULT_REFRESH_SECONDS);
        if !with_bundle(|bundle| bundle.claim_refresh(interval_ms)) {
            return;
        }
        // A loader of its own, since its failures are not this request's.
        let loader = Self::new(&self.env);
        context.wait_until(async move {
            if let Err(error) = loader.refresh().await {
                worker::console_warn!("no new bundle: {error}");
            }
        });
    }

    /// Takes up a newly published bundle.
    ///
    /// Two do not fit in memory. So the new one is read through once, and thrown away, to see that
    /// it is whole before the old one is given up.
    async fn refresh(self) -> Result<()> {
        let manifest = self.release().await?.current.manifest;
        if with_catalog(|catalog, _| *catalog.manifest() == manifest)? {
            return Ok(());
        }
        let new = self.open(manifest).await?;
        for (_, chunk) in residency::preloaded(&new) {
            self.chunk(chunk).await?;
            with_bundle(LoadedBundle::postpone_refresh);
        }
        if with_catalog(|catalog, _| catalog.manifest() != new.manifest())? {
            with_bundle(|bundle| {
                bundle.replace(new);
                bundle.extend_claim();
            });
            self.load().await;
        }
        Ok(())
    }

    async fn supply(&self, wanted: &[Wanted]) -> Result<()> {
        let fetched = join_all(wanted.iter().map(|&(_, chunk)| self.chunk(chunk))).await;
        for (&(id, chunk), bytes) in wanted.iter().zip(fetched) {
            let bytes = bytes?;
            // The bundle may have been exchanged meanwhile.
            if with_catalog(|catalog, _| catalog.chunk(id) == Ok(chunk))? {
                with_catalog(|catalog, _| catalog.supply(id, bytes))??;
            }
        }
        Ok(())
    }

    async fn release(&self) -> Result<Release> {
        let Some(json) = Store::of(&self.env).bytes(kv::RELEASE_KEY).await? else {
            return Err(Error::unavailable(
                "no bundle has been published: run 'songradio publish'",
            ));
        };
        Release::parse(&json).map_err(Error::unavailable)
    }

    async fn open(&self, manifest: Manifest) -> Result<Catalog> {
        let index = self.chunk(manifest.index_chunk()?).await?;
        Ok(Catalog::open(manifest, &index)?)
    }

    async fn chunk(&self, chunk: Chunk) -> Result<Bytes> {
        let error = match Store::of(&self.env).chunk(chunk).await {
            Ok(bytes) => return Ok(bytes),
            Err(error) => error,
        };
        let Ok(origin) = Origin::of(&self.env) else {
            return Err(error);
        };
        self.store_failed.set(true);
        origin.chunk(chunk).await.map_err(|_| error)
    }
}
