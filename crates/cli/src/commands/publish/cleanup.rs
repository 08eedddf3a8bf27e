//! Deletes from KV the chunks and factors that no bundle of the release uses.

use super::wrangler::{StoredKeys, Wrangler};
use anyhow::{Context, Result};
use songradio_api::kv::{self, PublishedBundle, Release};
use songradio_core::Catalog;
use std::collections::HashSet;

/// Keeps `keys_in_use`, which are the current bundle's, and whatever the previous bundle needs.
///
/// It returns how many keys it deleted.
pub fn remove_unused_keys(
    wrangler: &Wrangler,
    release: &Release,
    stored: &StoredKeys,
    mut keys_in_use: HashSet<String>,
) -> Result<usize> {
    let mut previous_model = None;
    if let Some(previous) = &release.previous {
        keys_in_use.extend(chunk_keys(wrangler, previous)?);
        if previous.model != release.current.model {
            previous_model = previous.model.as_deref();
        }
    }

    let is_unused = |key: &str| {
        if keys_in_use.contains(key) {
            return false;
        }
        // The previous bundle's listeners are not listed anywhere, so all of its model's are kept.
        let is_of_previous_model = previous_model.is_some_and(|model| key.ends_with(model));
        key.starts_with(kv::CHUNK_PREFIX)
            || (key.starts_with(kv::FACTORS_PREFIX) && !is_of_previous_model)
    };
    let unused: Vec<&str> = stored
        .keys()
        .map(String::as_str)
        .filter(|key| is_unused(key))
        .collect();
    wrangler.delete(&unused)?;
    Ok(unused.len())
}

/// The keys of the previous bundle's chunks, from its index in KV.
fn chunk_keys(wrangler: &Wrangler, previous: &PublishedBundle) -> Result<Vec<String>> {
    let index = wrangler.get(&kv::chunk_key(previous.manifest.index_chunk()?.hash))?;
    let catalog = Catalog::open(previous.manifest.clone(), &index)
        .context("the new bundle is published, but the previous one cannot be read from KV")?;
    let chunks = catalog.hot_chunks()?;
    Ok(chunks
        .iter()
        .map(|chunk| kv::chunk_key(chunk.hash))
        .collect())
}
