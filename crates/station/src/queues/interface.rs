//! What a store of queues must offer, and the typed, blocking calls that stages make on top.

use crate::error::{Error, Result};
use songradio_core::record::Record;
use std::collections::BTreeMap;
use std::time::Duration;

/// No method of [`Queues`] waits longer than this for an entry or for room.
pub const MAX_WAIT: Duration = Duration::from_millis(400);
/// The most picks, and the most plans, that may wait. The renderer holds as many as three plans.
pub const TRACK_CAPACITY: usize = 4;

/// One of the three queues, named for what it holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum QueueId {
    Picks,
    Plans,
    Sound,
}

impl QueueId {
    pub const ALL: [Self; 3] = [Self::Picks, Self::Plans, Self::Sound];

    /// Its name in Redis keys, metrics and messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Picks => "picks",
            Self::Plans => "plans",
            Self::Sound => "sound",
        }
    }
}

/// How many listeners have heard each track, by its id.
pub type HeardCounts = BTreeMap<String, u64>;

/// An entry to add, and the checkpoint that is written with it or not at all.
pub struct Offer<'a> {
    pub number: u64,
    pub entry: &'a [u8],
    pub checkpoint: &'a [u8],
    /// The most entries that the queue may hold.
    pub capacity: usize,
}

/// An entry that was read from a queue.
pub struct Entry<T> {
    pub number: u64,
    pub value: T,
}

/// What a queue remembers of its producer's last write, even once that entry is released.
#[derive(Clone, Default)]
pub struct Checkpoint {
    /// The number of the last entry, or 0 if there has been none.
    pub last_number: u64,
    pub state: Vec<u8>,
}

/// Where a producer goes on from.
pub struct ResumePoint<T> {
    pub next_number: u64,
    /// `None` if it has never written an entry.
    pub checkpoint: Option<T>,
}

/// A store for the three queues, and for the count of each track's listeners.
pub trait Queues {
    /// Adds an entry, or returns `false` if the queue stays full.
    ///
    /// It fails unless the entry is the very next, so none is lost or doubled.
    fn offer(&mut self, queue: QueueId, offer: &Offer) -> Result<bool>;

    /// The checkpoint that came with the last entry.
    fn checkpoint(&mut self, queue: QueueId) -> Result<Checkpoint>;

    /// The first entry whose number is `from` or more, if one comes soon.
    fn read(&mut self, queue: QueueId, from: u64) -> Result<Option<Entry<Vec<u8>>>>;

    /// Drops the entries numbered below `first_kept`.
    fn release(&mut self, queue: QueueId, first_kept: u64) -> Result<()>;

    /// How many entries have not been released.
    fn length(&mut self, queue: QueueId) -> Result<usize>;

    /// The stored totals of every track.
    fn heard_counts(&mut self) -> Result<HeardCounts>;

    /// Stores these tracks' new totals, and leaves those of other tracks.
    fn save_heard_counts(&mut self, totals: &HeardCounts) -> Result<()>;
}

impl dyn Queues + '_ {
    /// Adds an entry, and waits for room however long. This is what slows a producer down.
    pub fn push(
        &mut self,
        queue: QueueId,
        number: u64,
        entry: &impl Record,
        checkpoint: &impl Record,
        capacity: usize,
    ) -> Result<()> {
        let offer = Offer {
            number,
            entry: &entry.to_bytes(),
            checkpoint: &checkpoint.to_bytes(),
            capacity,
        };
        while !self.offer(queue, &offer)? {}
        Ok(())
    }

    /// Waits however long for the first entry whose number is `from` or more.
    pub fn wait_for<T: Record>(&mut self, queue: QueueId, from: u64) -> Result<Entry<T>> {
        loop {
            if let Some(entry) = self.read(queue, from)? {
                return Ok(Entry {
                    number: entry.number,
                    value: T::from_bytes(&entry.value)?,
                });
            }
            if self.checkpoint(queue)?.last_number + 1 < from {
                return Err(Error::LostEntries {
                    queue: queue.name(),
                });
            }
        }
    }

    /// Where the producer of `queue` goes on from.
    pub fn resume_point<T: Record>(&mut self, queue: QueueId) -> Result<ResumePoint<T>> {
        let Checkpoint { last_number, state } = self.checkpoint(queue)?;
        let checkpoint = match last_number {
            0 => None,
            _ => Some(T::from_bytes(&state)?),
        };
        Ok(ResumePoint {
            next_number: last_number + 1,
            checkpoint,
        })
    }
}
