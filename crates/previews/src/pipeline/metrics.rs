//! `metrics.prom`, which the Prometheus node exporter's textfile collector reads.

use super::Outcome;
use crate::error::Result;
use crate::time::unix_time;
use prometheus_client::metrics::histogram::Histogram;
use prometheus_client::metrics::{counter::Counter, family::Family, gauge::Gauge};
use prometheus_client::registry::Registry;
use std::path::Path;

const SECONDS: [f64; 12] = [
    1.0, 2.5, 5.0, 10.0, 20.0, 30.0, 60.0, 120.0, 300.0, 900.0, 3600.0, 14_400.0,
];

pub struct Metrics {
    registry: Registry,
    episodes: Family<[(&'static str, &'static str); 2], Counter>,
    latency: Histogram,
    backlog: Gauge,
    updated: Gauge,
}

impl Default for Metrics {
    fn default() -> Self {
        let mut registry = Registry::with_prefix("songradio_preview");
        let episodes = Family::default();
        let latency = Histogram::new(SECONDS);
        let backlog = Gauge::default();
        let updated = Gauge::default();
        registry.register(
            "episodes",
            "Episodes, by outcome and method",
            episodes.clone(),
        );
        registry.register(
            "latency_seconds",
            "The time from an episode's arrival to its preview",
            latency.clone(),
        );
        registry.register(
            "backlog",
            "Episodes that wait or are being done",
            backlog.clone(),
        );
        registry.register(
            "updated_seconds",
            "When this file was written, in Unix time",
            updated.clone(),
        );
        Self {
            registry,
            episodes,
            latency,
            backlog,
            updated,
        }
    }
}

impl Metrics {
    pub fn count(&self, outcome: &Outcome, latency: f64) {
        let mut method = "";
        if let Outcome::Made { preview, .. } = outcome {
            self.latency.observe(latency);
            method = preview.method.name();
        }
        self.episodes
            .get_or_create(&[("outcome", outcome.name()), ("method", method)])
            .inc();
    }

    pub fn write(&self, backlog: usize, out: &Path) -> Result<()> {
        self.backlog.set(backlog as i64);
        self.updated.set(unix_time() as i64);
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &self.registry);
        Ok(songradio_store::replace_file(
            &out.join("metrics.prom"),
            text.as_bytes(),
        )?)
    }
}
