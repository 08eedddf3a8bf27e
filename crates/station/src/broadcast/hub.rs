//! Sends each packet to every subscriber.

use super::metrics::{Metrics, QueueStatus};
use super::play_log::{PlayLog, packets_until_heard};
use super::subscriber::{OutgoingPacket, Subscriber, SubscriberKind};
use crate::entries::{PACKET_SECONDS, Packet};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;
use tokio::sync::mpsc::{self, error::TrySendError};

/// The stream runs this many packets ahead of what is heard.
///
/// A new subscriber gets them in one burst, and so starts to play at once.
pub const BURST_PACKETS: usize = 6;
/// A subscriber is dropped once it is this many packets behind what the network has taken.
const MAX_PACKETS_BEHIND: usize = 16;
const MAX_SUBSCRIBERS: usize = 20_000;

/// What the routes share with the pacer and the feeder, or with the relay.
#[derive(Default)]
pub struct Hub {
    state: Mutex<HubState>,
    /// Notified of each new subscriber.
    pub subscribed: Notify,
    pub metrics: Metrics,
}

#[derive(Default)]
pub struct HubState {
    subscribers: Vec<Subscriber>,
    /// The last [`BURST_PACKETS`] that were sent, the oldest first.
    burst: VecDeque<Arc<OutgoingPacket>>,
    pub log: PlayLog,
    /// As the feeder last saw them. A relay has none.
    pub queues: Vec<QueueStatus>,
}

impl Hub {
    pub fn state(&self) -> MutexGuard<'_, HubState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a subscriber and returns its packets, or `None` if the station is full.
    ///
    /// `disconnect` is notified if the subscriber falls behind.
    pub fn subscribe(
        &self,
        kind: SubscriberKind,
        disconnect: Arc<Notify>,
    ) -> Option<mpsc::Receiver<Arc<OutgoingPacket>>> {
        let mut state = self.state();
        if state.subscribers.len() >= MAX_SUBSCRIBERS {
            return None;
        }

        let (sender, receiver) = mpsc::channel(BURST_PACKETS + MAX_PACKETS_BEHIND);
        for packet in &state.burst {
            // A new channel has room for the whole burst.
            let _ = sender.try_send(packet.clone());
        }
        state.subscribers.push(Subscriber {
            kind,
            packets: sender,
            disconnect,
            packets_of_track: 0,
        });
        self.subscribed.notify_one();
        Some(receiver)
    }

    /// Sends a packet to every subscriber. It never waits for one.
    pub fn send(&self, packet: Packet) {
        let packet = Arc::new(OutgoingPacket::from(packet));
        let mut state = self.state();
        let is_new_track = state.log.note_packet(&packet.airing);
        state
            .subscribers
            .retain(|subscriber| self.deliver(&packet, subscriber));

        let new_listeners = state.count_packet(is_new_track, packets_until_heard(&packet.airing));
        if new_listeners > 0 {
            state.log.add_listeners(new_listeners);
            self.metrics.heard.inc_by(new_listeners);
        }

        state.burst.push_back(packet);
        if state.burst.len() > BURST_PACKETS {
            state.burst.pop_front();
        }
        self.metrics.sent_seconds.inc_by(PACKET_SECONDS);
    }

    /// Returns `false` if the subscriber has left, or is dropped for falling behind.
    fn deliver(&self, packet: &Arc<OutgoingPacket>, subscriber: &Subscriber) -> bool {
        match subscriber.packets.try_send(packet.clone()) {
            Ok(()) => true,
            Err(TrySendError::Closed(_)) => false,
            Err(TrySendError::Full(_)) => {
                subscriber.disconnect.notify_one();
                self.metrics.dropped.inc();
                false
            }
        }
    }

    /// The body of `/now`. A track is listed from when it is heard, which is after it is sent.
    pub fn now_playing(&self, station_name: &str) -> serde_json::Value {
        let mut state = self.state();
        let listeners = state.subscriber_count();
        // What subscribers are hearing is the oldest packet of the burst, to half a second.
        let audible = state.burst.front();
        let position = audible.map_or(0.0, |packet| packet.start);
        // A track may take over in the middle of its first packet.
        let heard_until = audible.map_or(0.0, |packet| packet.airing.start.max(position));
        serde_json::json!({
            "name": station_name,
            "listeners": listeners,
            "position": position,
            "played": state.log.started_by(heard_until),
            "queues": state.queues,
        })
    }

    /// The body of `/metrics`.
    pub fn metrics_text(&self) -> String {
        let mut state = self.state();
        let subscribers = state.subscriber_count();
        self.metrics.to_text(subscribers, &state.queues)
    }
}

impl HubState {
    /// Forgets the subscribers that have left, and counts the rest.
    pub fn subscriber_count(&mut self) -> usize {
        self.subscribers
            .retain(|subscriber| !subscriber.packets.is_closed());
        self.subscribers.len()
    }

    /// How many packets a new subscriber would start with.
    pub fn burst_length(&self) -> usize {
        self.burst.len()
    }

    /// Whether the packet of this number is among the last few that were sent.
    pub fn has_just_sent(&self, number: u64) -> bool {
        self.burst.iter().any(|packet| packet.number == number)
    }

    pub fn clear_burst(&mut self) {
        self.burst.clear();
    }

    /// Counts one more packet for each subscriber, and returns how many players that brings to
    /// exactly `heard_after` packets of the track.
    fn count_packet(&mut self, is_new_track: bool, heard_after: u32) -> u64 {
        let mut new_listeners = 0;
        for subscriber in &mut self.subscribers {
            if is_new_track {
                subscriber.packets_of_track = 0;
            }
            subscriber.packets_of_track += 1;
            let is_player = subscriber.kind == SubscriberKind::Player;
            if is_player && subscriber.packets_of_track == heard_after {
                new_listeners += 1;
            }
        }
        new_listeners
    }
}
