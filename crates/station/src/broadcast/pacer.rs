//! The station's clock.

use super::hub::LEAD;
use super::{Hub, Supply};
use crate::entries::PACKET_SECONDS;
use std::time::Duration;
use tokio::time::{Instant, sleep_until};

/// It plays on for this many packets after the last listener has left, so that one who reconnects misses no beat.
const LINGER: u32 = 4;

/// Each packet is due at a time worked out from the count of samples sent, so lateness never adds up.
pub async fn pace(supply: &Supply, hub: &Hub) {
    loop {
        while hub.state().listeners() == 0 {
            hub.joined.notified().await;
        }
        let (mut began, mut sent, mut alone) = (None, hub.state().lead(), 0);
        while alone < LINGER {
            let packet = supply.next().await;
            let now = Instant::now();
            let heard_at = |began: Instant, packets: usize| {
                began + Duration::from_secs_f64(packets as f64 * PACKET_SECONDS)
            };
            if began.is_some_and(|began| now > heard_at(began, sent.max(1))) {
                hub.metrics.underruns.inc();
                (began, sent) = (None, 0);
            }
            sent += 1;
            sleep_until(heard_at(
                *began.get_or_insert(now),
                sent.saturating_sub(LEAD),
            ))
            .await;
            hub.send(packet);
            alone = if hub.state().listeners() == 0 {
                alone + 1
            } else {
                0
            };
        }
    }
}
