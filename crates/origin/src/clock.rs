//! The system's time, in the units that the API and the engine count in.

use std::time::{SystemTime, UNIX_EPOCH};

pub fn now_ms() -> u64 {
    let since_epoch = SystemTime::now().duration_since(UNIX_EPOCH);
    since_epoch.map_or(0, |time| time.as_millis() as u64)
}

pub fn now_seconds() -> u32 {
    (now_ms() / 1000) as u32
}

pub fn today() -> u32 {
    songradio_api::days_since_epoch(now_ms())
}
