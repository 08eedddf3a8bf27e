//! A listener's history, as a file in the folder that `play --state` names.

use anyhow::{Context, Result};
use songradio_core::record::Record;
use songradio_core::{History, IdKey};
use songradio_store::replace_file;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Holds the listener's lock until it is dropped, so that two processes take turns.
pub struct HistoryFile {
    pub history: History,
    path: PathBuf,
    _lock: File,
}

impl HistoryFile {
    /// Waits for the lock, and reads the history. A new listener's is empty.
    pub fn open(folder: &Path, user: &str) -> Result<Self> {
        let path = folder.join(format!("{:016x}.history", IdKey::new(user).0));
        let lock = acquire_lock(folder, &path).with_context(|| folder.display().to_string())?;
        let history = read_history(&path).with_context(|| path.display().to_string())?;
        Ok(Self {
            history,
            path,
            _lock: lock,
        })
    }

    /// Writes the history, and gives up the lock.
    pub fn save(self) -> Result<()> {
        Ok(replace_file(&self.path, &self.history.to_bytes())?)
    }
}

/// The lock is a file of its own, because the history's file is replaced by every save.
fn acquire_lock(folder: &Path, history_path: &Path) -> io::Result<File> {
    fs::create_dir_all(folder)?;
    let file = File::create(history_path.with_extension("lock"))?;
    file.lock()?;
    Ok(file)
}

fn read_history(path: &Path) -> Result<History> {
    match fs::read(path) {
        Ok(bytes) => Ok(History::from_bytes(&bytes)?),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(History::default()),
        Err(error) => Err(error.into()),
    }
}
