//! Podcasting 2.0 HTML: `<cite>` names a speaker, `<time>` starts a turn, and the text after it is
//! what was said.

use super::cue::Cue;
use crate::error::{Locate, Result, TranscriptError};
use crate::text::{self, Piece};
use crate::time::parse_seconds;

const INLINE: [&str; 10] = [
    "a", "b", "i", "u", "em", "strong", "span", "code", "mark", "small",
];
const NOT_SPOKEN: [&str; 6] = ["cite", "time", "script", "style", "title", "footer"];

pub fn read(file: &str) -> Result<Vec<Cue>> {
    let mut cues: Vec<Cue> = Vec::new();
    let mut speaker = None;
    // The element that is open and is not speech, with its text so far.
    let mut aside: Option<(String, String)> = None;
    for (offset, piece) in text::pieces(file) {
        let name = match piece {
            Piece::Tag(tag) => text::tag_name(tag),
            Piece::Text(text) => {
                if let Some(said) = aside
                    .as_mut()
                    .map(|aside| &mut aside.1)
                    .or(cues.last_mut().map(|cue| &mut cue.text))
                {
                    said.push_str(&text);
                }
                continue;
            }
        };
        let line = || format!("line {}", 1 + file[..offset].matches('\n').count());
        if let Some((open, inside)) =
            aside.take_if(|(open, _)| name.strip_prefix('/') == Some(open))
        {
            let inside = text::one_line(&inside);
            if open == "time" {
                let Some(start) = parse_seconds(inside.trim_matches(['[', ']', '(', ')'])) else {
                    let cause = TranscriptError::NotATime {
                        found: inside,
                        example: "12:30",
                    };
                    return Err(cause).at(line());
                };
                cues.push(Cue {
                    start,
                    end: None,
                    speaker: speaker.take(),
                    text: String::new(),
                });
            } else if open == "cite" {
                speaker = Some(inside.trim_end_matches(':').to_owned());
                if let Some(cue) = cues.last_mut().filter(|cue| cue.text.trim().is_empty()) {
                    cue.speaker = speaker.take();
                }
            }
        } else if let Some((open, _)) = &aside {
            if name == *open {
                return Err(TranscriptError::Unclosed(name)).at(line());
            }
        } else if NOT_SPOKEN.contains(&name.as_str()) {
            aside = Some((name, String::new()));
        } else if let Some(cue) = cues
            .last_mut()
            .filter(|_| !INLINE.contains(&name.trim_start_matches('/')))
        {
            cue.text.push(' ');
        }
    }
    if let Some((open, _)) = aside {
        return Err(TranscriptError::LastUnclosed(open).into());
    }
    if cues.is_empty() {
        return Err(TranscriptError::NoTimeTags.into());
    }
    Ok(cues)
}
