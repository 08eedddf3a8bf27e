//! A song's hook: the bars, about 30 seconds of them, whose harmony comes back most and whose sound
//! is fullest.

use crate::error::{Result, SoundError};
use crate::stats::{argmax, dot, standardised, unit};
use crate::time::round_to_ms;
use songradio_audio::Decoder;
use songradio_audio::analysis::{self, WAVEFORM_RATE};

const LENGTH: f64 = 30.0;
const LONGEST_SONG_MINUTES: f64 = 30.0;
/// A passage is looked for this many times elsewhere in the song.
const RETURNS: usize = 3;
/// A likeness nearer than this many beats is the same passage, or its own riff.
const APART: usize = 24;

pub struct Hook {
    pub start: f64,
    pub end: f64,
    /// The song has a beat, and the cuts are downbeats.
    pub on_bars: bool,
}

fn mean(values: &[u8], start: f64, end: f64) -> f64 {
    let [start, end] =
        [start, end].map(|time| ((time * WAVEFORM_RATE as f64) as usize).min(values.len()));
    values[start..end]
        .iter()
        .map(|&value| f64::from(value))
        .sum::<f64>()
        / (end - start).max(1) as f64
}

/// The harmony of each beat, less what the whole song has in common.
fn harmonies(chroma: &[[f32; 12]], duration: f64, beats: &[f64]) -> Vec<Vec<f32>> {
    let sum = |frames: &[[f32; 12]]| {
        unit(
            (0..12)
                .map(|pitch| frames.iter().map(|frame| frame[pitch]).sum())
                .collect(),
        )
    };
    let usual = sum(chroma);
    let frame = |time: f64| ((time / duration * chroma.len() as f64) as usize).min(chroma.len());
    let of_beat = |beat: &[f64]| {
        let own = sum(&chroma[frame(beat[0])..(frame(beat[1]) + 1).min(chroma.len())]);
        let shared = dot(&own, &usual);
        unit(
            own.iter()
                .zip(&usual)
                .map(|(own, usual)| own - 0.9 * shared * usual)
                .collect(),
        )
    };
    beats.windows(2).map(of_beat).collect()
}

/// For each span of beats, the summed likeness of the places most like it.
fn repetition(harmonies: &[Vec<f32>], spans: &[[usize; 2]]) -> Vec<f64> {
    // By span, and by the beat at which the other place starts.
    let mut likeness = vec![vec![0.0_f32; harmonies.len()]; spans.len()];
    for lag in APART..harmonies.len() {
        let mut sums = vec![0.0];
        for (early, late) in harmonies.iter().zip(&harmonies[lag..]) {
            sums.push(sums[sums.len() - 1] + dot(early, late));
        }
        let sum_to = |beat: usize| sums[beat.min(sums.len() - 1)];
        for (places, &[first, last]) in likeness.iter_mut().zip(spans) {
            let beats = (last - first) as f32;
            if let Some(later) = places.get_mut(first + lag) {
                *later = (sum_to(last) - sum_to(first)) / beats;
            }
            if let Some(earlier) = first.checked_sub(lag) {
                places[earlier] = (sum_to(last - lag) - sum_to(earlier)) / beats;
            }
        }
    }
    let best_places = |places: &mut Vec<f32>| {
        let mut total = 0.0;
        for _ in 0..RETURNS {
            let at = (0..places.len())
                .max_by(|&a, &b| places[a].total_cmp(&places[b]))
                .unwrap_or(0);
            total += f64::from(places[at].max(0.0)).powi(2);
            places
                .iter_mut()
                .take(at + APART)
                .skip(at.saturating_sub(APART))
                .for_each(|place| *place = 0.0);
        }
        total
    };
    likeness.iter_mut().map(best_places).collect()
}

pub fn choose(decoder: &mut Decoder) -> Result<Hook> {
    let measurements = analysis::measure(decoder)?;
    if measurements.duration > 60.0 * LONGEST_SONG_MINUTES {
        return Err(SoundError::TooLongForSong(LONGEST_SONG_MINUTES).into());
    }
    let song = analysis::estimate(&measurements);
    let spans_of = |beats: &[f64], bars: &[usize]| -> Vec<[usize; 2]> {
        let span = |(at, &first): (usize, &usize)| {
            let misfit = |&last: &usize| (beats[last] - beats[first] - LENGTH).abs();
            let last = bars[at + 1..]
                .iter()
                .copied()
                .min_by(|a, b| misfit(a).total_cmp(&misfit(b)))?;
            (misfit(&last) < 3.0).then_some([first, last])
        };
        bars.iter().enumerate().filter_map(span).collect()
    };
    let mut spans = spans_of(&song.beats, &song.downbeats);
    let mut beats = song.beats;
    let on_bars = !spans.is_empty();
    if !on_bars {
        beats = (0..)
            .map(|half| song.start + f64::from(half) / 2.0)
            .take_while(|&time| time <= song.end)
            .collect();
        spans = spans_of(&beats, &(0..beats.len()).step_by(2).collect::<Vec<_>>());
    }
    let times = |span: &[usize; 2]| span.map(|beat| beats[beat]);
    let level = |start: f64, end: f64| mean(&song.waveform, start, end);
    let repeats = standardised(repetition(
        &harmonies(&measurements.chroma, measurements.duration, &beats),
        &spans,
    ));
    let energy = standardised(
        spans
            .iter()
            .map(times)
            .map(|[start, end]| level(start, end))
            .collect(),
    );
    // A chorus starts where the sound swells.
    let swell = |[start, _]: [f64; 2]| {
        level(start, start + 4.0) - level((start - 4.0).max(0.0), start.max(4.0))
    };
    let swells = standardised(spans.iter().map(times).map(swell).collect());
    let scores: Vec<f64> = (0..spans.len())
        .map(|at| repeats[at] + energy[at] + 0.2 * swells[at])
        .collect();
    let [start, end] = spans
        .get(argmax(&scores))
        .map_or([song.start, song.end], times);
    Ok(Hook {
        start: round_to_ms(start),
        end: round_to_ms(end),
        on_bars,
    })
}
