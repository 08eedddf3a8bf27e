//! The listeners, and what they have been sent.

use super::metrics::Metrics;
use crate::entries::{Airing, PACKET_SECONDS, Packet};
use crate::queues::Heard;
use axum::body::Bytes;
use serde::Serialize;
use songradio_core::record::Record;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::{Notify, mpsc};

/// The stream runs this many packets ahead of what is heard. A new listener gets them at once, and so starts at once.
pub const LEAD: usize = 6;
/// A listener is dropped who is this many packets behind what the network has taken.
const BEHIND: usize = 16;
const MOST_LISTENERS: usize = 20_000;
const RECENT_TRACKS: usize = 12;
/// A listener has heard a track after this many seconds of it, or a third of a shorter one.
const HEARD_SECONDS: f64 = 30.0;

/// A packet, made ready once for all listeners.
pub struct Parcel {
    pub number: u64,
    pub start: f64,
    pub airing: Airing,
    pub mp3: Bytes,
    /// For relays: the packet behind its length.
    pub framed: Bytes,
}

struct Listener {
    parcels: mpsc::Sender<Arc<Parcel>>,
    hang_up: Arc<Notify>,
    is_relay: bool,
    /// Of the track on the air.
    packets: u32,
}

#[derive(Clone, Serialize)]
pub struct Aired {
    #[serde(flatten)]
    airing: Airing,
    listeners: u64,
}

#[derive(Serialize)]
pub struct QueueState {
    pub name: &'static str,
    pub length: usize,
    pub bound: usize,
}

#[derive(Default)]
pub struct State {
    listeners: Vec<Listener>,
    lead: VecDeque<Arc<Parcel>>,
    /// The newest first.
    pub aired: VecDeque<Aired>,
    pub heard: Heard,
    /// Totals that are not stored yet.
    pub unsaved: Heard,
    pub queues: Vec<QueueState>,
}

#[derive(Default)]
pub struct Hub {
    state: Mutex<State>,
    pub joined: Notify,
    pub metrics: Metrics,
}

impl State {
    pub fn listeners(&mut self) -> usize {
        self.listeners
            .retain(|listener| !listener.parcels.is_closed());
        self.listeners.len()
    }

    /// The seconds of the station's sound that a listener has heard, to half a second.
    pub fn position(&self) -> f64 {
        self.lead.front().map_or(0.0, |parcel| parcel.start)
    }

    /// The packets that a new listener would start with.
    pub fn lead(&self) -> usize {
        self.lead.len()
    }

    /// Whether a packet has just been sent.
    pub fn has_sent(&self, number: u64) -> bool {
        self.lead.iter().any(|parcel| parcel.number == number)
    }

    pub fn forget_lead(&mut self) {
        self.lead.clear();
    }
}

impl Hub {
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if the station is full. `hang_up` is told if the listener falls behind.
    pub fn join(
        &self,
        hang_up: Arc<Notify>,
        is_relay: bool,
    ) -> Option<mpsc::Receiver<Arc<Parcel>>> {
        let (mut state, (parcels, receiver)) = (self.state(), mpsc::channel(LEAD + BEHIND));
        if state.listeners.len() >= MOST_LISTENERS {
            return None;
        }
        state
            .lead
            .iter()
            .for_each(|parcel| _ = parcels.try_send(parcel.clone()));
        state.listeners.push(Listener {
            parcels,
            hang_up,
            is_relay,
            packets: 0,
        });
        self.joined.notify_one();
        Some(receiver)
    }

    /// It never waits for a listener.
    pub fn send(&self, packet: Packet) {
        let bytes = packet.to_bytes();
        let framed = [&(bytes.len() as u32).to_le_bytes()[..], &bytes]
            .concat()
            .into();
        let (number, start) = (packet.number, packet.start());
        let parcel = Arc::new(Parcel {
            number,
            start,
            airing: packet.airing,
            mp3: packet.mp3.into(),
            framed,
        });
        let state = &mut *self.state();
        let is_new = state
            .aired
            .front()
            .is_none_or(|aired| aired.airing != parcel.airing);
        let (enough, mut hearers) = (
            (HEARD_SECONDS.min(parcel.airing.duration / 3.0) / PACKET_SECONDS) as u32,
            0,
        );
        state.listeners.retain_mut(|listener| {
            let sent = listener.parcels.try_send(parcel.clone());
            if let Err(mpsc::error::TrySendError::Full(_)) = sent {
                listener.hang_up.notify_one();
                self.metrics.dropped.inc();
            }
            listener.packets = if is_new { 1 } else { listener.packets + 1 };
            hearers += u64::from(sent.is_ok() && listener.packets == enough && !listener.is_relay);
            sent.is_ok()
        });
        if is_new {
            state.aired.push_front(Aired {
                airing: parcel.airing.clone(),
                listeners: 0,
            });
            state.aired.truncate(RECENT_TRACKS);
        }
        if hearers > 0 {
            let total = state
                .heard
                .entry(parcel.airing.billing.id.clone())
                .or_default();
            *total += hearers;
            state
                .unsaved
                .insert(parcel.airing.billing.id.clone(), *total);
            state.aired[0].listeners += hearers;
            self.metrics.heard.inc_by(hearers);
        }
        state.lead.push_back(parcel);
        state.lead.drain(..state.lead.len().saturating_sub(LEAD));
        self.metrics.seconds.inc_by(PACKET_SECONDS);
    }

    /// The feed. A track is on it from when it is heard, which is later than when it is sent.
    pub fn now(&self, name: &str) -> serde_json::Value {
        let mut state = self.state();
        let (listeners, position) = (state.listeners(), state.position());
        let heard = state
            .lead
            .front()
            .map_or(position, |parcel| parcel.airing.start.max(position));
        let played: Vec<&Aired> = state
            .aired
            .iter()
            .skip_while(|aired| aired.airing.start > heard)
            .collect();
        serde_json::json!({ "name": name, "listeners": listeners, "position": position, "played": played, "queues": state.queues })
    }
}
