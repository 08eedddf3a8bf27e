//! The mixer, and what a player shows of it.

use crate::analysis::FileRecord;
use crate::convert::to_js;
use serde::Serialize;
use songradio_audio::analysis::WAVEFORM_RATE;
use songradio_audio::mix::{BLOCK, Channel, Mixer, Song, TransitionKind};
use songradio_audio::{Media, frames, seconds};
use std::ops::Range;
use wasm_bindgen::prelude::*;

/// A transition is shown from this many seconds before its overlap to as many after it.
const MARGIN: f64 = 3.0;
const LEVELS: i64 = 400;

#[wasm_bindgen]
pub struct Mix(Mixer<u32>);

#[derive(Serialize)]
struct Status {
    /// The track that began last.
    label: u32,
    seconds: f64,
    duration: f64,
    /// The mix's own time.
    time: f64,
    ended: bool,
}

/// Times are the mix's.
#[derive(Serialize)]
struct Picture {
    kind: &'static str,
    tempo: Option<f64>,
    bars: Option<usize>,
    shown: [f64; 2],
    overlap: [f64; 2],
    lanes: [Lane; 2],
}

#[derive(Serialize)]
struct Lane {
    label: u32,
    levels: Vec<f32>,
    beats: Vec<f64>,
    downbeats: Vec<f64>,
}

fn lane(channel: &Channel<u32>, shown: &Range<i64>) -> Lane {
    let analysis = &channel.song.analysis;
    let level = |at: i64| {
        let time = channel.time_at(shown.start + (shown.end - shown.start) * at / LEVELS);
        let level = analysis
            .waveform
            .get((time * WAVEFORM_RATE as f64) as usize)
            .filter(|_| time >= 0.0);
        level.map_or(0.0, |&level| f32::from(level) / 255.0)
    };
    let when = |beat: &f64| {
        Some(channel.frame_at(*beat))
            .filter(|frame| shown.contains(frame))
            .map(seconds)
    };
    Lane {
        label: channel.song.label,
        levels: (0..LEVELS).map(level).collect(),
        beats: analysis.beats.iter().filter_map(when).collect(),
        downbeats: analysis
            .downbeats
            .iter()
            .filter_map(|&at| when(analysis.beats.get(at)?))
            .collect(),
    }
}

fn song(label: u32, file: Vec<u8>, record: &[u8]) -> Result<Song<u32>, JsError> {
    Ok(Song {
        label,
        media: Media::Bytes(file.into()),
        analysis: FileRecord::read(record)?.analysis.into(),
    })
}

#[wasm_bindgen]
impl Mix {
    #[wasm_bindgen(constructor)]
    pub fn new(
        label: u32,
        file: Vec<u8>,
        record: &[u8],
        from: Option<f64>,
        crossfade: f64,
    ) -> Result<Mix, JsError> {
        Ok(Self(Mixer::new(
            song(label, file, record)?,
            from,
            crossfade,
        )?))
    }

    #[wasm_bindgen(js_name = canCue)]
    pub fn can_cue(&self) -> bool {
        self.0.can_cue()
    }

    /// Only while [`Self::can_cue`].
    pub fn cue(&mut self, label: u32, file: Vec<u8>, record: &[u8]) -> Result<(), JsError> {
        Ok(self.0.cue(song(label, file, record)?)?)
    }

    pub fn uncue(&mut self) {
        self.0.uncue();
    }

    /// Left and right samples by turns.
    pub fn render(&mut self, frames: usize) -> Vec<f32> {
        (0..frames / BLOCK)
            .flat_map(|_| self.0.render())
            .flatten()
            .collect()
    }

    /// Of the next frame to be rendered.
    pub fn status(&self) -> Result<JsValue, JsError> {
        let now = self.0.position();
        let channel = self
            .0
            .cued()
            .filter(|cued| cued.start <= now)
            .map_or(self.0.playing(), |cued| &cued.channel);
        let label = channel.song.label;
        let duration = channel.song.analysis.duration;
        let heard = channel.time_at(now).min(duration).max(0.0);
        to_js(&Status {
            label,
            seconds: heard,
            duration,
            time: seconds(now),
            ended: now >= self.0.end(),
        })
    }

    /// Of the transition that is cued.
    pub fn picture(&self) -> Result<JsValue, JsError> {
        let Some(cued) = self.0.cued() else {
            return Ok(JsValue::UNDEFINED);
        };
        let shown = cued.start - frames(MARGIN)..cued.end + frames(MARGIN);
        let mut picture = Picture {
            kind: cued.transition.kind.name(),
            tempo: None,
            bars: None,
            shown: [shown.start, shown.end].map(seconds),
            overlap: [cued.start, cued.end].map(seconds),
            lanes: [lane(self.0.playing(), &shown), lane(&cued.channel, &shown)],
        };
        if let TransitionKind::Matched { bars, tempo } = cued.transition.kind {
            picture.tempo = Some(tempo);
            picture.bars = Some(bars);
        }
        to_js(&picture)
    }
}
