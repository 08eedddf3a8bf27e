//! Prints previews, as text or as JSON.

use crate::output::{self, minutes_and_seconds, sanitize};
use anyhow::Result;
use serde_json::Value;
use songradio_previews::{Event, Outcome, Preview};

/// Prints what becomes of each episode in a run over many.
pub struct EpisodeReporter {
    pub json: bool,
    /// Previews that are kept in a folder are printed only as JSON.
    pub previews_are_kept: bool,
}

impl EpisodeReporter {
    /// Progress goes to standard error, and the preview to standard output.
    pub fn report(&self, event: Event) -> Result<()> {
        let tally = event.tally;
        let done = tally.made + tally.seen + tally.failed;
        let counter = format!("[{done}/{}]", done + tally.backlog);
        let label = sanitize(if event.title.is_empty() {
            event.name
        } else {
            event.title
        });

        match event.outcome {
            Outcome::Made { preview, id } => {
                eprintln!("{counter} {label}: {}", time_range(preview));
                print_warnings(preview);
                self.print_preview(&event, &label, preview, id.as_deref().unwrap_or(""))
            }
            Outcome::Seen { preview, id, .. } => self.print_preview(&event, &label, preview, id),
            Outcome::Failed(cause) => {
                eprintln!("{counter} failed: {}", sanitize(cause));
                Ok(())
            }
        }
    }

    fn print_preview(&self, event: &Event, label: &str, preview: &Preview, id: &str) -> Result<()> {
        if self.json {
            let mut json = to_json(preview)?;
            for (key, value) in [("episode", event.name), ("title", event.title), ("id", id)] {
                if !value.is_empty() {
                    json[key] = value.into();
                }
            }
            output::print_json(&json)?;
        } else if !self.previews_are_kept {
            output::print(&format!("{label}\n{}\n", to_text(preview)))?;
        }
        Ok(())
    }
}

/// The preview's fields, and its `soundbite` tag for an RSS feed.
pub fn to_json(preview: &Preview) -> Result<Value> {
    let mut json = serde_json::to_value(preview)?;
    json["soundbite"] = preview.soundbite().into();
    Ok(json)
}

/// The preview's times, words and `soundbite` tag, and then those of any comparison.
pub fn to_text(preview: &Preview) -> String {
    let mut text = format!("{}\n\n", time_range(preview));
    if !preview.text.is_empty() {
        text += &format!("{}\n\n", sanitize(&preview.text));
    }
    text += &format!("{}\n", sanitize(&preview.soundbite()));
    if let Some(other) = &preview.comparison {
        text += &format!("\nCompared with {}", to_text(other));
    }
    text
}

pub fn print_warnings(preview: &Preview) {
    for warning in &preview.warnings {
        eprintln!("warning: {}", sanitize(warning));
    }
    if let Some(other) = &preview.comparison {
        for warning in &other.warnings {
            eprintln!("warning: in the comparison, {}", sanitize(warning));
        }
    }
}

/// The start and the end, and the method that chose them.
fn time_range(preview: &Preview) -> String {
    let start = minutes_and_seconds(preview.start);
    let end = minutes_and_seconds(preview.end);
    format!("{start} to {end} ({})", preview.method.name())
}
