//! One client of the stream, and the packets that it is sent.

use super::framing::frame_packet;
use crate::entries::{Airing, Packet};
use axum::body::Bytes;
use std::sync::Arc;
use tokio::sync::{Notify, mpsc};

/// A packet, made ready once for all subscribers.
pub struct OutgoingPacket {
    pub number: u64,
    /// In seconds of the station's sound.
    pub start: f64,
    pub airing: Airing,
    /// What a player is sent.
    pub mp3: Bytes,
    /// What a relay is sent.
    pub framed: Bytes,
}

impl From<Packet> for OutgoingPacket {
    fn from(packet: Packet) -> Self {
        Self {
            number: packet.number,
            start: packet.start(),
            framed: frame_packet(&packet).into(),
            airing: packet.airing,
            mp3: packet.mp3.into(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum SubscriberKind {
    /// It takes plain MP3, and a person listens to it.
    Player,
    /// It takes whole packets, for subscribers of its own.
    Relay,
}

/// A connection that is being sent the stream.
pub struct Subscriber {
    pub kind: SubscriberKind,
    /// Leads to the body of its HTTP response.
    pub packets: mpsc::Sender<Arc<OutgoingPacket>>,
    /// Closes its connection when notified.
    pub disconnect: Arc<Notify>,
    /// How many packets it has been sent of the track that is on the air.
    pub packets_of_track: u32,
}
