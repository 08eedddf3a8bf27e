//! The pass over the sound, which feeds every meter.

use super::character::Timbre;
use super::harmony::{Chroma, Pitches};
use super::levels::Levels;
use super::loudness::Loudness;
use super::onsets::{Onset, OnsetMeter};
use super::spectrum::Spectra;
use crate::{Error, Frame, Result, seconds};

/// Frames gathered before the meters run.
const BATCH: usize = 8192;

/// All that is kept of a file's sound.
pub struct Heard {
    pub duration: f64,
    pub loudness: f32,
    pub mono: bool,
    pub onsets: Vec<Onset>,
    pub levels: Levels,
    pub pitches: Pitches,
    pub chroma: Vec<Chroma>,
    pub timbre: Timbre,
}

pub struct Listener {
    heard: Heard,
    frames: i64,
    meter: Loudness,
    /// At the full rate, with the samples that the halving filter looks back on.
    waiting: Vec<f32>,
    halved: Vec<f32>,
    short: Spectra,
    long: Spectra,
    onsets: OnsetMeter,
}

impl Listener {
    pub fn new() -> Self {
        let heard = Heard {
            duration: 0.0,
            loudness: 0.0,
            mono: false,
            onsets: Vec::new(),
            levels: Levels::default(),
            pitches: Pitches::default(),
            chroma: Vec::new(),
            timbre: Timbre::default(),
        };
        Self {
            heard,
            frames: 0,
            meter: Loudness::default(),
            waiting: vec![0.0; 3],
            halved: Vec::new(),
            short: Spectra::new(super::onsets::SIZE, super::onsets::HOP),
            long: Spectra::new(super::harmony::SIZE, super::harmony::HOP),
            onsets: OnsetMeter::default(),
        }
    }

    /// Gives the seconds heard so far.
    pub fn hear(&mut self, block: &[Frame]) -> f64 {
        self.frames += block.len() as i64;
        self.meter.feed(block);
        self.waiting
            .extend(block.iter().map(|[left, right]| 0.5 * (left + right)));
        if self.waiting.len() >= BATCH {
            self.measure();
        }
        seconds(self.frames)
    }

    fn measure(&mut self) {
        let pairs = self.waiting.as_chunks::<2>().0;
        self.halved.clear();
        self.halved.extend(pairs.windows(4).map(|near| {
            0.5 * near[1][1] + 0.281_25 * (near[1][0] + near[2][0])
                - 0.031_25 * (near[0][0] + near[3][0])
        }));
        self.waiting.drain(..2 * self.halved.len());
        let Heard {
            onsets,
            levels,
            pitches,
            chroma,
            timbre,
            ..
        } = &mut self.heard;
        levels.feed(&self.halved);
        self.short.feed(&self.halved, |power| {
            onsets.push(self.onsets.measure(power));
            if onsets.len() % 4 == 0 {
                timbre.add(self.onsets.bands());
            }
        });
        self.long
            .feed(&self.halved, |power| chroma.push(pitches.add(power)));
    }

    pub fn finish(mut self, mono: bool) -> Result<Heard> {
        self.waiting
            .resize(self.waiting.len() + super::onsets::SIZE, 0.0);
        self.measure();
        let both_sides = self.meter.integrated().ok_or(Error::Silent)?;
        let loudness = both_sides as f32 - if mono { 3.01 } else { 0.0 };
        Ok(Heard {
            duration: seconds(self.frames),
            loudness,
            mono,
            ..self.heard
        })
    }
}
