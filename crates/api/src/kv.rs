//! What `songradio publish` and the Worker keep in KV, and under which keys.

use serde::{Deserialize, Serialize};
use songradio_core::{IdKey, Manifest};

/// The key of the [`Release`]. Writing it is what publishes a bundle.
pub const RELEASE_KEY: &str = "release";
/// What every [`chunk_key`] starts with.
pub const CHUNK_PREFIX: &str = "chunk:";
/// What every [`factors_key`] starts with.
pub const FACTORS_PREFIX: &str = "factors:";

/// A bundle whose hot set and listeners' factors are in KV.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct PublishedBundle {
    /// It names the index, which names every other chunk.
    pub manifest: Manifest,
    /// The id of its model, in hexadecimal.
    pub model: Option<String>,
}

/// Which bundle the Worker serves.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Release {
    /// The format of this record.
    pub version: u32,
    /// The bundle to serve.
    pub current: PublishedBundle,
    /// Kept whole, to roll back to.
    pub previous: Option<PublishedBundle>,
}

/// Why the [`Release`] in KV cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum ReleaseError {
    /// It is not the JSON of a release.
    #[error("the release in KV is damaged: {0}")]
    Damaged(serde_json::Error),
    /// A later songradio wrote it.
    #[error("the release in KV has format version {found}: upgrade songradio")]
    Newer {
        /// Its format version.
        found: u64,
        /// The latest version that can be read.
        supported: u32,
    },
}

impl Release {
    /// The format that is written, and the latest that is read.
    pub const VERSION: u32 = 1;

    /// The version is read first, since a newer format may have changed the other fields.
    pub fn parse(json: &[u8]) -> Result<Self, ReleaseError> {
        let value: serde_json::Value =
            serde_json::from_slice(json).map_err(ReleaseError::Damaged)?;
        if let Some(found) = value["version"].as_u64()
            && found > Self::VERSION.into()
        {
            return Err(ReleaseError::Newer {
                found,
                supported: Self::VERSION,
            });
        }
        serde_json::from_value(value).map_err(ReleaseError::Damaged)
    }
}

/// Where the chunk with this hash is. Bundles that share a chunk share its key.
pub fn chunk_key(hash: u64) -> String {
    format!("{CHUNK_PREFIX}{hash:016x}")
}

/// Where a listener's factors under one model are. `model` is its id, in hexadecimal.
pub fn factors_key(listener: IdKey, model: &str) -> String {
    format!("{}{model}", listener_factors_prefix(listener))
}

/// What the keys of one listener's factors start with, under every model.
pub fn listener_factors_prefix(listener: IdKey) -> String {
    format!("{FACTORS_PREFIX}{:016x}:", listener.0)
}

/// Where the copy of a listener's history is, which may lag behind their ledger.
pub fn history_key(listener: IdKey) -> String {
    format!("history:{:016x}", listener.0)
}

/// Marks a listener as erased. Its metadata's `at` stops an older bundle's factors from being
/// published again.
pub fn erasure_key(listener: IdKey) -> String {
    format!("erased:{:016x}", listener.0)
}
