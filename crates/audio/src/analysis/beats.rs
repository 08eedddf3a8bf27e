//! Each beat's time: the path through the onsets that gathers the most and keeps best to the tempo (Ellis, 2007).

use super::numbers::{best, between, standardise};
use super::onsets::{Accents, ONSET_RATE};
use super::{Heard, harmony};
use std::ops::Range;

/// What it costs to stray from the tempo, and how much a change of chord counts beside an onset.
const TIGHTNESS: f32 = 300.0;
const HARMONY: f32 = 0.6;

/// `period` is in steps of the onset curve. The beats are in seconds, and within `audible`.
pub fn track(accents: &Accents, heard: &Heard, period: f64, audible: Range<f64>) -> Vec<f64> {
    let gains = gains(accents, heard, period);
    let (shortest, longest) = ((0.6 * period) as usize, (1.6 * period) as usize);
    let cost = |gap: usize| TIGHTNESS * (gap as f64 / period).ln().powi(2) as f32;
    let costs: Vec<f32> = (shortest..=longest).rev().map(cost).collect();
    // Led by a stretch of nothing, so that a path may begin anywhere.
    let (mut totals, mut gaps) = (vec![0.0; longest], Vec::with_capacity(gains.len()));
    for (at, gain) in gains.iter().enumerate() {
        let (mut total, mut gap) = (f32::NEG_INFINITY, longest);
        for (nearer, (earlier, cost)) in totals[at..].iter().zip(&costs).enumerate() {
            if earlier - cost > total {
                (total, gap) = (earlier - cost, longest - nearer);
            }
        }
        totals.push(total + gain);
        gaps.push(gap as u16);
    }
    let last = best(gains.len().saturating_sub(period as usize + 1)..gains.len(), |at| totals[longest + at]);
    let path = std::iter::successors(last, |&at| at.checked_sub(gaps[at].into()));
    let times = path.map(|at| at as f64 / ONSET_RATE);
    let mut beats: Vec<f64> = times.filter(|time| (audible.start - 0.05..audible.end).contains(time)).collect();
    beats.reverse();
    beats
}

/// What a beat at each step would gain. Chords change on beats, which tells a beat from a loud offbeat.
fn gains(accents: &Accents, heard: &Heard, period: f64) -> Vec<f32> {
    let changes = standardise(&harmony::changes(&heard.chroma, period / ONSET_RATE));
    let curve = &accents.weight;
    let near = |at: usize, offset: isize| curve.get(at.wrapping_add_signed(offset)).copied().unwrap_or(0.0);
    let gain = |at: usize| {
        let onset = 0.4 * curve[at] + 0.22 * (near(at, -1) + near(at, 1)) + 0.08 * (near(at, -2) + near(at, 2));
        onset + HARMONY * between(&changes, at as f64 / ONSET_RATE * harmony::CHROMA_RATE)
    };
    (0..curve.len()).map(gain).collect()
}
