//! A long tail spread over several origins. Each holds the hot set and some shards, and asks its peers for the rest.

mod gather;
mod peer;

use anyhow::{Context, Result, bail};
use peer::Peer;
use songradio_api::Config;
use songradio_core::ChunkId;
use songradio_core::bundle::Kind;
use std::time::Duration;

pub use gather::Gathering;

/// Two replicas can be tried within the time that a Worker waits for its origin.
const TIMEOUT_MS: u64 = 600;

/// Who serves which shards. They are numbered from 1.
pub struct Topology {
    pub own: Vec<usize>,
    /// Each origin's shards, and its URL.
    pub peers: Vec<(Vec<usize>, String)>,
    /// How many shards a search asks.
    pub fan_out: usize,
}

/// What is asked of a shard.
#[derive(Clone, Copy)]
pub enum Errand {
    Named,
    Shortlist,
}

impl Errand {
    pub const ALL: [Self; 2] = [Self::Named, Self::Shortlist];

    pub fn name(self) -> &'static str {
        ["named", "shortlist"][self as usize]
    }
}

pub struct Shards {
    own: Vec<usize>,
    peers: Vec<Peer>,
    fan_out: usize,
}

impl Shards {
    pub fn new(
        Topology {
            own,
            peers,
            fan_out,
        }: Topology,
        config: &Config,
    ) -> Result<Self> {
        let timeout =
            std::env::var("SONGRADIO_SHARD_TIMEOUT_MS").map_or(Ok(TIMEOUT_MS), |ms| ms.parse());
        let timeout = Duration::from_millis(
            timeout.context("SONGRADIO_SHARD_TIMEOUT_MS must be a whole number")?,
        );
        let peer = |(shards, url)| {
            let secret = config
                .origin_secret
                .as_ref()
                .context("--peer needs SONGRADIO_ORIGIN_SECRET, set on every origin")?;
            Ok(Peer::new(shards, url, secret, timeout))
        };
        Ok(Self {
            own,
            peers: peers.into_iter().map(peer).collect::<Result<_>>()?,
            fan_out,
        })
    }

    pub fn owns(&self, shard: usize) -> bool {
        self.own.contains(&shard)
    }

    /// Every shard's lookup is held too, to tell which of them has a track.
    pub fn needs(&self, id: &ChunkId) -> bool {
        id.part == 0 || id.kind == Kind::Lookup || self.owns(id.part.into())
    }

    pub fn check_cover(&self, shards: usize) -> Result<()> {
        // It is no error, since the next bundle may have more.
        if let Some(shard) = self.own.iter().find(|&&shard| shard > shards) {
            tracing::warn!(
                shard,
                shards,
                "--shards names a shard that this bundle does not have"
            );
        }
        match (1..=shards)
            .find(|&shard| !self.owns(shard) && !self.peers.iter().any(|peer| peer.serves(shard)))
        {
            Some(shard) => {
                bail!("nobody serves shard {shard} of {shards}: add it to --shards, or to a --peer")
            }
            None => Ok(()),
        }
    }
}
