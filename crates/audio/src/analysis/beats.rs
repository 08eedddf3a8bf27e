//! Each beat's time: the path through the onsets that gathers the most and keeps best to the tempo (Ellis, 2007).

use super::numbers::{best, between, mean, standardise};
use super::onsets::{Accents, ONSET_RATE, peak_near};
use super::{Heard, click, harmony};
use std::ops::Range;

/// What it costs to stray from the tempo, and how much a change of chord counts beside an onset.
const TIGHTNESS: f32 = 300.0;
const HARMONY: f32 = 0.6;

#[derive(Default)]
pub struct Tracked {
    /// In seconds.
    pub beats: Vec<f64>,
    /// They are evenly spaced throughout.
    pub on_a_click: bool,
    /// They may be half a beat off.
    pub in_doubt: bool,
}

/// `period` is in steps of the onset curve. The onsets alone follow a loud offbeat, so two other witnesses are heard:
/// the bass and the chords. If both are for the offbeats, the bass leads `accents` from here on, and the beats are found
/// again. The chords alone must be clearer. Where the bass or a part of the track is for the offbeats, and the chords do
/// not answer, a doubt remains.
pub fn track(accents: &mut Accents, heard: &Heard, period: f64, audible: Range<f64>) -> Tracked {
    let tracked = follow(accents, heard, period, &audible);
    let beats = &tracked.beats;
    let offbeats: Vec<f64> = beats
        .windows(2)
        .map(|pair| 0.5 * (pair[0] + pair[1]))
        .collect();
    let ratio = |measure: &dyn Fn(&[f64]) -> f32| measure(&offbeats) / measure(beats).max(1e-6);
    let bass = ratio(&|times| {
        mean(
            times
                .iter()
                .map(|&time| peak_near(&accents.registers[0], time).max(0.3)),
        )
    });
    let change =
        |times: &[f64]| harmony::change(&heard.chroma, times[0], times[1], times[2]).powi(2);
    let chords = ratio(&|times| mean(times.windows(3).map(change)));
    if bass > 1.5 && chords > 1.3 {
        accents.lead_by_bass();
        return follow(accents, heard, period, &audible);
    }
    if chords > if tracked.in_doubt { 1.3 } else { 1.6 } {
        return Tracked {
            beats: offbeats,
            in_doubt: false,
            ..tracked
        };
    }
    Tracked {
        in_doubt: (tracked.in_doubt || bass > 1.1) && chords > 0.8,
        ..tracked
    }
}

fn follow(accents: &Accents, heard: &Heard, period: f64, audible: &Range<f64>) -> Tracked {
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
    let last = best(
        gains.len().saturating_sub(period as usize + 1)..gains.len(),
        |at| totals[longest + at],
    );
    let path = std::iter::successors(last, |&at| at.checked_sub(gaps[at].into()));
    let times = path.map(|at| at as f64 / ONSET_RATE);
    let mut beats: Vec<f64> = times
        .filter(|time| (audible.start - 0.05..audible.end).contains(time))
        .collect();
    beats.reverse();
    let ruler = click::ruler(&beats);
    let on_a_click = ruler.is_some();
    let (beats, in_doubt) = ruler.unwrap_or((beats, false));
    Tracked {
        beats,
        on_a_click,
        in_doubt,
    }
}

/// What a beat at each step would gain. Chords change on beats, which tells a beat from a loud offbeat.
fn gains(accents: &Accents, heard: &Heard, period: f64) -> Vec<f32> {
    let changes = standardise(&harmony::changes(&heard.chroma, period / ONSET_RATE));
    let curve = &accents.weight;
    let near = |at: usize, offset: isize| {
        curve
            .get(at.wrapping_add_signed(offset))
            .copied()
            .unwrap_or(0.0)
    };
    let gain = |at: usize| {
        let onset = 0.4 * curve[at]
            + 0.22 * (near(at, -1) + near(at, 1))
            + 0.08 * (near(at, -2) + near(at, 2));
        onset + HARMONY * between(&changes, at as f64 / ONSET_RATE * harmony::CHROMA_RATE)
    };
    (0..curve.len()).map(gain).collect()
}
