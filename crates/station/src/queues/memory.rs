//! Queues for stages that share a process. Only the counts of listeners outlive it, in a file.

use super::{Heard, Lane, Offer, Queues, WAIT};
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use songradio_store::replace_file;
use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

#[derive(Default)]
struct Queue {
    entries: BTreeMap<u64, Vec<u8>>,
    checkpoint: (u64, Vec<u8>),
}

#[derive(Clone)]
pub struct Memory {
    queues: Arc<[(Mutex<Queue>, Condvar); 3]>,
    heard_file: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct HeardFile {
    version: u32,
    #[serde(default)]
    heard: Heard,
}

impl Memory {
    pub fn new(heard_file: PathBuf) -> Self {
        Self {
            queues: Arc::default(),
            heard_file,
        }
    }

    /// Waits a little for `ready`, and locks the queue whether it holds or not.
    fn once(&self, lane: Lane, ready: impl Fn(&Queue) -> bool) -> MutexGuard<'_, Queue> {
        let (queue, changed) = &self.queues[lane as usize];
        let queue = queue.lock().unwrap_or_else(PoisonError::into_inner);
        changed
            .wait_timeout_while(queue, WAIT, |queue| !ready(queue))
            .unwrap_or_else(PoisonError::into_inner)
            .0
    }
}

impl Queues for Memory {
    fn offer(&mut self, lane: Lane, offer: &Offer) -> Result<bool> {
        let mut queue = self.once(lane, |queue| queue.entries.len() < offer.room);
        ensure!(
            offer.number == queue.checkpoint.0 + 1,
            "entry {} of {} is out of turn",
            offer.number,
            lane.name()
        );
        let has_room = queue.entries.len() < offer.room;
        if has_room {
            queue.entries.insert(offer.number, offer.entry.to_vec());
            queue.checkpoint = (offer.number, offer.checkpoint.to_vec());
            self.queues[lane as usize].1.notify_all();
        }
        Ok(has_room)
    }

    fn checkpoint(&mut self, lane: Lane) -> Result<(u64, Vec<u8>)> {
        Ok(self.once(lane, |_| true).checkpoint.clone())
    }

    fn read(&mut self, lane: Lane, from: u64) -> Result<Option<(u64, Vec<u8>)>> {
        let queue = self.once(lane, |queue| queue.entries.range(from..).next().is_some());
        Ok(queue
            .entries
            .range(from..)
            .next()
            .map(|(&number, entry)| (number, entry.clone())))
    }

    fn release(&mut self, lane: Lane, kept: u64) -> Result<()> {
        let mut queue = self.once(lane, |_| true);
        queue.entries = queue.entries.split_off(&kept);
        self.queues[lane as usize].1.notify_all();
        Ok(())
    }

    fn depth(&mut self, lane: Lane) -> Result<usize> {
        Ok(self.once(lane, |_| true).entries.len())
    }

    fn heard(&mut self) -> Result<Heard> {
        let read = || {
            let file: HeardFile = match std::fs::read(&self.heard_file) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Heard::new()),
                bytes => serde_json::from_slice(&bytes?)?,
            };
            ensure!(
                file.version == 1,
                "it is of version {}, which needs a newer songradio",
                file.version
            );
            Ok(file.heard)
        };
        read().with_context(|| self.heard_file.display().to_string())
    }

    fn keep_heard(&mut self, totals: &Heard) -> Result<()> {
        let mut heard = self.heard()?;
        heard.extend(totals.clone());
        std::fs::create_dir_all(self.heard_file.with_file_name(""))
            .with_context(|| self.heard_file.display().to_string())?;
        Ok(replace_file(
            &self.heard_file,
            &serde_json::to_vec(&HeardFile { version: 1, heard })?,
        )?)
    }
}
