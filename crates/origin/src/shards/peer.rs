//! Another origin, as a replica of some shards.

use super::ShardCall;
use crate::circuit_breaker::CircuitBreaker;
use songradio_core::{TailTracks, View};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use ureq::Agent;

const MAX_REPLY_BYTES: u64 = 64 << 20;
const IDLE_CONNECTIONS: usize = 256;

pub struct Peer {
    shards: Vec<usize>,
    url: String,
    authorization: String,
    agent: Agent,
    timeout: Duration,
    breaker: CircuitBreaker,
    failing: AtomicBool,
}

impl Peer {
    pub fn new(shards: Vec<usize>, url: String, secret: &str, timeout: Duration) -> Self {
        // A peer is on our own network, and the secret must not go to a proxy or follow a redirect.
        let config = Agent::config_builder().proxy(None).max_redirects(0);
        let config = config
            .max_idle_connections(IDLE_CONNECTIONS)
            .max_idle_connections_per_host(IDLE_CONNECTIONS);
        Self {
            shards,
            url: url.trim_end_matches('/').to_owned(),
            authorization: format!("Bearer {secret}"),
            agent: config.timeout_global(Some(timeout)).build().new_agent(),
            timeout,
            breaker: CircuitBreaker::default(),
            failing: AtomicBool::new(false),
        }
    }

    pub fn serves(&self, shard: usize) -> bool {
        self.shards.contains(&shard)
    }

    /// Its answer, verified to be of the bundle of `view`.
    pub fn call(
        &self,
        shard: usize,
        call: ShardCall,
        body: &[u8],
        view: &View,
    ) -> Option<TailTracks> {
        if !self.breaker.allows_call(self.timeout) {
            return None;
        }
        let reply = self.post(&format!("/internal/shards/{shard}/{}", call.name()), body);
        self.breaker
            .record(matches!(reply, Err(ureq::Error::Timeout(_))));
        let tracks = match reply {
            Ok(bytes) => TailTracks::decode(view, &bytes).map_err(|cause| cause.to_string()),
            Err(cause) => Err(describe(cause)),
        };

        // Only a change is logged.
        let was_failing = self.failing.swap(tracks.is_err(), Relaxed);
        match &tracks {
            Err(error) if !was_failing => {
                tracing::warn!(peer = self.url, shard, error, "a peer is failing")
            }
            Ok(_) if was_failing => tracing::info!(peer = self.url, "a peer answers again"),
            _ => {}
        }
        tracks.ok()
    }

    fn post(&self, path: &str, body: &[u8]) -> Result<Vec<u8>, ureq::Error> {
        let request = self.agent.post(format!("{}{path}", self.url));
        let mut reply = request
            .header("authorization", &self.authorization)
            .send(body)?;
        reply
            .body_mut()
            .with_config()
            .limit(MAX_REPLY_BYTES)
            .read_to_vec()
    }
}

fn describe(error: ureq::Error) -> String {
    match error {
        ureq::Error::StatusCode(401) => "it has another SONGRADIO_ORIGIN_SECRET".into(),
        ureq::Error::StatusCode(404) => "it does not serve that shard".into(),
        other => other.to_string(),
    }
}
