//! Which beats begin a bar, and which bars are good to mix on.

use super::grid::Grid;
use super::levels::Shape;
use super::numbers::{best, standardise};
use super::onsets::{Accents, peak_near};
use super::{Heard, Stretch, harmony};

/// A mix passes over no more than this of a track's start or end: seconds, and a share of its length.
const MOST_LOST: (f64, f64) = (40.0, 0.25);
const PHRASE: usize = 4;

pub struct Bars {
    pub beats_per_bar: usize,
    /// Indices into the beats.
    pub downbeats: Vec<usize>,
}

/// A bar tends to begin with a new chord and a bass note, and not with a snare drum.
fn evidence(beats: &[f64], heard: &Heard, accents: &Accents) -> Vec<f32> {
    let each = |measure: &dyn Fn(usize) -> f32| {
        standardise(&(0..beats.len()).map(measure).collect::<Vec<_>>())
    };
    let change = |reach: usize| {
        each(&|at| {
            let (before, after) = (
                beats[at.saturating_sub(reach)],
                beats[(at + reach).min(beats.len() - 1)],
            );
            harmony::change(&heard.chroma, before, beats[at], after)
        })
    };
    let [bass, treble] = [&accents.registers[0], &accents.registers[2]]
        .map(|curve| each(&|at| peak_near(curve, beats[at])));
    let (near, far) = (change(1), change(3));
    let sum = |at: usize| far[at] + 0.7 * near[at] + 0.5 * bass[at] - 0.3 * treble[at];
    (0..beats.len()).map(sum).collect()
}

/// The downbeats that gather the most evidence, and that sum. A bar of another length has its price.
fn count(evidence: &[f32], beats_per_bar: usize) -> (Vec<usize>, f32) {
    let mut paths = Vec::<(f32, Option<usize>)>::with_capacity(evidence.len());
    for (at, gain) in evidence.iter().enumerate() {
        let price = |length: usize| if length == beats_per_bar { 0.0 } else { 12.0 };
        let total = |length: usize| paths[at - length].0 - price(length);
        let length = best(2..=at.min(beats_per_bar + 1), total).filter(|_| at >= beats_per_bar);
        paths.push((
            gain + length.map_or(0.0, total),
            length.map(|length| at - length),
        ));
    }
    let last = best(
        paths.len().saturating_sub(beats_per_bar)..paths.len(),
        |at| paths[at].0,
    );
    let mut downbeats: Vec<usize> = std::iter::successors(last, |&at| paths[at].1).collect();
    downbeats.reverse();
    (downbeats, last.map_or(0.0, |at| paths[at].0))
}

pub fn find(beats: &[f64], heard: &Heard, accents: &Accents) -> Bars {
    let evidence = evidence(beats, heard, accents);
    let ((in_four, four), (in_three, three)) = (count(&evidence, 4), count(&evidence, 3));
    match three > 1.3 * four {
        true => Bars {
            beats_per_bar: 3,
            downbeats: in_three,
        },
        false => Bars {
            beats_per_bar: 4,
            downbeats: in_four,
        },
    }
}

/// The first and the last run of four or more whole, steady bars. The last ends with a phrase, before the sound fades.
pub fn places_to_mix(
    bars: &Bars,
    grid: &Grid,
    shape: &Shape,
) -> (Option<Stretch>, Option<Stretch>) {
    let is_good = |bar: &[usize]| {
        bar[1] - bar[0] == bars.beats_per_bar
            && grid.steady[bar[0]..bar[1]].iter().all(|&steady| steady)
            && grid.beats[bar[1]] <= shape.faded + 0.1
    };
    let all: Vec<&[usize]> = bars.downbeats.windows(2).collect();
    let runs = all
        .chunk_by(|bar, next| is_good(bar) && is_good(next))
        .filter(|run| run.len() >= PHRASE);
    let runs: Vec<Stretch> = runs
        .map(|run| Stretch {
            first: run[0][0],
            last: run[run.len() - 1][1],
        })
        .collect();

    let most_lost = MOST_LOST.0.min(MOST_LOST.1 * (shape.end - shape.start));
    let near_the_end = |run: &Stretch| shape.end - grid.beats[run.last] <= most_lost;
    let on_a_phrase = |run: Stretch| {
        let phrase = PHRASE * bars.beats_per_bar;
        let ends = (0..PHRASE).map(|back| Stretch {
            last: run.last - back * bars.beats_per_bar,
            ..run
        });
        // Phrases begin where the level steps.
        let steps = |run: Stretch| {
            super::numbers::mean(
                (run.first..=run.last)
                    .rev()
                    .step_by(phrase)
                    .map(|at| shape.step_at(grid.beats[at])),
            )
        };
        best(
            ends.filter(|run| near_the_end(run) && run.last - run.first >= phrase),
            steps,
        )
    };
    let mix_in = runs
        .first()
        .copied()
        .filter(|run| grid.beats[run.first] - shape.start <= most_lost);
    (mix_in, runs.last().copied().and_then(on_a_phrase))
}
