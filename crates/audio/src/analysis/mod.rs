//! One pass over a file's sound, and what is worked out from it.

mod bars;
mod beats;
mod character;
mod click;
mod grid;
mod harmony;
mod levels;
mod listener;
mod loudness;
pub(crate) mod numbers;
mod onsets;
mod spectrum;
mod tempo;
mod whiten;

pub use character::DIMS;
pub use whiten::whiten;

use crate::{Decoder, Error, Result};
use levels::Shape;
pub use listener::Heard;
use listener::Listener;
use serde::{Deserialize, Serialize};

const LONGEST_HOURS: u32 = 12;
/// Values a second in [`Analysis::waveform`].
pub const WAVEFORM_RATE: usize = 25;

/// Where a track's beat is fit to mix on: downbeats, as indices into its beats.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub first: usize,
    pub last: usize,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Analysis {
    pub duration: f64,
    /// Beats a minute, or 0 where there is no beat to find.
    pub tempo: f64,
    /// From 0 to 1. Tracks are beat-matched from 0.5.
    pub tempo_confidence: f32,
    pub beats: Vec<f64>,
    /// Indices into `beats`.
    pub downbeats: Vec<usize>,
    pub beats_per_bar: usize,
    /// From 0, C, to 11, B.
    pub key: u8,
    pub major: bool,
    /// EBU R128 integrated loudness of the file's own channels, in LUFS.
    pub loudness: f32,
    pub mono: bool,
    pub energy: f32,
    pub danceability: f32,
    /// An estimate from mode, tempo and brightness.
    pub valence: f32,
    /// The first and last audible sound.
    pub start: f64,
    pub end: f64,
    /// When the track has reached its usual level, and when it leaves it for good.
    pub intro_end: f64,
    pub outro_start: f64,
    /// Steady bars near the start and near the end.
    pub mix_in: Option<Stretch>,
    pub mix_out: Option<Stretch>,
    /// The level of the sound, from 0 to 255 for the loudest.
    pub waveform: Vec<u8>,
    /// [`DIMS`] measures of timbre, harmony and rhythm, which [`whiten`] turns into embeddings.
    pub character: Vec<f32>,
}

impl Analysis {
    /// It rises whenever the same file would be analysed differently, which makes caches start afresh.
    pub const VERSION: u8 = 1;

    /// As a catalog names them. A tempo that is only a guess is left out, so that no filter or rule trusts it.
    pub fn features(&self) -> [(&'static str, Option<f64>); 9] {
        let rounded = |value: f32| Some((f64::from(value) * 1000.0).round() / 1000.0);
        [
            (
                "tempo",
                Some(self.tempo).filter(|_| self.tempo_confidence > 0.0),
            ),
            ("key", Some(self.key.into())),
            ("mode", Some(u8::from(self.major).into())),
            (
                "time_signature",
                Some(self.beats_per_bar as f64).filter(|_| self.tempo_confidence > 0.0),
            ),
            ("loudness", rounded(self.loudness.min(20.0))),
            ("energy", rounded(self.energy)),
            ("danceability", rounded(self.danceability)),
            ("valence", rounded(self.valence)),
            (
                "duration_ms",
                Some((self.duration * 1000.0).round()).filter(|&ms| ms <= 32e6),
            ),
        ]
    }
}

/// Decodes to the end. Only a few numbers for each hundredth of a second are kept, never the sound.
pub fn analyze(decoder: &mut Decoder) -> Result<Analysis> {
    Ok(conclude(&hear(decoder)?))
}

/// The first half of [`analyze`], for a caller that also wants the pitch classes over time.
pub fn hear(decoder: &mut Decoder) -> Result<Heard> {
    let mut listener = Listener::new();
    while let Some(block) = decoder.next_block()? {
        if listener.hear(block) > f64::from(LONGEST_HOURS) * 3600.0 {
            return Err(Error::TooLong(LONGEST_HOURS));
        }
    }
    listener.finish(decoder.is_mono())
}

pub fn conclude(heard: &Heard) -> Analysis {
    let shape = Shape::of(&heard.levels);
    let mut accents = onsets::Accents::of(&heard.onsets);
    let pulse = tempo::find(&accents.rhythm);
    let tracked = pulse
        .as_ref()
        .map(|pulse| beats::track(&mut accents, heard, pulse.period, shape.start..shape.end));
    let tracked = tracked.unwrap_or_default();
    let grid = grid::Grid::fit(&tracked, heard, &accents.weight);
    let bars = bars::find(&grid.beats, heard, &accents);
    let (mix_in, mix_out) = bars::places_to_mix(&bars, &grid, &shape);
    let (key, major, brightness_of_mode) = harmony::key(&heard.pitches);
    let mut analysis = Analysis {
        duration: heard.duration,
        tempo: grid.tempo(),
        tempo_confidence: pulse.as_ref().map_or(0.0, |pulse| {
            grid.confidence(pulse)
                .min(if tracked.in_doubt { 0.4 } else { 1.0 })
        }),
        beats: grid.beats,
        downbeats: bars.downbeats,
        beats_per_bar: bars.beats_per_bar,
        key,
        major,
        loudness: heard.loudness,
        mono: heard.mono,
        start: shape.start,
        end: shape.end.min(heard.duration),
        intro_end: shape.intro_end,
        outro_start: shape.outro_start,
        mix_in,
        mix_out,
        waveform: levels::waveform(&heard.levels),
        ..Analysis::default()
    };
    character::describe(
        &mut analysis,
        heard,
        &accents,
        pulse.as_ref(),
        brightness_of_mode,
    );
    analysis
}
