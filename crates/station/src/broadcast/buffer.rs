//! The broadcaster's own copy of the queued sound, which the feeder fills and the pacer empties.

use crate::entries::Packet;
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;

/// The packets that have been copied from the queue, and not yet sent.
#[derive(Default)]
pub struct PacketBuffer {
    contents: Mutex<Contents>,
    arrived: Notify,
}

#[derive(Default)]
struct Contents {
    unsent: VecDeque<Packet>,
    last_copied: u64,
}

impl PacketBuffer {
    /// Adds the packet that has this `number` in the queue.
    pub fn push(&self, number: u64, packet: Packet) {
        let mut contents = self.lock();
        contents.unsent.push_back(packet);
        contents.last_copied = number;
        self.arrived.notify_one();
    }

    /// Takes the oldest packet, and waits for one if there is none.
    pub async fn pop(&self) -> Packet {
        loop {
            if let Some(packet) = self.lock().unsent.pop_front() {
                return packet;
            }
            self.arrived.notified().await;
        }
    }

    /// The number of the last packet that was pushed, or 0.
    pub fn last_copied(&self) -> u64 {
        self.lock().last_copied
    }

    /// The number of the next packet to be sent, even if it has yet to be copied.
    pub fn first_unsent(&self) -> u64 {
        let contents = self.lock();
        match contents.unsent.front() {
            Some(packet) => packet.number,
            None => contents.last_copied + 1,
        }
    }

    /// Forgets every packet, and expects numbers from 1 again.
    pub fn reset(&self) {
        *self.lock() = Contents::default();
    }

    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
