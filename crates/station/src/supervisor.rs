//! Runs each stage on a thread, and starts it again when it fails.

use crate::error::{Error, Result};
use std::thread;
use std::time::{Duration, Instant};
use tokio::sync::mpsc;

const RESTART_DELAY: Duration = Duration::from_millis(500);
/// The same failure is reported again after this long.
const REPEAT_WARNING_AFTER: Duration = Duration::from_secs(60);

/// Keeps stages running until one of them panics or fails fatally.
pub struct Supervisor {
    sender: mpsc::UnboundedSender<Error>,
    failures: mpsc::UnboundedReceiver<Error>,
}

impl Supervisor {
    pub fn new() -> Self {
        let (sender, failures) = mpsc::unbounded_channel();
        Self { sender, failures }
    }

    /// Calls `work` on a thread of its own, again and again.
    pub fn spawn(&self, stage: &'static str, work: impl FnMut() -> Result<()> + Send + 'static) {
        let worker = thread::spawn(move || restart_until_fatal(stage, work));
        let sender = self.sender.clone();
        // A second thread waits for the first, so that a panic is reported too.
        thread::spawn(move || {
            let error = worker.join().unwrap_or(Error::StageCrashed { stage });
            let _ = sender.send(error);
        });
    }

    /// Waits until a stage has stopped for good, and returns its error.
    pub async fn wait(mut self) -> Result<()> {
        match self.failures.recv().await {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}

struct Warning {
    message: String,
    printed_at: Instant,
}

fn restart_until_fatal(stage: &str, mut work: impl FnMut() -> Result<()>) -> Error {
    let mut last_warning: Option<Warning> = None;
    loop {
        let Err(error) = work() else { continue };
        if error.is_fatal() {
            return error;
        }

        let message = error.with_causes();
        let is_due = last_warning.as_ref().is_none_or(|last| {
            last.message != message || last.printed_at.elapsed() > REPEAT_WARNING_AFTER
        });
        if is_due {
            eprintln!("warning: the {stage} stage starts again: {message}");
            last_warning = Some(Warning {
                message,
                printed_at: Instant::now(),
            });
        }
        thread::sleep(RESTART_DELAY);
    }
}
