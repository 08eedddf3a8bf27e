//! Does all of the broadcaster's work with the queues, since the pacer must never wait on Redis.
//!
//! It copies all the sound that is queued, and releases a packet only once that is sent. So the
//! queue's capacity holds for the copy too, the broadcast outlasts Redis by the whole buffer, and
//! a new broadcaster starts where the last one stopped.

use super::buffer::PacketBuffer;
use super::hub::Hub;
use super::metrics::QueueStatus;
use crate::entries::Packet;
use crate::error::Result;
use crate::queues::{QueueId, Queues, TRACK_CAPACITY};
use songradio_core::record::Record;
use std::sync::Arc;

/// The part of the broadcaster that is started again when the queues fail.
pub struct Feeder {
    buffer: Arc<PacketBuffer>,
    hub: Arc<Hub>,
    sound_capacity: usize,
    /// The stored counts are read only once. After that, the hub's are the newer.
    has_read_counts: bool,
}

impl Feeder {
    /// `sound_capacity` is the most packets that the queue of sound holds.
    pub fn new(buffer: Arc<PacketBuffer>, hub: Arc<Hub>, sound_capacity: usize) -> Self {
        Self {
            buffer,
            hub,
            sound_capacity,
            has_read_counts: false,
        }
    }

    /// Goes on until the queues fail.
    pub fn run(&mut self, queues: &mut dyn Queues) -> Result<()> {
        if !self.has_read_counts {
            let counts = queues.heard_counts()?;
            self.hub.state().log.totals = counts;
            self.has_read_counts = true;
        }

        let mut has_warned = false;
        loop {
            // A Redis that has lost its data counts from 1 again.
            if queues.checkpoint(QueueId::Sound)?.last_number < self.buffer.last_copied() {
                self.buffer.reset();
                continue;
            }
            queues.release(QueueId::Sound, self.buffer.first_unsent())?;
            self.report_queue_lengths(queues)?;

            // Counts that cannot be stored are tried again, and do not stop the music.
            if let Err(error) = self.save_heard_counts(queues)
                && !has_warned
            {
                eprintln!(
                    "warning: the counts could not be stored: {}",
                    error.with_causes()
                );
                has_warned = true;
            }

            if let Some(entry) = queues.read(QueueId::Sound, self.buffer.last_copied() + 1)? {
                self.buffer
                    .push(entry.number, Packet::from_bytes(&entry.value)?);
            }
        }
    }

    fn report_queue_lengths(&self, queues: &mut dyn Queues) -> Result<()> {
        let mut statuses = Vec::new();
        for queue in QueueId::ALL {
            statuses.push(QueueStatus {
                name: queue.name(),
                length: queues.length(queue)?,
                capacity: match queue {
                    QueueId::Picks | QueueId::Plans => TRACK_CAPACITY,
                    QueueId::Sound => self.sound_capacity,
                },
            });
        }
        self.hub.state().queues = statuses;
        Ok(())
    }

    fn save_heard_counts(&self, queues: &mut dyn Queues) -> Result<()> {
        let totals = self.hub.state().log.unsaved_totals();
        if !totals.is_empty() {
            queues.save_heard_counts(&totals)?;
            self.hub.state().log.mark_saved(&totals);
        }
        Ok(())
    }
}
