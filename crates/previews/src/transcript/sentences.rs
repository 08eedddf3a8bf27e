//! Cues, which break anywhere, to sentences, whose times are estimated where they fall inside a
//! cue.

use super::cue::Cue;
use crate::text::{is_blank, is_unspaced};
use crate::time::round_to_ms;

/// Letters a second in ordinary speech.
const PACE: f64 = 16.0;
/// A sentence longer than this, in seconds, lacks punctuation, and is split at its pauses.
const RUN_ON: f64 = 40.0;
const ABBREVIATIONS: [&str; 16] = [
    "mr", "mrs", "ms", "dr", "prof", "st", "vs", "jr", "sr", "sra", "mt", "inc", "approx", "fig",
    "bzw", "mme",
];
const MUSIC: [&str; 7] = [
    "music", "música", "musik", "musique", "singing", "jingle", "theme",
];
const NOISES: [&str; 12] = [
    "laugh",
    "applause",
    "silence",
    "inaudible",
    "crosstalk",
    "blank_audio",
    "noise",
    "cough",
    "sigh",
    "chuckle",
    "risas",
    "pause",
];

/// Where a sentence starts or ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Edge {
    /// In seconds.
    pub at: f64,
    /// The seconds to the nearest time that the transcript gives. Zero if it gives this one.
    pub uncertainty: f64,
    /// Punctuation or a change of speaker marks it.
    pub marked: bool,
}

/// One sentence of a transcript.
#[derive(Debug, Clone, PartialEq)]
pub struct Sentence {
    /// When it starts.
    pub start: Edge,
    /// When it ends.
    pub end: Edge,
    /// Its words, on one line.
    pub text: String,
    /// Who says it, if the transcript names them.
    pub speaker: Option<String>,
    /// The transcript marks music in it or just before it.
    pub music: bool,
}

/// Sentences as one text.
pub fn joined(sentences: &[Sentence]) -> String {
    let mut text = String::new();
    for sentence in sentences {
        append(&mut text, &sentence.text);
    }
    text
}

/// Adds a word or a sentence to a text, with a space where its script has them.
pub fn append(text: &mut String, more: &str) {
    let unspaced = text.ends_with(is_unspaced) && more.starts_with(is_unspaced);
    if !text.is_empty() && !unspaced {
        text.push(' ');
    }
    text.push_str(more);
}

pub fn of(cues: &[Cue]) -> Vec<Sentence> {
    let mut words = words(cues);
    for at in 0..words.len() {
        let marked = words
            .get(at + 1)
            .is_none_or(|next| ends_sentence(&words[at], next));
        words[at].end.marked = marked;
        let next = (at + 1) % words.len();
        words[next].start.marked = marked;
    }
    let mut waiting: Vec<&[Sentence]> = words
        .split_inclusive(|word| word.end.marked)
        .rev()
        .collect();
    let mut sentences = Vec::new();
    while let Some(run) = waiting.pop() {
        let first = &run[0];
        let last = &run[run.len() - 1];
        // One that was split already is split further, to give the choice more places to cut.
        let longest = if first.start.marked && last.end.marked {
            RUN_ON
        } else {
            RUN_ON / 4.0
        };
        if run.len() > 1 && last.end.at - first.start.at > longest {
            let (before, after) = run.split_at(best_break(run));
            waiting.extend([after, before]);
        } else {
            let music = run.iter().any(|word| word.music);
            sentences.push(Sentence {
                end: last.end,
                text: super::joined(run),
                music,
                ..first.clone()
            });
        }
    }
    sentences
}

fn best_break(run: &[Sentence]) -> usize {
    let relevance = |at: usize| {
        let before = &run[at - 1];
        let after = &run[at];
        let off_centre = (at as f64 / run.len() as f64 - 0.5).abs();
        let comma = if before.text.ends_with([',', ';', '、', '，']) {
            0.2
        } else {
            0.0
        };
        (after.start.at - before.end.at).min(1.0) + comma
            - after.start.uncertainty.min(0.5)
            - 0.3 * off_centre
    };
    let margin = (run.len() / 8).max(1);
    (margin..=run.len() - margin)
        .max_by(|&a, &b| relevance(a).total_cmp(&relevance(b)))
        .unwrap_or(1)
}

