//! Playlists and tables as text.

use anyhow::Result;
use comfy_table::{Table, presets};
use songradio_core::{Feature, RadioTrack, Track};
use std::io::{ErrorKind, Write};

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Catalog text on one line, with nothing in it that a terminal or a playlist would obey.
pub fn plain(text: &str) -> String {
    text.replace(
        |letter: char| {
            letter.is_control()
                || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        },
        " ",
    )
}

pub fn name(track: &Track) -> String {
    plain(&if track.artist.is_empty() {
        track.title.clone()
    } else {
        format!("{} - {}", track.artist, track.title)
    })
}

/// Minutes and seconds.
pub fn clock(seconds: f64) -> String {
    format!("{}:{:02}", seconds as u64 / 60, seconds as u64 % 60)
}

pub fn table<'a>(header: impl IntoIterator<Item = &'a str>, rows: Vec<Vec<String>>) -> String {
    let mut table = Table::new();
    table
        .load_style(presets::NOTHING)
        .set_header(header.into_iter().collect::<Vec<_>>())
        .add_rows(rows);
    table.trim_fmt() + "\n"
}

pub fn playlist_table(tracks: &[RadioTrack]) -> String {
    let short = |text: &str, most: usize| match text.char_indices().nth(most) {
        Some(_) => plain(text).chars().take(most - 1).chain(['…']).collect(),
        None => plain(text),
    };
    let row = |(RadioTrack { track, reason, .. }, number): (&RadioTrack, usize)| {
        let whole = |feature| {
            track
                .features
                .get(feature)
                .map_or(String::new(), |value| format!("{value:.0}"))
        };
        let genre = short(track.genres.first().map_or("", String::as_str), 18);
        vec![
            number.to_string(),
            short(&track.title, 38),
            short(&track.artist, 24),
            genre,
            whole(Feature::Year),
            whole(Feature::Tempo),
            short(reason, 34),
        ]
    };
    let header = ["#", "Title", "Artist", "Genre", "Year", "BPM", "Why"];
    let rows: Vec<Vec<String>> = tracks.iter().zip(1..).map(row).collect();
    let used: Vec<usize> = (0..header.len())
        .filter(|&at| rows.iter().any(|row| !row[at].is_empty()))
        .collect();
    table(
        used.iter().map(|&at| header[at]),
        rows.iter()
            .map(|row| used.iter().map(|&at| row[at].clone()).collect())
            .collect(),
    )
}

/// Each entry is the track's audio, else its page, else its id.
pub fn m3u(tracks: &[RadioTrack]) -> String {
    let entry = |RadioTrack { track, .. }: &RadioTrack| {
        let seconds = track
            .features
            .get(Feature::DurationMs)
            .map_or(-1.0, |ms| (ms / 1000.0).round());
        let location = plain(
            track
                .audio_url
                .as_ref()
                .or(track.url.as_ref())
                .unwrap_or(&track.id),
        );
        // A line that starts with # would be read as a directive.
        let guard = if location.trim_start().starts_with('#') {
            "./"
        } else {
            ""
        };
        format!("#EXTINF:{seconds},{}\n{guard}{location}\n", name(track))
    };
    std::iter::once("#EXTM3U\n".to_owned())
        .chain(tracks.iter().map(entry))
        .collect()
}
