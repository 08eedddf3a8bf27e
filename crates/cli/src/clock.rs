//! The time, which `SOURCE_DATE_EPOCH` can fix so that a run can be repeated.

use std::time::UNIX_EPOCH;

pub const SECONDS_PER_DAY: u32 = 86_400;

/// Unix time, in seconds.
pub fn now() -> u32 {
    if let Ok(fixed) = std::env::var("SOURCE_DATE_EPOCH")
        && let Ok(seconds) = fixed.parse()
    {
        return seconds;
    }
    UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as u32)
}

/// Whole days since 1970.
pub fn today() -> u32 {
    now() / SECONDS_PER_DAY
}
