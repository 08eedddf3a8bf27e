//! Podcasting 2.0 JSON, and Whisper's in the shapes that its common programs write.

use super::cue::Cue;
use crate::error::{Locate, Result, TranscriptError};
use crate::time::{LONGEST_RECORDING, parse_seconds, round_to_ms};
use serde_json::Value;

const LISTS: [&str; 4] = ["segments", "transcription", "chunks", "words"];
const STARTS: [&str; 4] = ["/startTime", "/start", "/timestamps/from", "/timestamp/0"];
const ENDS: [&str; 4] = ["/endTime", "/end", "/timestamps/to", "/timestamp/1"];
const TEXTS: [&str; 3] = ["/body", "/text", "/word"];

pub fn read(file: &str) -> Result<Vec<Cue>> {
    let json: Value = serde_json::from_str(file).map_err(TranscriptError::DamagedJson)?;
    let segments = json
        .as_array()
        .or_else(|| LISTS.iter().find_map(|list| json[list].as_array()));
    let mut cues = Vec::new();
    for (segment, number) in segments.ok_or(TranscriptError::NoSegments)?.iter().zip(1..) {
        let whole = cue(segment).at(format_args!("segment {number}"))?;
        cues.extend(words(segment, &whole).unwrap_or_else(|| vec![whole]));
    }
    Ok(cues)
}

fn field<'a>(segment: &'a Value, names: &[&str]) -> Option<&'a Value> {
    names
        .iter()
        .filter_map(|name| segment.pointer(name))
        .find(|value| !value.is_null())
}

fn time(value: &Value) -> Result<f64, TranscriptError> {
    let time = value
        .as_str()
        .map_or(value.as_f64().map(round_to_ms), parse_seconds);
    time.filter(|time| (0.0..=LONGEST_RECORDING).contains(time))
        .ok_or_else(|| TranscriptError::NotSeconds(value.clone()))
}

fn cue(segment: &Value) -> Result<Cue, TranscriptError> {
    let text = field(segment, &TEXTS).filter(|text| text.is_string() || text.is_number());
    let text = text.ok_or(TranscriptError::NoText)?;
    let plain = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned)
    };
    Ok(Cue {
        start: time(field(segment, &STARTS).ok_or(TranscriptError::NoStart)?)?,
        end: field(segment, &ENDS).map(time).transpose()?,
        speaker: field(segment, &["/speaker"]).map(plain),
        text: plain(text),
    })
}

/// A segment's words, if each has a time and together they are its text.
fn words(segment: &Value, whole: &Cue) -> Option<Vec<Cue>> {
    let mut words: Vec<Cue> = segment["words"]
        .as_array()?
        .iter()
        .map(|word| cue(word).ok())
        .collect::<Option<_>>()?;
    words.first_mut()?.speaker.clone_from(&whole.speaker);
    let said: Vec<&str> = words
        .iter()
        .flat_map(|word| word.text.split_whitespace())
        .collect();
    let mut spoken = whole.text.split_whitespace();
    if said.concat() != spoken.clone().collect::<String>() {
        return None;
    }
    // Whisper times the parts of "well-known" apart.
    let mut joined: Vec<Cue> = Vec::new();
    let mut lacking: usize = 0;
    for word in words {
        let mut letters: usize = word.text.split_whitespace().map(str::len).sum();
        match joined
            .last_mut()
            .filter(|_| lacking > 0 && !word.text.starts_with(crate::text::is_unspaced))
        {
            Some(last) => {
                last.text += word.text.trim_start();
                last.end = word.end;
            }
            None => joined.push(word),
        }
        while letters > lacking {
            letters -= lacking;
            lacking = spoken.next()?.len();
        }
        lacking -= letters;
    }
    Some(joined)
}
