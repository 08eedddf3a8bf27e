//! A radio's tracks as a table, or as an M3U playlist.

use crate::output::{self, sanitize, shorten, track_name};
use songradio_core::{Feature, RadioTrack, Track};

const HEADER: [&str; 7] = ["#", "Title", "Artist", "Genre", "Year", "BPM", "Why"];
const TITLE_WIDTH: usize = 38;
const ARTIST_WIDTH: usize = 24;
const GENRE_WIDTH: usize = 18;
const REASON_WIDTH: usize = 34;
/// What M3U takes as the length of a track whose length is not known.
const UNKNOWN_SECONDS: f64 = -1.0;

/// A table for people to read. A column that no track fills is left out.
pub fn table(tracks: &[RadioTrack]) -> String {
    let rows: Vec<_> = (1..)
        .zip(tracks)
        .map(|(number, track)| table_row(number, track))
        .collect();
    let columns: Vec<usize> = (0..HEADER.len())
        .filter(|&column| rows.iter().any(|row| !row[column].is_empty()))
        .collect();

    let header = columns.iter().map(|&column| HEADER[column]);
    let rows = rows
        .iter()
        .map(|row| columns.iter().map(|&column| row[column].clone()).collect())
        .collect();
    output::table(header, rows)
}

fn table_row(number: usize, radio_track: &RadioTrack) -> [String; HEADER.len()] {
    let track = &radio_track.track;
    let rounded = |feature| match track.features.get(feature) {
        Some(value) => format!("{value:.0}"),
        None => String::new(),
    };
    let genre = track.genres.first().map_or("", String::as_str);
    [
        number.to_string(),
        shorten(&track.title, TITLE_WIDTH),
        shorten(&track.artist, ARTIST_WIDTH),
        shorten(genre, GENRE_WIDTH),
        rounded(Feature::Year),
        rounded(Feature::Tempo),
        shorten(&radio_track.reason, REASON_WIDTH),
    ]
}

/// An extended M3U playlist. Each entry is the track's audio, else its page, else its id.
pub fn m3u(tracks: &[RadioTrack]) -> String {
    let mut playlist = String::from("#EXTM3U\n");
    for radio_track in tracks {
        playlist += &m3u_entry(&radio_track.track);
    }
    playlist
}

fn m3u_entry(track: &Track) -> String {
    let seconds = match track.features.get(Feature::DurationMs) {
        Some(milliseconds) => (milliseconds / 1000.0).round(),
        None => UNKNOWN_SECONDS,
    };
    let url = track.audio_url.as_ref().or(track.url.as_ref());
    let mut location = sanitize(url.unwrap_or(&track.id));
    // A line that starts with # would be read as a directive.
    if location.trim_start().starts_with('#') {
        location.insert_str(0, "./");
    }
    format!("#EXTINF:{seconds},{}\n{location}\n", track_name(track))
}
