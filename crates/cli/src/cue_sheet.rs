//! Where each track of a mix begins, as a cue sheet.

use crate::output;
use songradio_core::Track;
use std::path::Path;

/// The format has no way to write a quotation mark within text.
fn quoted(text: &str) -> String {
    format!("\"{}\"", output::plain(text).replace('"', "'"))
}

/// `tracks` come with their times in `audio`, in seconds.
pub fn cue_sheet<'a>(
    title: &str,
    audio: &Path,
    tracks: impl Iterator<Item = (f64, &'a Track)>,
) -> String {
    let name = audio.file_name().unwrap_or_default().to_string_lossy();
    let kind = if name.to_lowercase().ends_with(".mp3") {
        "MP3"
    } else {
        "WAVE"
    };
    let entry = |((seconds, track), number): ((f64, &Track), usize)| {
        // A compact disc has 75 frames a second.
        let (frames, [title, artist]) = (
            (seconds * 75.0) as u64,
            [&track.title, &track.artist].map(|text| quoted(text)),
        );
        let index = format!(
            "{:02}:{:02}:{:02}",
            frames / 4500,
            frames / 75 % 60,
            frames % 75
        );
        format!(
            "  TRACK {number:02} AUDIO\n    TITLE {title}\n    PERFORMER {artist}\n    INDEX 01 {index}\n"
        )
    };
    format!("TITLE {}\nFILE {} {kind}\n", quoted(title), quoted(&name))
        + &tracks.zip(1..).map(entry).collect::<String>()
}