fn ends_sentence(word: &Sentence, next: &Sentence) -> bool {
    let text = word
        .text
        .trim_end_matches(['"', '\'', '”', '’', '»', ')', '」', ' ']);
    let goes_on = next.text.starts_with(char::is_lowercase);
    if word.speaker != next.speaker && !goes_on {
        return true;
    }
    if text.ends_with("...") || text.ends_with('…') {
        return !goes_on;
    }
    let Some(stem) = text.strip_suffix('.') else {
        return text.ends_with(['?', '!', '。', '？', '！', '؟', '।']);
    };
    let is_initial = |part: &str| part.len() == 1 && part.starts_with(char::is_alphabetic);
    let is_short_form = ABBREVIATIONS.contains(&stem.to_lowercase().as_str())
        || (stem.contains('.') && stem.split('.').all(is_initial))
        || (is_initial(stem) && stem != "I" && next.start.uncertainty > 0.0)
        || (stem == "etc" && goes_on);
    !is_short_form
}

/// Each word as a sentence of its own. A cue's time is shared among its words by their lengths.
fn words(cues: &[Cue]) -> Vec<Sentence> {
    let mut words: Vec<Sentence> = Vec::new();
    let mut speaker = None;
    let mut music = false;
    // Some writers give each line of a caption as a cue with the caption's times.
    for group in cues.chunk_by(|a, b| a.start == b.start && a.end == b.end) {
        let mut said: Vec<(String, Option<String>, bool)> = Vec::new();
        for cue in group {
            speaker = cue.speaker.clone().or(speaker);
            let (speech, has_music) = speech(&cue.text);
            music |= has_music;
            for word in speech
                .split(is_blank)
                .flat_map(|word| word.split_inclusive(['。', '？', '！', '、', '，']))
            {
                let last = said
                    .last_mut()
                    .map(|last| &mut last.0)
                    .or(words.last_mut().map(|last| &mut last.text));
                if word.chars().all(|letter| ".,;:?!…".contains(letter)) {
                    last.into_iter()
                        .filter(|last| !last.ends_with(['?', '!', ',']))
                        .for_each(|last| last.push_str(word));
                } else if word != ">>" {
                    said.push((word.to_owned(), speaker.clone(), std::mem::take(&mut music)));
                }
            }
        }
        let length = |word: &str| {
            word.chars()
                .map(|letter| if is_unspaced(letter) { 3.0 } else { 1.0 })
                .sum::<f64>()
                + 1.0
        };
        let letters: f64 = said.iter().map(|word| length(&word.0)).sum();
        let start = group[0]
            .start
            .max(words.last().map_or(0.0, |word| word.end.at));
        let next = cues
            .get(cues.partition_point(|cue| cue.start <= start))
            .map(|cue| cue.start);
        let (end, end_is_known) = match (group[0].end.filter(|&end| end >= group[0].start), next) {
            (Some(end), _) => (end.min(next.unwrap_or(end)).max(start), true),
            // Speech that is far too short for its turn is followed by something else.
            (None, Some(next)) if next - start < 5.0 + 2.0 * letters / PACE => (next, true),
            (None, _) => (start + letters / PACE, false),
        };
        let edge = |before: f64| {
            let into = (end - start) * before / letters;
            let uncertainty = if end_is_known {
                into.min(end - start - into)
            } else {
                into
            };
            Edge {
                at: round_to_ms(start + into),
                uncertainty: round_to_ms(uncertainty).abs(),
                marked: false,
            }
        };
        let mut before = 0.0;
        for (text, speaker, music) in said {
            let start = edge(before);
            before += length(&text);
            words.push(Sentence {
                start,
                end: edge(before),
                text,
                speaker,
                music,
            });
        }
    }
    words
}

/// A cue's text without notes such as `[laughter]`, and whether one of them marks music.
fn speech(text: &str) -> (String, bool) {
    const NOTES: [char; 3] = ['♪', '♫', '🎵'];
    let mut speech = String::new();
    let mut music = text.contains(NOTES);
    let mut rest = text;
    while let Some(open) = rest.find(['[', '(']) {
        let Some(close) = rest[open..].find([']', ')']).map(|length| open + length) else {
            break;
        };
        let note = rest[open + 1..close].to_lowercase();
        let names = |kinds: &[&str]| {
            note.split_whitespace().count() <= 4 && kinds.iter().any(|kind| note.contains(kind))
        };
        music |= names(&MUSIC);
        speech += &rest[..if names(&MUSIC) || names(&NOISES) {
            open
        } else {
            close + 1
        }];
        rest = &rest[close + 1..];
    }
    ((speech + rest).replace(NOTES, " "), music)
}
