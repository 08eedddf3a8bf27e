//! Made-up music of a known tempo, key and beat, for the demo and for tests.

mod styles;
mod voices;

use crate::{Media, RATE, frames};
use fastrand::Rng;
use std::collections::HashMap;
use styles::{STYLES, Style};
use voices::Voice;

/// Silence before the first beat, and the ring after the last bar, in seconds.
const LEAD: f64 = 0.25;
const TAIL: f64 = 2.0;
const SCALES: [[i32; 7]; 2] = [[0, 2, 3, 5, 7, 8, 10], [0, 2, 4, 5, 7, 9, 11]];
/// Degrees of the scale, a bar each.
const PROGRESSIONS: [[i32; 4]; 5] = [
    [0, 3, 4, 0],
    [0, 5, 3, 4],
    [0, 0, 3, 4],
    [0, 3, 0, 4],
    [0, 5, 4, 0],
];

/// One piece of made-up music. The same values give the same samples.
#[derive(Debug, Clone, PartialEq)]
pub struct Piece {
    /// One of the demo's genres. Any other is played as rock.
    pub genre: String,
    /// In beats a minute.
    pub tempo: f64,
    /// From 0, C, to 11, B.
    pub key: u8,
    /// Otherwise it is in a minor key.
    pub major: bool,
    /// Its length.
    pub seconds: f64,
    /// Chooses its chords and its melody.
    pub seed: u64,
}

impl Piece {
    /// The piece that a path such as `synth/house_124.0_7_1_60.0_24.wav` describes, within what is
    /// quick to make.
    pub fn named(path: &str) -> Option<Self> {
        let parts: Vec<&str> = path
            .strip_prefix("synth/")?
            .strip_suffix(".wav")?
            .split('_')
            .collect();
        let [genre, tempo, key, mode, seconds, seed] = parts[..] else {
            return None;
        };
        Some(Self {
            genre: genre.replace('-', " "),
            tempo: tempo
                .parse()
                .ok()
                .filter(|tempo| (30.0..=260.0).contains(tempo))?,
            key: key.parse().ok().filter(|&key| key < 12)?,
            major: mode == "1",
            seconds: seconds
                .parse()
                .ok()
                .filter(|seconds| (3.0..=120.0).contains(seconds))?,
            seed: seed.parse().ok()?,
        })
    }

    fn bars(&self) -> usize {
        ((self.seconds - LEAD - TAIL) * self.tempo / 240.0) as usize
    }

    /// Every fourth is a downbeat, from the first. The last is the closing chord.
    pub fn beats(&self) -> Vec<f64> {
        (0..=4 * self.bars())
            .map(|beat| LEAD + beat as f64 * 60.0 / self.tempo)
            .collect()
    }

    /// The MIDI note of a degree of the scale, above the tonic in the octave that begins at `base`.
    fn note(&self, base: i32, degree: i32, chord: i32) -> i32 {
        // The dominant of a minor key has the leading note.
        let raised = !self.major && chord == 4 && degree.rem_euclid(7) == 6;
        let step = SCALES[usize::from(self.major)][degree.rem_euclid(7) as usize];
        base + i32::from(self.key) + 12 * degree.div_euclid(7) + step + i32::from(raised)
    }

