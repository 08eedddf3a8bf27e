use songradio_audio::mix::{Mixer, Song, Transition};
use songradio_audio::synth::Piece;
use songradio_audio::{Analysis, Decoder, Frame, Media, RATE, analyze, frames, seconds};
use std::ops::Range;
use std::sync::Arc;

pub fn piece(genre: &str, tempo: f64, seconds: f64) -> Piece {
    Piece {
        genre: genre.into(),
        tempo,
        key: (tempo as u8) % 12,
        major: !(tempo as u32).is_multiple_of(3),
        seconds,
        seed: tempo as u64,
    }
}

/// A WAV file of floats.
pub fn media(sound: impl IntoIterator<Item = Frame>, sample_rate: u32) -> Media {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    sound
        .into_iter()
        .flatten()
        .for_each(|sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    Media::Bytes(file.into_inner().into())
}

pub fn decoded(media: &Media) -> songradio_audio::Result<Vec<Frame>> {
    let mut decoder = Decoder::open(media)?;
    let mut sound = Vec::new();
    while let Some(block) = decoder.next_block()? {
        sound.extend(block);
    }
    Ok(sound)
}

#[derive(Clone)]
pub struct Track {
    pub media: Media,
    pub analysis: Analysis,
}

impl Track {
    pub fn of(media: Media) -> Self {
        Self {
            analysis: analyze(&mut Decoder::open(&media).unwrap()).unwrap(),
            media,
        }
    }

    pub fn both_sides(samples: &[f32]) -> Self {
        Self::of(media(samples.iter().map(|&sample| [sample; 2]), RATE))
    }

    /// With one track on each side, a mix can be taken apart again.
    pub fn one_side(samples: &[f32], side: usize) -> Self {
        Self::of(media(
            samples.iter().map(|&sample| {
                if side == 0 {
                    [sample, 0.0]
                } else {
                    [0.0, sample]
                }
            }),
            RATE,
        ))
    }

    pub fn song(&self, label: usize) -> Song<usize> {
        Song {
            label,
            media: self.media.clone(),
            analysis: Arc::new(self.analysis.clone()),
        }
    }
}

pub struct Mixed {
    pub sound: Vec<Frame>,
    pub transition: Transition,
    pub overlap: Range<usize>,
}

pub fn render_to(mixer: &mut Mixer<usize>, end: i64, sound: &mut Vec<Frame>) {
    while mixer.position() < end {
        sound.extend(mixer.render());
    }
}

pub fn mix(from: &Track, to: &Track, crossfade: f64) -> Mixed {
    let mut mixer = Mixer::new(from.song(0), None, crossfade).unwrap();
    mixer.cue(to.song(1)).unwrap();
    let join = mixer.cued().unwrap();
    let transition = join.transition.clone();
    let overlap = join.start as usize..join.end as usize;
    let mut sound = Vec::new();
    let end = mixer.end();
    render_to(&mut mixer, end, &mut sound);
    Mixed {
        sound,
        transition,
        overlap,
    }
}

impl Mixed {
    /// When each of a piece's true beats sounds on one side, within the overlap but for its faint
    /// ends. Each is found by its waveform, near where a steady tempo would put it, so the analysis
    /// has no say in the result.
    pub fn beats_on(&self, side: usize, piece: &Piece, samples: &[f32]) -> Vec<f64> {
        let marks = [&self.transition.outgoing, &self.transition.incoming][side];
        let [first, last] = [0.0, self.transition.seconds].map(|time| {
            marks
                .iter()
                .find(|mark| (mark.mix - time).abs() < 1e-6)
                .unwrap()
        });
        let treble = |sound: Vec<f32>| {
            sound
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .collect::<Vec<_>>()
        };
        let find = |beat: f64| {
            let attack = treble(samples[frames(beat) as usize..][..600].to_vec());
            let near = self.overlap.start
                + frames((beat - first.track) / (last.track - first.track) * last.mix - 0.05)
                    as usize;
            let around = treble(
                self.sound[near..][..5000]
                    .iter()
                    .map(|frame| frame[side])
                    .collect(),
            );
            let likeness = |other: &[f32]| {
                let (product, power) =
                    attack.iter().zip(other).fold((0.0, 1e-20), |sums, (a, b)| {
                        (sums.0 + a * b, sums.1 + b * b)
                    });
                product / f32::sqrt(power)
            };
            let best = around
                .windows(attack.len())
                .map(likeness)
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1));
            seconds((near + best.unwrap().0) as i64)
        };
        piece
            .beats()
            .into_iter()
            .filter(|beat| (first.track + 0.15..last.track - 0.15).contains(beat))
            .map(find)
            .collect()
    }
}

/// The furthest that any of `these` is from the nearest of `those`.
pub fn furthest(these: &[f64], those: &[f64]) -> f64 {
    assert!(!these.is_empty());
    these
        .iter()
        .map(|this| {
            those
                .iter()
                .map(|that| (this - that).abs())
                .fold(f64::MAX, f64::min)
        })
        .fold(0.0, f64::max)
}

/// Mixes one piece into another.
/// It gives the mix, and how far apart their beats sound at worst, in seconds.
pub fn mix_apart(
    pieces: [&Piece; 2],
    samples: [&[f32]; 2],
    edit: impl Fn(&mut Analysis),
) -> (Mixed, f64) {
    let [mut from, to] = [0, 1].map(|side| Track::one_side(samples[side], side));
    edit(&mut from.analysis);
    let mixed = mix(&from, &to, 16.0);
    assert_eq!(mixed.transition.kind.name(), "matched", "{pieces:?}");
    let mut beats = [0, 1].map(|side| mixed.beats_on(side, pieces[side], samples[side]));
    beats.sort_by_key(Vec::len);
    let apart = furthest(&beats[0], &beats[1]);
    (mixed, apart)
}

pub fn loudness(sound: &[Frame]) -> f64 {
    let mut meter = ebur128::EbuR128::new(2, RATE, ebur128::Mode::I).unwrap();
    meter.add_frames_f32(sound.as_flattened()).unwrap();
    meter.loudness_global().unwrap()
}

pub fn sine(hertz: f64, level: f32, seconds: f64, rate: u32) -> Vec<f32> {
    let phases = (0..(seconds * f64::from(rate)) as u32)
        .map(|at| std::f64::consts::TAU * hertz * f64::from(at) / f64::from(rate));
    phases.map(|phase| level * phase.sin() as f32).collect()
}
