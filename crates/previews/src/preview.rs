//! A preview, and the forms that it is written in.

use crate::text::escaped;
use crate::transcript::{Sentence, milliseconds};
use serde::{Deserialize, Serialize};
use std::fmt::Write;

/// The most characters that the tag's title may have.
const LONGEST_TITLE: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The publisher's own.
    Soundbite,
    Main,
    Light,
    /// An episode with no transcript.
    Audio,
    /// A song.
    Hook,
}

impl Method {
    pub fn name(self) -> &'static str {
        match self {
            Self::Soundbite => "soundbite",
            Self::Main => "main",
            Self::Light => "light",
            Self::Audio => "audio",
            Self::Hook => "hook",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Preview {
    pub start: f64,
    pub end: f64,
    pub text: String,
    pub method: Method,
    /// Why the main path did not run, and the rules that could not be kept.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// What the second configuration chose.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub comparison: Option<Box<Preview>>,
}

impl Preview {
    pub(crate) fn new([start, end]: [f64; 2], sentences: &[Sentence], method: Method) -> Self {
        Self {
            start,
            end,
            text: crate::transcript::joined(sentences),
            method,
            warnings: Vec::new(),
            comparison: None,
        }
    }

    /// The tag for a feed's item. It is titled with the preview's first words.
    pub fn soundbite(&self) -> String {
        let title = match self.text.char_indices().nth(LONGEST_TITLE - 1) {
            Some((end, _)) => {
                let head = &self.text[..end];
                let sentence = head
                    .rfind(". ")
                    .filter(|&stop| stop > end / 3)
                    .map(|stop| head[..=stop].to_owned());
                sentence.unwrap_or_else(|| {
                    format!(
                        "{}…",
                        head.rsplit_once(' ').map_or(head, |(words, _)| words)
                    )
                })
            }
            None => self.text.clone(),
        };
        let (start, duration, title) = (
            self.start,
            milliseconds(self.end - self.start),
            escaped(&title),
        );
        format!(
            r#"<podcast:soundbite startTime="{start}" duration="{duration}">{title}</podcast:soundbite>"#
        )
    }

    /// WebVTT for the clip, with a cue for each sentence.
    pub(crate) fn captions(&self, sentences: &[Sentence]) -> String {
        let clock = |time: f64| {
            let ms = ((time.clamp(self.start, self.end) - self.start) * 1000.0).round() as u64;
            format!("{:02}:{:02}.{:03}", ms / 60_000, ms / 1000 % 60, ms % 1000)
        };
        sentences.iter().fold(
            "WEBVTT\n".to_owned(),
            |mut vtt,
             Sentence {
                 start,
                 end,
                 text,
                 speaker,
                 ..
             }| {
                let voice = speaker
                    .as_ref()
                    .map_or(String::new(), |name| format!("<v {}>", escaped(name)));
                // Writing to a string cannot fail.
                let _ = write!(
                    vtt,
                    "\n{} --> {}\n{voice}{}\n",
                    clock(start.at),
                    clock(end.at),
                    escaped(text)
                );
                vtt
            },
        )
    }
}
