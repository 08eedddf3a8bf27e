//! The Worker's clock, and limits on waiting.

use futures_util::future::{Either, select};
use std::pin::pin;
use std::time::Duration;
use worker::{Date, Delay};

pub fn now_ms() -> u64 {
    Date::now().as_millis()
}

pub async fn sleep(ms: u64) {
    Delay::from(Duration::from_millis(ms)).await;
}

/// `None` if `work` takes longer than `ms`.
pub async fn within<T>(ms: u64, work: impl Future<Output = T>) -> Option<T> {
    match select(pin!(work), pin!(sleep(ms))).await {
        Either::Left((value, _)) => Some(value),
        Either::Right(_) => None,
    }
}
