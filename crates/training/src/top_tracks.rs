//! The tracks that a model recommends to each tested listener.

use crate::Trial;
use crate::als::Factors;
use rayon::prelude::*;
use songradio_core::search::{Best, Hit};
use songradio_linalg::{Accum, Mat, columns, multiply};

/// Listeners and tracks are scored in blocks of these sizes, each as one matrix product.
const LISTENERS_PER_BLOCK: usize = 32;
const TRACKS_PER_BLOCK: usize = 4096;

/// For each trial, the `count` tracks with the highest scores that its listener does not know.
pub fn top_tracks(factors: &Factors, trials: &[Trial], count: usize) -> Vec<Vec<Hit>> {
    trials
        .par_chunks(LISTENERS_PER_BLOCK)
        .flat_map_iter(|block| top_tracks_of_block(factors, block, count))
        .collect()
}

fn top_tracks_of_block(factors: &Factors, trials: &[Trial], count: usize) -> Vec<Vec<Hit>> {
    let dims = factors.tracks.dims;
    let listeners: Vec<f32> = trials
        .iter()
        .flat_map(|trial| factors.listeners.row(trial.listener as usize))
        .copied()
        .collect();
    let mut best_by_trial: Vec<Best> = trials.iter().map(|_| Best::new(count)).collect();

    let blocks = factors.tracks.values.chunks(TRACKS_PER_BLOCK * dims);
    for (block, first_track) in blocks.zip((0..).step_by(TRACKS_PER_BLOCK)) {
        let tracks = columns(block, dims).transpose();
        let mut scores = Mat::zeros(tracks.nrows(), trials.len());
        multiply(
            scores.as_mut(),
            Accum::Replace,
            tracks,
            columns(&listeners, dims),
            1.0,
        );

        for (column, (trial, best)) in trials.iter().zip(&mut best_by_trial).enumerate() {
            for (&score, track) in scores.col_as_slice(column).iter().zip(first_track..) {
                // A track that nobody played scores exactly zero.
                if best.wants(score) && score != 0.0 && !trial.knows(track) {
                    best.push(score, track);
                }
            }
        }
    }
    best_by_trial.into_iter().map(Best::finish).collect()
}
