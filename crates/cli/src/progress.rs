use indicatif::{ProgressBar, ProgressStyle};
use songradio_builder::Progress;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Where standard error is not a terminal, a long stage prints a line this often.
const LINE_EVERY: Duration = Duration::from_secs(10);

/// A bar on standard error, or plain lines where that is not a terminal.
pub struct Bars {
    bar: ProgressBar,
    last_line: Mutex<Instant>,
}

impl Default for Bars {
    fn default() -> Self {
        let bar = ProgressBar::new(0);
        bar.enable_steady_tick(Duration::from_millis(120));
        Self {
            bar,
            last_line: Mutex::new(Instant::now()),
        }
    }
}

impl Bars {
    /// Prints a line above the bar.
    pub fn say(&self, line: &str) {
        self.bar.suspend(|| eprintln!("{line}"));
    }
}

impl Progress for Bars {
    fn stage(&self, name: &str, steps: usize) {
        let template = if steps == 0 {
            "{spinner} {msg} {elapsed}"
        } else {
            "{spinner} {msg} {wide_bar} {percent}% {elapsed}"
        };
        self.bar.reset();
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(steps as u64);
        self.bar.set_message(name.to_owned());
        if self.bar.is_hidden() {
            eprintln!("{name}...");
        }
    }

    fn advance(&self, steps: usize) {
        self.bar.inc(steps as u64);
        let Ok(mut last_line) = self.last_line.try_lock() else {
            return;
        };
        if self.bar.is_hidden() && last_line.elapsed().min(self.bar.elapsed()) >= LINE_EVERY {
            *last_line = Instant::now();
            match (100 * self.bar.position()).checked_div(self.bar.length().unwrap_or(0)) {
                Some(percent) => eprintln!("{}: {percent}%", self.bar.message()),
                None => eprintln!("{}: {} rows", self.bar.message(), self.bar.position()),
            }
        }
    }
}

impl Drop for Bars {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
