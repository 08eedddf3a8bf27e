use super::hub::State;
use prometheus_client::metrics::{counter::Counter, family::Family, gauge::Gauge};
use prometheus_client::registry::Registry;
use std::sync::atomic::AtomicU64;

#[derive(Default)]
pub struct Metrics {
    pub dropped: Counter,
    pub underruns: Counter,
    pub heard: Counter,
    pub seconds: Counter<f64, AtomicU64>,
}

impl Metrics {
    pub fn text(&self, state: &mut State) -> String {
        let (listeners, mut registry): (Gauge, _) =
            (Gauge::default(), Registry::with_prefix("songradio_station"));
        listeners.set(state.listeners() as i64);
        let [lengths, bounds] = [(); 2].map(|()| Family::<[(&str, &str); 1], Gauge>::default());
        for queue in &state.queues {
            lengths
                .get_or_create(&[("queue", queue.name)])
                .set(queue.length as i64);
            bounds
                .get_or_create(&[("queue", queue.name)])
                .set(queue.bound as i64);
        }
        registry.register(
            "listeners",
            "Listeners now, counting a relay as one",
            listeners,
        );
        registry.register("queue_length", "Entries in each queue", lengths);
        registry.register(
            "queue_bound",
            "The most entries that each queue takes",
            bounds,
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
        registry.register("sent_seconds", "Sound broadcast", self.seconds.clone());
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = prometheus_client::encoding::text::encode(&mut text, &registry);
        text
    }
}
