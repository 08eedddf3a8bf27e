//! Spares requests the wait for a server that hangs.

use crate::clock::now_ms;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

const PAUSE_MS: u64 = 3000;

/// After a time-out, only one call in each pause goes to the server.
#[derive(Default)]
pub struct CircuitBreaker {
    /// Zero while the server answers.
    next_try_ms: AtomicU64,
}

impl CircuitBreaker {
    /// Whether a call that may take this long should be made. If so, [`Self::record`] its outcome.
    pub fn allows_call(&self, timeout: Duration) -> bool {
        let next_try = self.next_try_ms.load(Relaxed);
        if next_try == 0 {
            return true;
        }
        let now = now_ms();
        if now < next_try {
            return false;
        }
        // Of the threads that get here together, one wins.
        let later = now + timeout.as_millis() as u64 + PAUSE_MS;
        self.next_try_ms
            .compare_exchange(next_try, later, Relaxed, Relaxed)
            .is_ok()
    }

    pub fn record(&self, timed_out: bool) {
        let next_try = if timed_out { now_ms() + PAUSE_MS } else { 0 };
        self.next_try_ms.store(next_try, Relaxed);
    }
}
