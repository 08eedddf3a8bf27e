//! Another origin, as a replica of some shards.

use super::Errand;
use crate::rest::Rest;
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
    rest: Rest,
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
            rest: Rest::default(),
            failing: AtomicBool::new(false),
        }
    }

    pub fn serves(&self, shard: usize) -> bool {
        self.shards.contains(&shard)
    }

    /// Its answer, verified to be of the bundle of `view`.
    pub fn ask(&self, shard: usize, errand: Errand, ask: &[u8], view: &View) -> Option<TailTracks> {
        if !self.rest.admits(self.timeout) {
            return None;
        }
        let request = self.agent.post(format!(
            "{}/internal/shards/{shard}/{}",
            self.url,
            errand.name()
        ));
        let reply = request
            .header("authorization", &self.authorization)
            .send(ask);
        let reply = reply.and_then(|mut reply| {
            reply
                .body_mut()
                .with_config()
                .limit(MAX_REPLY_BYTES)
                .read_to_vec()
        });
        self.rest
            .note(matches!(reply, Err(ureq::Error::Timeout(_))));
        let guest = reply.map_err(|cause| match cause {
            ureq::Error::StatusCode(401) => "it has another SONGRADIO_ORIGIN_SECRET".into(),
            ureq::Error::StatusCode(404) => "it does not serve that shard".into(),
            cause => cause.to_string(),
        });
        let guest = guest
            .and_then(|bytes| TailTracks::decode(view, &bytes).map_err(|cause| cause.to_string()));
        match (self.failing.swap(guest.is_err(), Relaxed), &guest) {
            (false, Err(error)) => {
                tracing::warn!(peer = self.url, shard, error, "a peer is failing")
            }
            (true, Ok(_)) => tracing::info!(peer = self.url, "a peer answers again"),
            _ => {}
        }
        guest.ok()
    }
}
