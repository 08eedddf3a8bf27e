//! Works out which of a bundle's chunks and listeners KV lacks.

use super::wrangler::{KvEntry, StoredKeys};
use anyhow::Result;
use serde_json::json;
use songradio_api::kv::{self, PublishedBundle};
use songradio_core::bundle::Chunk;
use songradio_core::{Bytes, IdKey};
use songradio_store::{self as store, Listeners};
use std::collections::HashSet;
use std::path::Path;

/// What must be written to KV for a bundle to be whole there.
pub struct Upload<'a> {
    stored: &'a StoredKeys,
    pub entries: Vec<KvEntry<Bytes>>,
    /// Every key of the bundle, whether it is stored already or not.
    pub keys_in_use: HashSet<String>,
}

impl<'a> Upload<'a> {
    pub fn new(stored: &'a StoredKeys) -> Self {
        Self {
            stored,
            entries: Vec::new(),
            keys_in_use: HashSet::new(),
        }
    }

    /// Adds the chunks that are not stored, from the bundle in `folder`, and returns how many.
    pub fn add_chunks(&mut self, folder: &Path, chunks: &[Chunk]) -> Result<usize> {
        let mut added = 0;
        for &chunk in chunks {
            let key = kv::chunk_key(chunk.hash);
            let is_repeat = !self.keys_in_use.insert(key.clone());
            if is_repeat || self.stored.contains_key(&key) {
                continue;
            }
            self.entries.push(KvEntry {
                key,
                value: store::read_chunk(folder, chunk)?,
                metadata: json!({}),
            });
            added += 1;
        }
        Ok(added)
    }

    /// Adds the listeners whose factors are new or have changed, and returns how many.
    pub fn add_listeners(
        &mut self,
        listeners: &Listeners,
        bundle: &PublishedBundle,
    ) -> Result<usize> {
        let model = bundle.model.as_deref().unwrap_or("");
        let mut added = 0;
        for record in listeners.records() {
            let (listener, factors) = record?;
            if self.was_erased_since(listener, bundle.manifest.built_at.into()) {
                continue;
            }
            let key = kv::factors_key(listener, model);
            self.keys_in_use.insert(key.clone());

            // A listing gives the metadata, so a change shows without reading any value.
            let metadata = json!({ "sum": format!("{:x}", Chunk::of(&factors).hash) });
            if self.stored.get(&key) == Some(&metadata) {
                continue;
            }
            self.entries.push(KvEntry {
                key,
                value: factors.to_vec().into(),
                metadata,
            });
            added += 1;
        }
        Ok(added)
    }

    /// Whether the listener asked to be forgotten at this Unix time or later.
    fn was_erased_since(&self, listener: IdKey, time: u64) -> bool {
        let Some(erasure) = self.stored.get(&kv::erasure_key(listener)) else {
            return false;
        };
        erasure["at"]
            .as_u64()
            .is_some_and(|erased_at| erased_at >= time)
    }
}