    /// Mono samples. The first and the last four bars are an intro and an outro, with less in them.
    pub fn samples(&self) -> Vec<f32> {
        let style = STYLES
            .iter()
            .find(|style| style.genres.contains(&&*self.genre))
            .unwrap_or(&STYLES[0]);
        let mut random = Rng::with_seed(self.seed);
        let progression = PROGRESSIONS[random.usize(..PROGRESSIONS.len())];
        let tune: Vec<Option<i32>> = (0..32)
            .map(|_| (random.f32() < 0.55).then(|| [0, 2, 4, 7, 4, 1][random.usize(..6)]))
            .collect();
        let bars = self.bars();
        let sixteenth = 15.0 / self.tempo;
        let mut tape = Tape {
            samples: vec![0.0; frames(self.seconds) as usize],
            notes: HashMap::new(),
            sixteenth,
            style,
        };
        for (bar, step) in (0..bars).flat_map(|bar| (0..16).map(move |step| (bar, step))) {
            let chord = progression[bar % 4];
            let at = 16 * bar + step;
            let full = bars < 12 || (4..bars - 4).contains(&bar);
            for (voice, pattern) in [Voice::Kick, Voice::Snare, Voice::Hat]
                .into_iter()
                .zip(style.drums)
            {
                tape.play(
                    voice,
                    0,
                    at,
                    styles::hit(pattern, step),
                    if full { 1.0 } else { 0.55 },
                );
            }
            let fifth = if style.bass.as_bytes().get(step) == Some(&b'o') {
                4
            } else {
                0
            };
            let bass = self.note(24, chord + fifth, chord);
            tape.play(
                Voice::Bass,
                33 + (bass - 33).rem_euclid(12),
                at,
                styles::hit(style.bass, step),
                if full { 1.0 } else { 0.4 },
            );
            for degree in [0, 2, 4] {
                let note = 55 + (self.note(48, chord + degree, chord) - 55).rem_euclid(12);
                tape.play(
                    style.voice,
                    note,
                    at,
                    styles::hit(style.chords, step),
                    if full { 0.7 } else { 0.45 },
                );
            }
            if let Some(degree) = tune[at / 2 % 32].filter(|_| full && step % 2 == 0) {
                let note = 69 + (self.note(60, chord + degree, chord) - 69).rem_euclid(12);
                tape.play(style.lead, note, at, Some((0.8, 3)), 0.8);
            }
        }
        for note in [-24, 0, 7].map(|above| 60 + i32::from(self.key) + above) {
            tape.play(
                Voice::Keys,
                note,
                16 * bars,
                Some((1.0, (1.5 / sixteenth) as usize)),
                0.8,
            );
        }
        let peak = tape
            .samples
            .iter()
            .fold(1e-6, |peak, sample| sample.abs().max(peak));
        let gain = (0.35 + 0.55 * random.f32()) / peak;
        tape.samples.iter().map(|sample| sample * gain).collect()
    }

    /// The piece as a WAV file in memory.
    pub fn media(&self) -> Media {
        Media::Bytes(wav(&self.samples()).into())
    }
}

/// A 16-bit mono WAV file.
pub fn wav(samples: &[f32]) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = std::io::Cursor::new(Vec::new());
    // Writing to memory does not fail.
    if let Ok(mut writer) = hound::WavWriter::new(&mut file, spec) {
        let mut all = writer.get_i16_writer(samples.len() as u32);
        samples
            .iter()
            .for_each(|sample| all.write_sample((sample * 32_767.0) as i16));
        let _ = all.flush();
    }
    file.into_inner()
}

struct Tape {
    samples: Vec<f32>,
    /// Each note is synthesised once.
    notes: HashMap<(Voice, i32, usize), Vec<f32>>,
    sixteenth: f64,
    style: &'static Style,
}

impl Tape {
    /// `hit` is a strength and a length, and `at` a time, both in sixteenths.
    fn play(&mut self, voice: Voice, note: i32, at: usize, hit: Option<(f32, usize)>, level: f32) {
        let Some((strength, length)) = hit else {
            return;
        };
        let late = if at % 4 == 2 { self.style.swing } else { 0.0 };
        let start = frames(LEAD + (at as f64 + late) * self.sixteenth) as usize;
        let seconds = (length as f64 * self.sixteenth) as f32;
        let sound = self
            .notes
            .entry((voice, note, length))
            .or_insert_with(|| voice.sound(note, seconds));
        for (out, sample) in self.samples.iter_mut().skip(start).zip(sound) {
            *out += level * strength * *sample;
        }
    }
}
