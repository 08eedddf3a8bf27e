//! The three bounded queues. Entries are numbered from 1, and stay until their consumer releases them.

mod memory;
mod redis;

pub use memory::Memory;
pub use redis::Redis;

use anyhow::{Result, ensure};
use songradio_core::record::Record;
use std::collections::BTreeMap;
use std::time::Duration;

/// No call waits longer than this for an entry or for room.
const WAIT: Duration = Duration::from_millis(400);
/// Picks and plans that may wait. The renderer holds on to as many as three plans.
pub const TRACKS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Picks,
    Plans,
    Sound,
}

impl Lane {
    pub const ALL: [Self; 3] = [Self::Picks, Self::Plans, Self::Sound];

    pub fn name(self) -> &'static str {
        ["picks", "plans", "sound"][self as usize]
    }
}

/// How many listeners have heard each track, by its id.
pub type Heard = BTreeMap<String, u64>;

/// An entry, and the checkpoint that is written with it or not at all.
pub struct Offer<'a> {
    pub number: u64,
    pub entry: &'a [u8],
    pub checkpoint: &'a [u8],
    /// The queue's bound.
    pub room: usize,
}

pub trait Queues {
    /// `false` if the queue stays full. It fails unless the entry is the very next, so none is lost or doubled.
    fn offer(&mut self, lane: Lane, offer: &Offer) -> Result<bool>;
    /// The number of the last entry, or 0, and the checkpoint that came with it.
    fn checkpoint(&mut self, lane: Lane) -> Result<(u64, Vec<u8>)>;
    /// The first entry whose number is `from` or more, if one comes soon.
    fn read(&mut self, lane: Lane, from: u64) -> Result<Option<(u64, Vec<u8>)>>;
    /// Drops the entries numbered below `kept`.
    fn release(&mut self, lane: Lane, kept: u64) -> Result<()>;
    fn depth(&mut self, lane: Lane) -> Result<usize>;
    fn heard(&mut self) -> Result<Heard>;
    /// Stores these tracks' new totals.
    fn keep_heard(&mut self, totals: &Heard) -> Result<()>;
}

impl dyn Queues + '_ {
    /// Waits for room, however long: this is what stops a producer.
    pub fn push(
        &mut self,
        lane: Lane,
        number: u64,
        entry: &impl Record,
        checkpoint: &impl Record,
        room: usize,
    ) -> Result<()> {
        let offer = Offer {
            number,
            entry: &entry.to_bytes(),
            checkpoint: &checkpoint.to_bytes(),
            room,
        };
        while !self.offer(lane, &offer)? {}
        Ok(())
    }

    /// Waits for an entry, however long.
    pub fn take<T: Record>(&mut self, lane: Lane, from: u64) -> Result<(u64, T)> {
        loop {
            if let Some((number, entry)) = self.read(lane, from)? {
                return Ok((number, T::from_bytes(&entry)?));
            }
            ensure!(
                self.checkpoint(lane)?.0 + 1 >= from,
                "the queue of {} has lost entries",
                lane.name()
            );
        }
    }

    /// The number of a producer's next entry, and its last checkpoint.
    pub fn resume<T: Record>(&mut self, lane: Lane) -> Result<(u64, Option<T>)> {
        let (last, checkpoint) = self.checkpoint(lane)?;
        Ok((
            last + 1,
            (last > 0).then(|| T::from_bytes(&checkpoint)).transpose()?,
        ))
    }
}
