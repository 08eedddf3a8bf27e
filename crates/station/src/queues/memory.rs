//! Queues for stages that share a process. Only the counts of listeners outlive it, in a file.

use super::interface::{Checkpoint, Entry, HeardCounts, MAX_WAIT, Offer, QueueId, Queues};
use crate::error::{Error, HeardFileError, Result};
use serde::{Deserialize, Serialize};
use songradio_store::replace_file;
use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// A handle on the queues. Its clones share them.
#[derive(Clone)]
pub struct MemoryQueues {
    queues: Arc<[SharedQueue; QueueId::ALL.len()]>,
    heard_file: PathBuf,
}

impl MemoryQueues {
    pub fn new(heard_file: PathBuf) -> Self {
        Self {
            queues: Arc::default(),
            heard_file,
        }
    }

    fn shared(&self, queue: QueueId) -> &SharedQueue {
        &self.queues[queue as usize]
    }

    fn heard_file_error(&self, cause: impl Into<HeardFileError>) -> Error {
        Error::HeardFile {
            path: self.heard_file.clone(),
            source: cause.into(),
        }
    }
}

impl Queues for MemoryQueues {
    fn offer(&mut self, queue: QueueId, offer: &Offer) -> Result<bool> {
        let shared = self.shared(queue);
        let has_room = |contents: &Contents| contents.entries.len() < offer.capacity;
        let mut contents = shared.lock_when(has_room);
        if offer.number != contents.checkpoint.last_number + 1 {
            return Err(Error::OutOfTurn {
                queue: queue.name(),
                number: offer.number,
            });
        }
        if !has_room(&contents) {
            return Ok(false);
        }

        contents.entries.insert(offer.number, offer.entry.to_vec());
        contents.checkpoint = Checkpoint {
            last_number: offer.number,
            state: offer.checkpoint.to_vec(),
        };
        shared.changed.notify_all();
        Ok(true)
    }

    fn checkpoint(&mut self, queue: QueueId) -> Result<Checkpoint> {
        Ok(self.shared(queue).lock().checkpoint.clone())
    }

    fn read(&mut self, queue: QueueId, from: u64) -> Result<Option<Entry<Vec<u8>>>> {
        let has_entry = |contents: &Contents| contents.entries.range(from..).next().is_some();
        let contents = self.shared(queue).lock_when(has_entry);
        let first = contents.entries.range(from..).next();
        Ok(first.map(|(&number, bytes)| Entry {
            number,
            value: bytes.clone(),
        }))
    }

    fn release(&mut self, queue: QueueId, first_kept: u64) -> Result<()> {
        let shared = self.shared(queue);
        let mut contents = shared.lock();
        contents.entries = contents.entries.split_off(&first_kept);
        shared.changed.notify_all();
        Ok(())
    }

    fn length(&mut self, queue: QueueId) -> Result<usize> {
        Ok(self.shared(queue).lock().entries.len())
    }

    fn heard_counts(&mut self) -> Result<HeardCounts> {
        HeardFile::read(&self.heard_file).map_err(|cause| self.heard_file_error(cause))
    }

    fn save_heard_counts(&mut self, totals: &HeardCounts) -> Result<()> {
        let mut heard = self.heard_counts()?;
        heard.extend(totals.clone());
        let file = HeardFile {
            version: HeardFile::VERSION,
            heard,
        };

        let folder = self.heard_file.with_file_name("");
        fs::create_dir_all(folder).map_err(|cause| self.heard_file_error(cause))?;
        replace_file(&self.heard_file, &serde_json::to_vec(&file)?)?;
        Ok(())
    }
}

#[derive(Default)]
struct Contents {
    entries: BTreeMap<u64, Vec<u8>>,
    checkpoint: Checkpoint,
}

/// One queue, which a producer and a consumer use from their own threads.
#[derive(Default)]
struct SharedQueue {
    contents: Mutex<Contents>,
    changed: Condvar,
}

impl SharedQueue {
    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits up to [`MAX_WAIT`] for `is_ready`, and locks the queue whether it holds or not.
    fn lock_when(&self, is_ready: impl Fn(&Contents) -> bool) -> MutexGuard<'_, Contents> {
        let (contents, _timed_out) = self
            .changed
            .wait_timeout_while(self.lock(), MAX_WAIT, |contents| !is_ready(contents))
            .unwrap_or_else(PoisonError::into_inner);
        contents
    }
}

/// The JSON file of the counts.
#[derive(Serialize, Deserialize)]
struct HeardFile {
    version: u32,
    #[serde(default)]
    heard: HeardCounts,
}

impl HeardFile {
    const VERSION: u32 = 1;

    /// A file that does not exist holds no counts.
    fn read(path: &Path) -> Result<HeardCounts, HeardFileError> {
        let bytes = match fs::read(path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(HeardCounts::new()),
            Err(error) => return Err(error.into()),
        };
        let file: Self = serde_json::from_slice(&bytes)?;
        if file.version != Self::VERSION {
            return Err(HeardFileError::UnknownVersion {
                found: file.version,
            });
        }
        Ok(file.heard)
    }
}
