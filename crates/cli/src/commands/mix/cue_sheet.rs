//! Where each track of a mix begins, as a cue sheet.

use super::track_list::MixedTrack;
use crate::output::sanitize;
use std::path::Path;

/// A cue sheet counts time as a compact disc does.
const CD_FRAMES_PER_SECOND: u64 = 75;

/// The cue sheet for the file `audio`. A track's index is where it takes over from the one before.
pub fn cue_sheet(title: &str, audio: &Path, tracks: &[MixedTrack]) -> String {
    let file_name = audio.file_name().unwrap_or_default().to_string_lossy();
    let file_type = if file_name.to_lowercase().ends_with(".mp3") {
        "MP3"
    } else {
        "WAVE"
    };

    let mut sheet = format!("TITLE {}\n", quoted(title));
    sheet += &format!("FILE {} {file_type}\n", quoted(&file_name));
    for (number, mixed) in (1..).zip(tracks) {
        sheet += &format!("  TRACK {number:02} AUDIO\n");
        sheet += &format!("    TITLE {}\n", quoted(&mixed.track.title));
        sheet += &format!("    PERFORMER {}\n", quoted(&mixed.track.artist));
        sheet += &format!("    INDEX 01 {}\n", timestamp(mixed.takeover_time()));
    }
    sheet
}

/// The format has no way to write a quotation mark within text.
fn quoted(text: &str) -> String {
    format!("\"{}\"", sanitize(text).replace('"', "'"))
}

/// Minutes, seconds and frames.
fn timestamp(seconds: f64) -> String {
    let frames = (seconds * CD_FRAMES_PER_SECOND as f64) as u64;
    let seconds = frames / CD_FRAMES_PER_SECOND;
    format!(
        "{:02}:{:02}:{:02}",
        seconds / 60,
        seconds % 60,
        frames % CD_FRAMES_PER_SECOND
    )
}
