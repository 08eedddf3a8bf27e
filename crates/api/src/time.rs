//! Dates, as the engine counts them.

const MS_PER_DAY: u64 = 24 * 60 * 60 * 1000;

/// The whole days from 1970 until a Unix time, in UTC.
pub fn days_since_epoch(unix_ms: u64) -> u32 {
    (unix_ms / MS_PER_DAY) as u32
}
