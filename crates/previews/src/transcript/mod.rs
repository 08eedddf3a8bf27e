//! Transcripts in every format, told apart by their content, as one list of timed cues.

mod captions;
mod html;
mod json;
mod sentences;

pub use sentences::{Edge, Sentence};

use crate::text;
use anyhow::{Result, bail, ensure};

/// No recording is longer, in seconds. A later time is a mistake, such as milliseconds for seconds.
pub const LONGEST: f64 = 48.0 * 3600.0;
/// Letters a second in ordinary speech.
const PACE: f64 = 16.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Cue {
    pub start: f64,
    /// `None` where the format gives no end.
    pub end: Option<f64>,
    /// Set where a speaker is named. It holds until the next.
    pub speaker: Option<String>,
    pub text: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Transcript {
    /// In order, and never overlapping. There is at least one.
    pub sentences: Vec<Sentence>,
    pub warnings: Vec<String>,
}

impl Transcript {
    /// `encoding` is for a file that is not Unicode and does not say what it is.
    pub fn read(bytes: &[u8], encoding: Option<&str>) -> Result<Self> {
        let text = text::decode(bytes, encoding)?;
        let body = text.trim_start();
        ensure!(!body.is_empty(), "the file is empty");
        let is_json = body.starts_with('{')
            || body
                .strip_prefix('[')
                .is_some_and(|rest| rest.trim_start().starts_with(['{', ']']));
        let mut cues = if is_json {
            json::read(&text)?
        } else if body.starts_with('<') {
            html::read(&text)?
        } else if body.starts_with("WEBVTT") || body.contains("-->") {
            captions::read(&text)?
        } else {
            bail!(
                "this is not a transcript with times: WebVTT, SRT, Podcasting 2.0 JSON or HTML, or Whisper JSON"
            );
        };

        let mut warnings = Vec::new();
        let mut backwards = cues
            .iter()
            .filter(|cue| cue.end.is_some_and(|end| end < cue.start));
        if let Some(first) = backwards.next() {
            let (count, at) = (1 + backwards.count(), first.start);
            warnings.push(format!(
                "cues that end before they start were given an estimated end: {count}, from {at} s"
            ));
        }
        cues.sort_by(|a, b| a.start.total_cmp(&b.start));
        let sentences = sentences::of(&cues);
        ensure!(!sentences.is_empty(), "the transcript has no words");
        ensure!(
            sentences[0].start.at < sentences[sentences.len() - 1].end.at,
            "the transcript's times never advance"
        );
        Ok(Self {
            sentences,
            warnings,
        })
    }

    /// The sentences that are mostly between two times.
    pub fn between(&self, start: f64, end: f64) -> &[Sentence] {
        let [first, last] = [start, end].map(|time| {
            self.sentences
                .partition_point(|sentence| sentence.start.at + sentence.end.at < 2.0 * time)
        });
        &self.sentences[first..last.max(first)]
    }
}

/// Sentences as one text.
pub fn joined(sentences: &[Sentence]) -> String {
    let mut text = String::new();
    sentences
        .iter()
        .for_each(|sentence| sentences::append(&mut text, &sentence.text));
    text
}

/// Reads `1:02:03.5`, `02:03,500` or `123.5`, as seconds.
pub fn seconds(time: &str) -> Option<f64> {
    let time = time.trim().replace(',', ".");
    let parts: Vec<&str> = time.split(':').collect();
    let mut total = 0.0;
    for (at, part) in parts.iter().enumerate() {
        let is_last = at + 1 == parts.len();
        let value: f64 = part.parse().ok()?;
        let is_plain = part
            .bytes()
            .all(|byte| byte.is_ascii_digit() || (is_last && byte == b'.'));
        // Rounding makes some writers print 60.000.
        if !is_plain || at > 2 || (at > 0 && value > 60.0) {
            return None;
        }
        total = total * 60.0 + value;
    }
    (total <= LONGEST).then_some(milliseconds(total))
}

/// Seconds, rounded to the millisecond.
pub fn milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).round() / 1000.0
}
