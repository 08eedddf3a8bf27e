//! Between the queues and the pacer, which must never wait on Redis.
//!
//! It copies all the sound that is queued, and releases a packet only once that is sent. So the queue's bound holds for
//! the copy too, the broadcast outlasts Redis by the whole buffer, and a new broadcaster starts where the last stopped.

use super::Hub;
use super::hub::QueueState;
use crate::entries::Packet;
use crate::queues::{Lane, Queues, TRACKS};
use anyhow::Result;
use songradio_core::record::Record;
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;

#[derive(Default)]
pub struct Supply {
    packets: Mutex<Copied>,
    arrived: Notify,
}

#[derive(Default)]
struct Copied {
    waiting: VecDeque<Packet>,
    /// The number of the last packet copied.
    last: u64,
}

impl Supply {
    fn lock(&self) -> MutexGuard<'_, Copied> {
        self.packets.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub async fn next(&self) -> Packet {
        loop {
            if let Some(packet) = self.lock().waiting.pop_front() {
                return packet;
            }
            self.arrived.notified().await;
        }
    }
}

/// `room` is the bound of the queue of sound. `is_first` says that the stored counts are still to be read.
pub fn feed(
    queues: &mut dyn Queues,
    supply: &Supply,
    hub: &Hub,
    room: usize,
    is_first: &mut bool,
) -> Result<()> {
    if *is_first {
        let heard = queues.heard()?;
        (hub.state().heard, *is_first) = (heard, false);
    }
    let mut warned = false;
    loop {
        let last = supply.lock().last;
        // A Redis that has lost its data counts from 1 again.
        if queues.checkpoint(Lane::Sound)?.0 < last {
            *supply.lock() = Copied::default();
            continue;
        }
        let unsent = supply
            .lock()
            .waiting
            .front()
            .map_or(last + 1, |packet| packet.number);
        queues.release(Lane::Sound, unsent)?;
        let state = |lane: Lane| {
            Ok(QueueState {
                name: lane.name(),
                length: queues.depth(lane)?,
                bound: if lane == Lane::Sound { room } else { TRACKS },
            })
        };
        let states = Lane::ALL.into_iter().map(state).collect::<Result<_>>()?;
        hub.state().queues = states;

        let unsaved = hub.state().unsaved.clone();
        // Counts that cannot be stored are tried again, and do not stop the music.
        match if unsaved.is_empty() {
            Ok(())
        } else {
            queues.keep_heard(&unsaved)
        } {
            Ok(()) => hub
                .state()
                .unsaved
                .retain(|id, total| unsaved.get(id) != Some(total)),
            Err(error) if !std::mem::replace(&mut warned, true) => {
                eprintln!("warning: the counts could not be stored: {error:#}")
            }
            Err(_) => {}
        }
        if let Some((number, entry)) = queues.read(Lane::Sound, last + 1)? {
            let (packet, mut copied) = (Packet::from_bytes(&entry)?, supply.lock());
            copied.waiting.push_back(packet);
            copied.last = number;
            supply.arrived.notify_one();
        }
    }
}
