use crate::host::now_ms;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const REST_MS: u64 = 3000;

/// Spares requests the wait for a server that hangs: after a time-out, only an occasional call goes to it.
#[derive(Default)]
pub struct Rest {
    /// Zero while the server answers.
    until_ms: AtomicU64,
}

impl Rest {
    /// Whether a call that may take this long should be made.
    pub fn admits(&self, patience: Duration) -> bool {
        let (until, now) = (self.until_ms.load(Relaxed), now_ms());
        let next = now + patience.as_millis() as u64 + REST_MS;
        until == 0
            || (now >= until
                && self
                    .until_ms
                    .compare_exchange(until, next, Relaxed, Relaxed)
                    .is_ok())
    }

    pub fn note(&self, timed_out: bool) {
        self.until_ms
            .store(if timed_out { now_ms() + REST_MS } else { 0 }, Relaxed);
    }
}
