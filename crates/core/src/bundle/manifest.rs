use super::Chunk;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// `manifest.json`: the one file of a bundle whose name is fixed. Everything else hangs from its `index`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
// With defaults, a later format's manifest still parses as far as its version.
#[serde(default)]
pub struct Manifest {
    pub format: String,
    pub version: u32,
    pub name: String,
    /// The catalog was generated, and its songs do not exist.
    pub synthetic: bool,
    /// Unix time, in seconds.
    pub built_at: u32,
    pub tracks: u32,
    pub hot_tracks: u32,
    /// The checksum of the index chunk, in hexadecimal. It identifies the bundle.
    pub index: String,
    pub index_bytes: u32,
}

impl Manifest {
    pub const FILE: &str = "manifest.json";
    pub const FORMAT: &str = "songradio-bundle";
    pub const VERSION: u32 = 1;

    /// Checks that this is a bundle that we can read, and names the chunk to load first.
    pub fn index_chunk(&self) -> Result<Chunk> {
        if self.format != Self::FORMAT || self.version == 0 {
            return Err(Error::bundle("manifest.json is not a songradio manifest"));
        }
        if self.version > Self::VERSION {
            return Err(Error::Newer {
                what: "bundle",
                found: self.version,
                supported: Self::VERSION,
            });
        }
        match u64::from_str_radix(&self.index, 16) {
            Ok(hash) if self.index_bytes as usize <= super::MAX_CHUNK_BYTES => Ok(Chunk {
                hash,
                bytes: self.index_bytes,
            }),
            _ => Err(Error::bundle("manifest.json does not name an index")),
        }
    }
}
