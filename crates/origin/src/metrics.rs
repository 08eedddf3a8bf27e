//! The Prometheus metrics. Their names and labels are public.

use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::metrics::{counter::Counter, family::Family, gauge::Gauge};
use prometheus_client::registry::Registry;
use songradio_core::Manifest;
use std::time::Duration;

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    registry: Registry,
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram>,
    degraded: Family<Labels, Counter>,
    reloads: Family<Labels, Counter>,
    shard_calls: Family<Labels, Counter>,
    bundle_age: Gauge,
    tracks: Gauge,
}

impl Default for Metrics {
    fn default() -> Self {
        let mut registry = Registry::with_prefix("songradio");
        let seconds = Family::<Labels, Histogram>::new_with_constructor(|| {
            Histogram::new(exponential_buckets(0.0005, 2.0, 13))
        });
        let requests = Family::default();
        let degraded = Family::default();
        let reloads = Family::default();
        let shard_calls = Family::default();
        let bundle_age = Gauge::default();
        let tracks = Gauge::default();
        registry.register(
            "requests",
            "Requests, by route and status",
            requests.clone(),
        );
        registry.register(
            "request_seconds",
            "The time to answer, by route",
            seconds.clone(),
        );
        registry.register(
            "degraded",
            "Batches that relaxed a rule or lacked something, by reason",
            degraded.clone(),
        );
        registry.register("reloads", "New bundles found, by outcome", reloads.clone());
        registry.register(
            "shard_calls",
            "Calls to shards, by shard, kind of call (errand) and outcome",
            shard_calls.clone(),
        );
        registry.register(
            "bundle_age_seconds",
            "The time since the bundle was built",
            bundle_age.clone(),
        );
        registry.register("tracks", "Tracks in the bundle", tracks.clone());
        Self {
            registry,
            requests,
            seconds,
            degraded,
            reloads,
            shard_calls,
            bundle_age,
            tracks,
        }
    }
}

impl Metrics {
    pub fn request(&self, route: &str, status: u16, took: Duration) {
        self.requests
            .get_or_create(&vec![
                ("route", route.to_owned()),
                ("status", status.to_string()),
            ])
            .inc();
        self.seconds
            .get_or_create(&vec![("route", route.to_owned())])
            .observe(took.as_secs_f64());
    }

    pub fn degraded(&self, reason: &str) {
        self.degraded
            .get_or_create(&vec![("reason", reason.to_owned())])
            .inc();
    }

    pub fn reload(&self, outcome: &str) {
        self.reloads
            .get_or_create(&vec![("outcome", outcome.to_owned())])
            .inc();
    }

    pub fn shard_call(&self, shard: usize, call: &str, outcome: &str) {
        let labels = vec![
            ("shard", shard.to_string()),
            ("errand", call.to_owned()),
            ("outcome", outcome.to_owned()),
        ];
        self.shard_calls.get_or_create(&labels).inc();
    }

    pub fn text(&self, bundle: &Manifest, now: u32) -> String {
        self.bundle_age
            .set(now.saturating_sub(bundle.built_at).into());
        self.tracks.set(bundle.tracks.into());
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
        text
    }
}
