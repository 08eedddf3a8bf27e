//! An analysis as users get it, from `songradio analyze` and from the package. `docs/music.md` explains each field.

use crate::{Analysis, Tags};
use serde::Serialize;

#[derive(Debug, Serialize)]
pub struct Summary {
    pub title: String,
    pub artists: Vec<String>,
    pub album: Option<String>,
    pub genres: Vec<String>,
    pub year: Option<u16>,
    pub duration: f64,
    pub tempo: f64,
    pub tempo_confidence: f64,
    pub beats_per_bar: usize,
    pub key: u8,
    pub mode: u8,
    pub loudness: f64,
    pub energy: f64,
    pub danceability: f64,
    pub valence: f64,
    pub start: f64,
    pub end: f64,
    pub mix_in: f64,
    pub mix_out: f64,
    pub beats: Vec<f64>,
    pub downbeats: Vec<f64>,
}

fn rounded(value: impl Into<f64>) -> f64 {
    (value.into() * 1000.0).round() / 1000.0
}

impl Summary {
    pub fn of(tags: &Tags, analysis: &Analysis) -> Self {
        let beat = |at: usize| analysis.beats.get(at).copied().map(rounded);
        Self {
            title: tags.title.clone(),
            artists: tags.artists.clone(),
            album: Some(tags.album.clone()).filter(|album| !album.is_empty()),
            genres: tags.genres.clone(),
            year: tags.year,
            duration: rounded(analysis.duration),
            tempo: analysis.tempo,
            tempo_confidence: rounded(analysis.tempo_confidence),
            beats_per_bar: analysis.beats_per_bar,
            key: analysis.key,
            mode: analysis.major.into(),
            loudness: rounded(analysis.loudness),
            energy: rounded(analysis.energy),
            danceability: rounded(analysis.danceability),
            valence: rounded(analysis.valence),
            start: rounded(analysis.start),
            end: rounded(analysis.end),
            mix_in: analysis
                .mix_in
                .and_then(|bars| beat(bars.first))
                .unwrap_or(rounded(analysis.start)),
            mix_out: analysis
                .mix_out
                .and_then(|bars| beat(bars.last))
                .unwrap_or(rounded(analysis.end)),
            beats: (0..).map_while(beat).collect(),
            downbeats: analysis
                .downbeats
                .iter()
                .filter_map(|&at| beat(at))
                .collect(),
        }
    }
}
