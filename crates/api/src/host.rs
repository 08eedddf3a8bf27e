use crate::{Commit, CommitOutcome, Config, Event, Result};
use serde::Serialize;
use songradio_core::{
    Bytes, Catalog, Degraded, History, IdKey, Manifest, Scope, Searcher, Source, TailRequest,
    TailTracks, Taste,
};

const STALE_SECONDS: u64 = 24 * 60 * 60;

#[derive(Serialize, schemars::JsonSchema)]
pub struct Health {
    pub source: Source,
    pub bundle: Manifest,
    pub bundle_age_seconds: u64,
    /// The bundle is over 24 hours old. It serves on.
    pub stale: bool,
    /// The hot set is in memory.
    pub loaded: bool,
    /// Callers may name their listener without a token.
    pub open: bool,
    /// In the Worker: the size of this isolate's wasm memory.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub memory_bytes: Option<usize>,
}

impl Health {
    pub(crate) async fn of<H: Host>(host: &H, open: bool) -> Result<Self> {
        let loaded = host.scope(false).await? != Scope::Loading;
        let bundle = host
            .compute(|catalog, _| Ok(catalog.manifest().clone()))
            .await?;
        let age = (host.now_ms() / 1000).saturating_sub(bundle.built_at.into());
        Ok(Self {
            source: H::SOURCE,
            bundle,
            bundle_age_seconds: age,
            stale: age > STALE_SECONDS,
            loaded,
            open,
            memory_bytes: host.memory_bytes(),
        })
    }
}

/// What the API needs from the place where it runs. One value serves one request.
pub trait Host {
    const SOURCE: Source;

    fn config(&self) -> &Config;
    /// Unix time.
    fn now_ms(&self) -> u64;
    /// Days since 1970.
    fn today(&self) -> u32 {
        (self.now_ms() / 86_400_000) as u32
    }
    fn random(&self) -> u64;
    /// Counts a request against `caller`'s rate limit, and says whether it is within it.
    async fn allows(&self, caller: &str) -> bool;
    /// The JSON Web Key Set, from a cache. With `doubted`, a token named a key that the cached set lacks.
    async fn key_set(&self, url: &str, doubted: bool) -> Result<String>;

    /// With `wait`, it returns only once the hot set is loaded.
    async fn scope(&self, wait: bool) -> Result<Scope>;
    /// Runs `work` again and again, bringing the chunks that it lacks, until it has them all.
    async fn compute<T>(
        &self,
        work: impl FnMut(&Catalog, &mut Searcher) -> songradio_core::Result<T>,
    ) -> Result<T>;

    async fn factors(&self, listener: IdKey) -> Result<Option<Taste>>;
    /// It may be out of date, unless `newest` is asked for.
    async fn history(&self, listener: IdKey, newest: bool) -> Result<History>;
    /// Puts a batch before the listener's ledger.
    async fn commit(&self, listener: IdKey, commit: Commit) -> Result<CommitOutcome>;
    /// Stores the events durably, or fails.
    async fn add_events(&self, listener: IdKey, events: &[Event]) -> Result<()>;
    async fn erase(&self, listener: IdKey) -> Result<()>;
    /// The origin's answer, verified.
    async fn query_origin(&self, ask: &TailRequest) -> Result<Bytes>;

    /// With a reach of [`Scope::Sharded`]: what the shards have for a batch.
    async fn query_shards(&self, _ask: &TailRequest) -> Result<Vec<TailTracks>> {
        Ok(Vec::new())
    }

    /// Keeps a history that no ledger confirmed, if there is anywhere to keep it.
    fn keep_unconfirmed(&self, _listener: IdKey, _history: &History) {}

    /// Hears what each batch lacked.
    fn served(&self, _degraded: &[Degraded]) {}

    /// Recent answers of the origin, by a key that the API chooses.
    fn cached_answer(&self, _key: u64) -> Option<Bytes> {
        None
    }

    fn cache_answer(&self, _key: u64, _answer: Bytes) {}

    /// Whether this request found the store of chunks failing.
    fn store_failed(&self) -> bool {
        false
    }

    fn memory_bytes(&self) -> Option<usize> {
        None
    }
}
