//! The station's metrics, in the OpenMetrics text format.

use prometheus_client::metrics::{counter::Counter, family::Family, gauge::Gauge};
use prometheus_client::registry::Registry;
use serde::Serialize;
use std::sync::atomic::AtomicU64;

/// How full a queue is.
#[derive(Serialize)]
pub struct QueueStatus {
    pub name: &'static str,
    pub length: usize,
    #[serde(rename = "bound")]
    pub capacity: usize,
}

/// A gauge with one label, the queue's name.
type GaugePerQueue = Family<[(&'static str, &'static str); 1], Gauge>;

/// The counters. [`Metrics::to_text`] says what each counts.
#[derive(Default)]
pub struct Metrics {
    pub dropped: Counter,
    pub underruns: Counter,
    pub heard: Counter,
    pub sent_seconds: Counter<f64, AtomicU64>,
}

impl Metrics {
    /// The counters, and gauges of the values that are given.
    pub fn to_text(&self, subscribers: usize, queues: &[QueueStatus]) -> String {
        let listeners: Gauge = Gauge::default();
        listeners.set(subscribers as i64);
        let lengths = GaugePerQueue::default();
        let capacities = GaugePerQueue::default();
        for queue in queues {
            let label = [("queue", queue.name)];
            lengths.get_or_create(&label).set(queue.length as i64);
            capacities.get_or_create(&label).set(queue.capacity as i64);
        }

        let mut registry = Registry::with_prefix("songradio_station");
        registry.register(
            "listeners",
            "Listeners now, counting a relay as one",
            listeners,
        );
        registry.register("queue_length", "Entries in each queue", lengths);
        registry.register(
            "queue_bound",
            "The most entries that each queue takes",
            capacities,
        );
        registry.register(
            "dropped",
            "Listeners dropped for falling behind",
            self.dropped.clone(),
        );
        registry.register(
            "underruns",
            "Times that listeners ran out of sound",
            self.underruns.clone(),
        );
        registry.register(
            "heard",
            "Tracks heard, summed over listeners",
            self.heard.clone(),
        );
        registry.register("sent_seconds", "Sound broadcast", self.sent_seconds.clone());

        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &registry);
        text
    }
}
