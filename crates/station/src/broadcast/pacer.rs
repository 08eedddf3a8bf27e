//! The station's clock: it sends packets at the speed at which they are heard.

use super::buffer::PacketBuffer;
use super::hub::{BURST_PACKETS, Hub};
use crate::entries::PACKET_SECONDS;
use std::sync::Arc;
use std::time::Duration;
use tokio::time::{Instant, sleep_until};

/// It plays on for this many packets after the last subscriber has left, so that one who
/// reconnects misses no beat.
const LINGER_PACKETS: u32 = 4;

/// Sends the buffer's packets in real time, and pauses while the station has no subscribers.
pub async fn pace(buffer: Arc<PacketBuffer>, hub: Arc<Hub>) {
    loop {
        while hub.state().subscriber_count() == 0 {
            hub.subscribed.notified().await;
        }
        play_until_idle(&buffer, &hub).await;
    }
}

/// Each packet's time is worked out from the count of packets sent, so lateness never adds up.
async fn play_until_idle(buffer: &PacketBuffer, hub: &Hub) {
    let mut clock_start = None;
    // The first subscriber has been given the burst.
    let mut sent = hub.state().burst_length();
    let mut idle_packets = 0;
    while idle_packets < LINGER_PACKETS {
        let packet = buffer.pop().await;
        let now = Instant::now();
        let has_run_dry = clock_start.is_some_and(|start| now > start + duration_of(sent.max(1)));
        if has_run_dry {
            hub.metrics.underruns.inc();
            clock_start = None;
            sent = 0;
        }

        sent += 1;
        let start = *clock_start.get_or_insert(now);
        sleep_until(start + duration_of(sent.saturating_sub(BURST_PACKETS))).await;
        hub.send(packet);

        if hub.state().subscriber_count() == 0 {
            idle_packets += 1;
        } else {
            idle_packets = 0;
        }
    }
}

fn duration_of(packets: usize) -> Duration {
    Duration::from_secs_f64(packets as f64 * PACKET_SECONDS)
}
