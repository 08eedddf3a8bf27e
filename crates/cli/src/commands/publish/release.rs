//! The key in KV that tells the Worker which bundle to serve.

use super::wrangler::{KvEntry, StoredKeys, Wrangler};
use anyhow::{Result, anyhow};
use serde_json::json;
use songradio_api::kv::{self, PublishedBundle, Release};

/// The release, or `None` if `stored` shows that nothing has been published.
pub fn read_release(wrangler: &Wrangler, stored: &StoredKeys) -> Result<Option<Release>> {
    if !stored.contains_key(kv::RELEASE_KEY) {
        return Ok(None);
    }
    let json = wrangler.get(kv::RELEASE_KEY)?;
    let release = Release::parse(&json).map_err(|cause| anyhow!(cause))?;
    Ok(Some(release))
}

/// Makes the Worker serve `current`, and keeps `previous` to roll back to.
pub fn write_release(
    wrangler: &Wrangler,
    current: PublishedBundle,
    previous: Option<PublishedBundle>,
) -> Result<Release> {
    let release = Release {
        version: Release::VERSION,
        current,
        previous,
    };
    let entry = KvEntry {
        key: kv::RELEASE_KEY.into(),
        value: serde_json::to_vec(&release)?,
        metadata: json!({}),
    };
    wrangler.put(&[entry], |_| {})?;
    Ok(release)
}
