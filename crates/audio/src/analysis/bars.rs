//! Downbeat tracking: which beats begin a bar, and how many beats a bar has.

use super::chroma::{Chroma, harmonic_change};
use super::envelopes::{OnsetEnvelopes, peak_near};
use crate::stats::{argmax, standardise};

/// What a bar costs if it has another length than the metre's.
const IRREGULAR_BAR_PENALTY: f32 = 12.0;
const MIN_BAR_BEATS: usize = 2;
/// Three beats to a bar must score this many times as much as four.
const TRIPLE_METRE_MARGIN: f32 = 1.3;

pub struct Bars {
    pub beats_per_bar: usize,
    /// Indices into the beats.
    pub downbeats: Vec<usize>,
    /// The downbeats' scores, less the penalties.
    score: f32,
}

/// The best sequence of downbeats that ends on a given beat.
struct Path {
    score: f32,
    previous_downbeat: Option<usize>,
}

impl Bars {
    pub fn find(beats: &[f64], chroma: &[Chroma], envelopes: &OnsetEnvelopes) -> Self {
        let scores = downbeat_scores(beats, chroma, envelopes);
        let in_four = Self::in_metre(&scores, 4);
        let in_three = Self::in_metre(&scores, 3);
        if in_three.score > TRIPLE_METRE_MARGIN * in_four.score {
            in_three
        } else {
            in_four
        }
    }

    /// The downbeats that score the most in one metre, by dynamic programming.
    fn in_metre(scores: &[f32], beats_per_bar: usize) -> Self {
        let mut paths = Vec::<Path>::with_capacity(scores.len());
        for (beat, score) in scores.iter().enumerate() {
            let score_before = |length: usize| {
                let is_regular = length == beats_per_bar;
                let penalty = if is_regular {
                    0.0
                } else {
                    IRREGULAR_BAR_PENALTY
                };
                paths[beat - length].score - penalty
            };
            let lengths = MIN_BAR_BEATS..=beat.min(beats_per_bar + 1);
            // Any beat of the first bar may be the first downbeat.
            let length = argmax(lengths, score_before).filter(|_| beat >= beats_per_bar);
            paths.push(Path {
                score: score + length.map_or(0.0, score_before),
                previous_downbeat: length.map(|length| beat - length),
            });
        }

        let last_bar = paths.len().saturating_sub(beats_per_bar)..paths.len();
        let last = argmax(last_bar, |beat| paths[beat].score);
        let mut downbeats: Vec<usize> =
            std::iter::successors(last, |&beat| paths[beat].previous_downbeat).collect();
        downbeats.reverse();
        Self {
            beats_per_bar,
            downbeats,
            score: last.map_or(0.0, |beat| paths[beat].score),
        }
    }
}

/// A bar tends to begin with a new chord and a bass note, and not with a snare drum.
fn downbeat_scores(beats: &[f64], chroma: &[Chroma], envelopes: &OnsetEnvelopes) -> Vec<f32> {
    let standardised = |measure: &dyn Fn(usize) -> f32| {
        let values: Vec<f32> = (0..beats.len()).map(measure).collect();
        standardise(&values)
    };
    let chord_change = |beat: usize, radius: usize| {
        let from = beats[beat.saturating_sub(radius)];
        let to = beats[(beat + radius).min(beats.len() - 1)];
        harmonic_change(chroma, from, beats[beat], to)
    };
    let slow_change = standardised(&|beat| chord_change(beat, 3));
    let quick_change = standardised(&|beat| chord_change(beat, 1));
    let bass = standardised(&|beat| peak_near(&envelopes.bass, beats[beat]));
    let treble = standardised(&|beat| peak_near(&envelopes.treble, beats[beat]));
    let score = |beat: usize| {
        slow_change[beat] + 0.7 * quick_change[beat] + 0.5 * bass[beat] - 0.3 * treble[beat]
    };
    (0..beats.len()).map(score).collect()
}
