//! Spares this isolate's requests the wait for an origin that keeps failing.

use crate::time::now_ms;
use std::cell::Cell;

/// After this many failures in a row, only one call in each pause is let through.
const MAX_FAILURES: u32 = 3;
const PAUSE_MS: u64 = 5000;

thread_local! {
    static FAILURES: Cell<u32> = const { Cell::new(0) };
    static NEXT_TRY_MS: Cell<u64> = const { Cell::new(0) };
}

/// Whether a call that may take `timeout_ms` should be made. If so, [`record`] its outcome.
pub fn allows_call(timeout_ms: u64) -> bool {
    if FAILURES.get() >= MAX_FAILURES && now_ms() < NEXT_TRY_MS.get() {
        return false;
    }
    NEXT_TRY_MS.set(now_ms() + timeout_ms + PAUSE_MS);
    true
}

pub fn record(failed: bool) {
    FAILURES.set(if failed {
        FAILURES.get().saturating_add(1)
    } else {
        0
    });
}
