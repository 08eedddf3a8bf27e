//! What an origin does between requests.

use crate::host::now;
use crate::server::Origin;
use std::sync::{Arc, PoisonError};
use std::thread;
use std::time::Duration;

pub fn start(origin: &Arc<Origin>) {
    for (seconds, chore) in [
        (1, Origin::refresh as fn(&Origin)),
        (3600, Origin::forget_idle),
    ] {
        let origin = origin.clone();
        thread::spawn(move || {
            loop {
                chore(&origin);
                thread::sleep(Duration::from_secs(seconds));
            }
        });
    }
}

impl Origin {
    /// Takes up a new bundle, if the folder has one.
    pub fn refresh(&self) {
        let mut refusal = self.refusal.lock().unwrap_or_else(PoisonError::into_inner);
        match self.shelf.reload() {
            Ok(Some(manifest)) => {
                self.metrics.reload("loaded");
                tracing::info!(
                    bundle = manifest.index,
                    tracks = manifest.tracks,
                    "serving a new bundle"
                );
            }
            Err(error) if error.to_string() != *refusal => {
                *refusal = error.to_string();
                self.metrics.reload("refused");
                tracing::error!(%error, "the new bundle was refused, and the old one serves on");
            }
            _ => {}
        }
    }

    fn forget_idle(&self) {
        if let Err(error) = self.database.forget_idle(now()) {
            tracing::error!(%error, "idle listeners could not be forgotten");
        }
    }
}
