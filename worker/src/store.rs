//! Workers KV, with a limit on every wait.

use crate::waiting::{sleep, within};
use futures_util::StreamExt;
use songradio_api::{Error, Result, kv};
use songradio_core::bundle::Chunk;
use songradio_core::record::Record;
use songradio_core::search::Aligned;
use songradio_core::{Bytes, History, IdKey};
use worker::web_sys::ReadableStream;
use worker::{Env, KvStore, Response, ResponseBody};

/// A listener's radio goes on without their record rather than wait longer.
const RECORD_MS: u64 = 1000;
/// A chunk may take this long, and a millisecond more for each kilobyte.
const CHUNK_MS: u64 = 2000;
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

/// Copies a body piece by piece into memory allocated once, and verifies it.
pub async fn receive(mut response: Response, chunk: Chunk) -> Result<Bytes> {
    let (mut buffer, mut pieces) = (
        Aligned::with_capacity(chunk.bytes as usize),
        response.stream().map_err(Error::unavailable)?,
    );
    while let Some(piece) = pieces.next().await {
        let piece = piece.map_err(Error::unavailable)?;
        let room = chunk.bytes as usize - buffer.as_ref().len();
        if piece.len() > room {
            return Err(Error::unavailable(format!(
                "{} is longer than it should be",
                chunk.path()
            )));
        }
        buffer.grow(piece.len()).copy_from_slice(&piece);
    }
    chunk.verify(buffer.as_ref())?;
    Ok(buffer.freeze())
}

/// KV takes one write a second to a key. The ledger's own write may take the second turn, so there is a third.
async fn patiently(write: impl AsyncFn() -> Result<()>) -> Result<()> {
    for _ in 0..2 {
        if write().await.is_ok() {
            return Ok(());
        }
        sleep(1100).await;
    }
    write().await
}

pub fn patience_for(chunk: Chunk) -> u64 {
    CHUNK_MS + u64::from(chunk.bytes) / 1000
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
        within(
            RECORD_MS,
            self.kv()?.get(key).cache_ttl(SHORTEST_TTL).bytes(),
        )
        .await
        .ok_or_else(|| failing("too slow"))?
        .map_err(failing)
    }

    pub async fn record<T: Record>(&self, key: &str) -> Result<Option<T>> {
        Ok(self
            .bytes(key)
            .await?
            .map(|bytes| T::from_bytes(&bytes))
            .transpose()?)
    }

    pub async fn chunk_stream(&self, hash: u64) -> Result<Option<ReadableStream>> {
        self.kv()?
            .get(&kv::chunk(hash))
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
            receive(
                Response::from_body(ResponseBody::Stream(stream)).map_err(Error::unavailable)?,
                chunk,
            )
            .await
        };
        within(patience_for(chunk), read)
            .await
            .ok_or_else(|| failing("too slow"))?
    }

    /// `None` deletes it.
    pub async fn put_history(&self, listener: IdKey, history: Option<&History>) -> Result<()> {
        let (store, key) = (self.kv()?, kv::history(listener));
        match history {
            Some(history) => {
                store
                    .put_bytes(&key, &history.to_bytes())
                    .map_err(failing)?
                    .expiration_ttl(HISTORY_TTL)
                    .execute()
                    .await
            }
            None => store.delete(&key).await,
        }
        .map_err(failing)
    }

    pub async fn put_history_patiently(
        &self,
        listener: IdKey,
        history: Option<&History>,
    ) -> Result<()> {
        patiently(async || self.put_history(listener, history).await).await
    }

    /// Deletes the listener's factors under every model, and marks them so that `publish` does not bring them back.
    pub async fn erase_factors(&self, listener: IdKey, now: u64) -> Result<()> {
        let store = self.kv()?;
        let mark = || {
            store
                .put(&kv::erasure(listener), "")?
                .metadata(Erasure { at: now as u32 })
        };
        patiently(async || mark().map_err(failing)?.execute().await.map_err(failing)).await?;
        for key in store
            .list()
            .prefix(kv::factors(listener, ""))
            .execute()
            .await
            .map_err(failing)?
            .keys
        {
            store.delete(&key.name).await.map_err(failing)?;
        }
        Ok(())
    }
}

#[derive(serde::Serialize)]
struct Erasure {
    at: u32,
}
