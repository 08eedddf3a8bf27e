//! The rate limit.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// Counts each caller's requests in the current minute.
pub struct Limiter {
    /// Zero for no limit.
    per_minute: u32,
    counts: Mutex<(u64, HashMap<String, u32>)>,
}

impl Limiter {
    pub fn new(per_minute: u32) -> Self {
        Self {
            per_minute,
            counts: Mutex::default(),
        }
    }

    pub fn allows(&self, caller: &str, now_ms: u64) -> bool {
        if self.per_minute == 0 {
            return true;
        }
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        if now_ms.saturating_sub(counts.0) >= 60_000 {
            *counts = (now_ms, HashMap::new());
        }
        let count = counts.1.entry(caller.to_owned()).or_default();
        *count = count.saturating_add(1);
        *count <= self.per_minute
    }
}
