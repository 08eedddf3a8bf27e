//! Workers KV, with a limit on every wait.

use crate::body::{chunk_timeout_ms, read_chunk};
use crate::time::{sleep, within};
use songradio_api::{Error, Result, kv};
use songradio_core::bundle::Chunk;
use songradio_core::record::Record;

use songradio_core::{Bytes, History, IdKey};
use worker::web_sys::ReadableStream;
use worker::{Env, KvStore, Response, ResponseBody};

/// A listener's radio goes on without their record rather than wait longer.
const RECORD_TIMEOUT_MS: u64 = 1000;
/// KV takes one write a second to a key.
pub const WRITE_INTERVAL_MS: u64 = 1100;
/// The shortest time that KV caches for.
const SHORTEST_TTL: u64 = 30;
/// Chunks never change.
const CHUNK_TTL: u64 = 7 * 86_400;
const HISTORY_TTL: u64 = 31 * 86_400;

pub struct Store(Option<KvStore>);

fn failing(cause: impl std::fmt::Debug) -> Error {
    worker::console_warn!("KV failed: {cause:?}");
    Error::unavailable("KV is failing")
}

/// The ledger's own write to a key may take the second try's turn, so there is a third.
async fn with_retries(write: impl AsyncFn() -> Result<()>) -> Result<()> {
    for _ in 0..2 {
        if write().await.is_ok() {
            return Ok(());
        }
        sleep(WRITE_INTERVAL_MS).await;
    }
    write().await
}

impl Store {
    pub fn of(env: &Env) -> Self {
        Self(env.kv("RADIO").ok())
    }

    fn kv(&self) -> Result<&KvStore> {
        self.0
            .as_ref()
            .ok_or_else(|| Error::unavailable("the Worker has no KV binding called RADIO"))
    }

    pub async fn bytes(&self, key: &str) -> Result<Option<Vec<u8>>> {
        let read = self.kv()?.get(key).cache_ttl(SHORTEST_TTL).bytes();
        let outcome = within(RECORD_TIMEOUT_MS, read)
            .await
            .ok_or_else(|| failing("too slow"))?;
        outcome.map_err(failing)
    }

    pub async fn record<T: Record>(&self, key: &str) -> Result<Option<T>> {
        match self.bytes(key).await? {
            Some(bytes) => Ok(Some(T::from_bytes(&bytes)?)),
            None => Ok(None),
        }
    }

    pub async fn chunk_stream(&self, hash: u64) -> Result<Option<ReadableStream>> {
        self.kv()?
            .get(&kv::chunk_key(hash))
            .cache_ttl(CHUNK_TTL)
            .stream()
            .await
            .map_err(failing)
    }

    pub async fn chunk(&self, chunk: Chunk) -> Result<Bytes> {
        let read = async {
            let stream = self
                .chunk_stream(chunk.hash)
                .await?
                .ok_or_else(|| Error::unavailable(format!("{} is not in KV", chunk.path())))?;
            let response = Response::from_body(ResponseBody::Stream(stream));
            read_chunk(response.map_err(Error::unavailable)?, chunk).await
        };
        within(chunk_timeout_ms(chunk), read)
            .await
            .ok_or_else(|| failing("too slow"))?
    }

    pub async fn put_history(&self, listener: IdKey, history: &History) -> Result<()> {
        let key = kv::history_key(listener);
        let mut put = self
            .kv()?
            .put_bytes(&key, &history.to_bytes())
            .map_err(failing)?;
        if !history.reactions.has_dislikes() {
            put = put.expiration_ttl(HISTORY_TTL);
        }
        put.execute().await.map_err(failing)
    }

    pub async fn delete_history(&self, listener: IdKey) -> Result<()> {
        self.kv()?
            .delete(&kv::history_key(listener))
            .await
            .map_err(failing)
    }

    pub async fn erase_history(&self, listener: IdKey) -> Result<()> {
        with_retries(async || self.delete_history(listener).await).await
    }

    /// Deletes the listener's factors under every model, and marks them so that `publish` does not
    /// bring them back.
    pub async fn erase_factors(&self, listener: IdKey, now: u64) -> Result<()> {
        let store = self.kv()?;
        let mark = || {
            store
                .put(&kv::erasure_key(listener), "")?
                .metadata(Erasure { at: now as u32 })
        };
        with_retries(async || mark().map_err(failing)?.execute().await.map_err(failing)).await?;
        let list = store.list().prefix(kv::listener_factors_prefix(listener));
        for key in list.execute().await.map_err(failing)?.keys {
            store.delete(&key.name).await.map_err(failing)?;
        }
        Ok(())
    }
}

#[derive(serde::Serialize)]
struct Erasure {
    at: u32,
}
