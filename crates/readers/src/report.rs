//! What a build read, merged and set aside, and why.

use songradio_sql::postgres::without_password;
use std::fmt::{self, Display};

/// Places shown for each note in the summary, and kept for the full report.
const SHOWN: usize = 10;
const KEPT: usize = 10_000;

struct Note {
    what: String,
    count: usize,
    places: Vec<String>,
}

/// It displays as a summary, and with `{:#}` in full.
#[derive(Default)]
pub struct Report {
    facts: Vec<(&'static str, String)>,
    notes: Vec<Note>,
}

impl Report {
    pub fn fact(&mut self, label: &'static str, text: impl Display) {
        self.facts.push((label, one_line(text)));
    }

    /// Counts one more case of `what`.
    pub fn note(&mut self, what: &str, place: impl Display) {
        let at = self
            .notes
            .iter()
            .position(|note| note.what == what)
            .unwrap_or_else(|| {
                self.notes.push(Note {
                    what: what.to_owned(),
                    count: 0,
                    places: Vec::new(),
                });
                self.notes.len() - 1
            });
        let note = &mut self.notes[at];
        note.count += 1;
        if note.places.len() < KEPT {
            note.places.push(one_line(place));
        }
    }

    /// Whether the summary leaves out places that the full report has.
    pub fn is_abridged(&self) -> bool {
        self.notes.iter().any(|note| note.count > SHOWN)
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (label, text) in &self.facts {
            writeln!(out, "{label:<11} {text}")?;
        }
        let most = if out.alternate() { KEPT } else { SHOWN };
        for note in &self.notes {
            writeln!(out, "\n{} ({}):", note.what, count(note.count))?;
            note.places
                .iter()
                .take(most)
                .try_for_each(|place| writeln!(out, "  {place}"))?;
            if note.count > most {
                writeln!(out, "  and {} more", count(note.count - most))?;
            }
        }
        Ok(())
    }
}

fn one_line(text: impl Display) -> String {
    without_password(&text.to_string()).replace(char::is_control, " ")
}

/// A number with thousands separators.
pub fn count(number: usize) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A number with its noun, such as "1 row" or "2,000 rows".
pub fn counted(number: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        count(number),
        if number == 1 { "" } else { "s" }
    )
}

pub fn size(bytes: usize) -> String {
    match bytes {
        0..1_000_000 => format!("{} KB", bytes.div_ceil(1000)),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}
