//! An analysis as users get it, from `songradio analyze` and from the package.
//! `docs/music.md` explains each field.

use crate::stats::rounded;
use crate::{Analysis, Tags};
use serde::Serialize;

/// A file's tags and analysis. Times are in seconds.
#[derive(Debug, Serialize)]
pub struct Summary {
    /// From its tags, or else its name.
    pub title: String,
    /// From its tags, or else its path.
    pub artists: Vec<String>,
    /// From its tags, or else its folder.
    pub album: Option<String>,
    /// From its tags.
    pub genres: Vec<String>,
    /// From its tags.
    pub year: Option<u16>,
    /// Its whole length.
    pub duration: f64,
    /// In beats a minute.
    pub tempo: f64,
    /// From 0 to 1. Beats are matched from one half up.
    pub tempo_confidence: f64,
    /// Three or four.
    pub beats_per_bar: usize,
    /// The tonic's pitch class, from 0 for C.
    pub key: u8,
    /// 1 for major, 0 for minor.
    pub mode: u8,
    /// Integrated, in LUFS.
    pub loudness: f64,
    /// From 0 to 1.
    pub energy: f64,
    /// From 0 to 1.
    pub danceability: f64,
    /// From 0 for sad to 1 for happy.
    pub valence: f64,
    /// When the sound begins.
    pub start: f64,
    /// When it ends.
    pub end: f64,
    /// The first downbeat that is good to mix in on.
    pub mix_in: f64,
    /// The last that is good to mix out on.
    pub mix_out: f64,
    /// The time of each beat.
    pub beats: Vec<f64>,
    /// The time of each bar's first beat.
    pub downbeats: Vec<f64>,
}

impl Summary {
    /// With times and shares rounded to thousandths.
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
