//! Printing, and the pieces of text that several subcommands print.

use anyhow::Result;
use comfy_table::{Table, presets};
use serde::Serialize;
use songradio_core::Track;
use std::io::{ErrorKind, Write};

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Writes a value to standard output as one line of JSON.
pub fn print_json(value: &impl Serialize) -> Result<()> {
    print(&(serde_json::to_string(value)? + "\n"))
}

/// A user's text on one line, with nothing in it that a terminal or a playlist would obey.
pub fn sanitize(text: &str) -> String {
    let is_unsafe = |letter: char| {
        // Unicode's line separators, and its controls for the direction of text.
        letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_unsafe, " ")
}

/// Sanitized text, cut to at most `max_characters` with an ellipsis.
pub fn shorten(text: &str, max_characters: usize) -> String {
    let text = sanitize(text);
    if text.chars().count() <= max_characters {
        return text;
    }
    text.chars().take(max_characters - 1).chain(['…']).collect()
}

/// `Artist - Title`, or the title alone, sanitized.
pub fn track_name(track: &Track) -> String {
    if track.artist.is_empty() {
        sanitize(&track.title)
    } else {
        sanitize(&format!("{} - {}", track.artist, track.title))
    }
}

/// Such as `3:07`.
pub fn minutes_and_seconds(seconds: f64) -> String {
    let seconds = seconds as u64;
    format!("{}:{:02}", seconds / 60, seconds % 60)
}

/// Aligned columns, with no borders.
pub fn table<'a>(header: impl IntoIterator<Item = &'a str>, rows: Vec<Vec<String>>) -> String {
    let header: Vec<&str> = header.into_iter().collect();
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(header)
        .add_rows(rows);
    table.trim_fmt() + "\n"
}
