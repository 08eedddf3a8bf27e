//! A listener's history in a folder.

use anyhow::{Context, Result};
use songradio_core::record::Record;
use songradio_core::{History, IdKey};
use songradio_store::replace_file;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Holds the listener's lock until it is dropped, so that two processes take turns.
pub struct State {
    pub history: History,
    path: PathBuf,
    _lock: File,
}

impl State {
    pub fn open(folder: &Path, user: &str) -> Result<Self> {
        let path = folder.join(format!("{:016x}.history", IdKey::new(user).0));
        let lock =
            fs::create_dir_all(folder).and_then(|()| File::create(path.with_extension("lock")));
        let lock = lock
            .and_then(|lock| lock.lock().map(|()| lock))
            .with_context(|| folder.display().to_string())?;
        let history = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(History::default()),
            Err(error) => Err(anyhow::Error::from(error)),
            Ok(bytes) => History::from_bytes(&bytes).map_err(anyhow::Error::from),
        };
        Ok(Self {
            history: history.with_context(|| path.display().to_string())?,
            path,
            _lock: lock,
        })
    }

    pub fn save(&self) -> Result<()> {
        Ok(replace_file(&self.path, &self.history.to_bytes())?)
    }
}
