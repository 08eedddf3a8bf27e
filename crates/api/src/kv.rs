//! What `songradio publish` and the Worker keep in KV, and under which keys.

use serde::{Deserialize, Serialize};
use songradio_core::{IdKey, Manifest};

/// The key of the [`Release`]. Writing it is what publishes a bundle.
pub const RELEASE: &str = "release";
pub const CHUNKS: &str = "chunk:";
pub const FACTORS: &str = "factors:";
const ERASURES: &str = "erased:";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Published {
    pub manifest: Manifest,
    /// The id of its model, in hexadecimal.
    pub model: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Release {
    pub version: u32,
    pub current: Published,
    /// Kept whole, to roll back to.
    pub previous: Option<Published>,
}

impl Release {
    pub const VERSION: u32 = 1;

    pub fn parse(json: &[u8]) -> Result<Self, String> {
        let value: serde_json::Value = serde_json::from_slice(json)
            .map_err(|cause| format!("the release in KV is damaged: {cause}"))?;
        match value["version"].as_u64() {
            Some(version) if version > Self::VERSION.into() => Err(format!(
                "the release in KV has format version {version}: upgrade songradio"
            )),
            _ => serde_json::from_value(value)
                .map_err(|cause| format!("the release in KV is damaged: {cause}")),
        }
    }
}

pub fn chunk(hash: u64) -> String {
    format!("{CHUNKS}{hash:016x}")
}

/// With an empty `model`, the prefix of all the listener's factors.
pub fn factors(listener: IdKey, model: &str) -> String {
    format!("{FACTORS}{:016x}:{model}", listener.0)
}

pub fn history(listener: IdKey) -> String {
    format!("history:{:016x}", listener.0)
}

/// Its metadata's `at` stops an older bundle's factors from being published again.
pub fn erasure(listener: IdKey) -> String {
    format!("{ERASURES}{:016x}", listener.0)
}
