//! The outer loop: solves for the listeners and for the tracks in turn.

use super::conjugate_gradient::{Block, Systems};
use super::interactions::{Interactions, SparseRows};
use pulp::Arch;
use rayon::prelude::*;
use songradio_linalg::{Accum, Mat, columns, multiply};
use songradio_readers::embeddings::npy::Matrix;

/// Rows solved together, so that their products with the Gram matrix are one matrix product.
const ROWS_PER_BLOCK: usize = 32;
/// Rows whose share of a Gram matrix one thread computes.
const ROWS_PER_GRAM_TASK: usize = 4096;
/// The width of the range, around zero, of the tracks' random first factors.
const INITIAL_SPREAD: f32 = 0.1;

/// The trainer's hyperparameters.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    /// How many factors each listener and each track gets.
    pub factors: usize,
    /// The weight of the penalty on the factors' squares.
    pub regularisation: f32,
    /// Multiplies every confidence.
    pub alpha: f32,
}

impl Settings {
    pub(crate) const DEFAULT_ALPHA: f32 = 6.0;
}

/// The two sides of a factorisation.
pub struct Factors {
    /// A row for each listener.
    pub listeners: Matrix,
    /// A row for each track.
    pub tracks: Matrix,
}

/// Factorises `interactions`, and calls `on_round` after each of the `rounds`.
///
/// The same interactions and settings give the same factors, on any number of threads.
pub fn fit(
    interactions: &Interactions,
    settings: Settings,
    rounds: usize,
    on_round: &dyn Fn(),
) -> Factors {
    let Interactions {
        by_listener,
        by_track,
    } = interactions;
    let mut listeners = zeros(by_listener.rows(), settings.factors);
    let mut tracks = zeros(by_track.rows(), settings.factors);
    let mut random = fastrand::Rng::with_seed(1);
    tracks
        .values
        .fill_with(|| INITIAL_SPREAD * (random.f32() - 0.5));

    for _ in 0..rounds {
        solve(by_listener, &tracks, &mut listeners, settings);
        solve(by_track, &listeners, &mut tracks, settings);
        on_round();
    }
    solve(by_listener, &tracks, &mut listeners, settings);
    Factors { listeners, tracks }
}

/// Brings each row of `solved` nearer to the best fit of its interactions, given the `fixed` side.
pub(crate) fn solve(
    interactions: &SparseRows,
    fixed: &Matrix,
    solved: &mut Matrix,
    settings: Settings,
) {
    let mut regularised_gram = gram(fixed);
    for axis in 0..fixed.dims {
        regularised_gram[(axis, axis)] += settings.regularisation;
    }

    let blocks = solved.values.par_chunks_mut(ROWS_PER_BLOCK * fixed.dims);
    blocks.enumerate().for_each(|(block, factors)| {
        let systems = Systems {
            interactions,
            fixed,
            regularised_gram: regularised_gram.as_ref(),
            alpha: settings.alpha,
            first_row: block * ROWS_PER_BLOCK,
        };
        Arch::new().dispatch(Block { systems, factors });
    });
}

/// The Gram matrix `MᵀM`: the sum of each row's outer product with itself.
pub(crate) fn gram(matrix: &Matrix) -> Mat<f32> {
    let dims = matrix.dims;
    let partial_gram = |rows| {
        let rows = columns(rows, dims);
        let mut gram = Mat::zeros(dims, dims);
        multiply(gram.as_mut(), Accum::Replace, rows, rows.transpose(), 1.0);
        gram
    };
    let tasks = matrix.values.par_chunks(ROWS_PER_GRAM_TASK * dims);
    let partials: Vec<Mat<f32>> = tasks.map(partial_gram).collect();
    // Summed in order, so that the number of threads makes no difference.
    partials
        .into_iter()
        .fold(Mat::zeros(dims, dims), |sum, partial| sum + partial)
}

pub(crate) fn zeros(rows: usize, dims: usize) -> Matrix {
    Matrix {
        values: vec![0.0; rows * dims],
        dims,
    }
}

/// Some rows of a matrix, in the order given.
pub(crate) fn select(matrix: &Matrix, rows: &[usize]) -> Matrix {
    Matrix {
        values: rows
            .iter()
            .flat_map(|&row| matrix.row(row))
            .copied()
            .collect(),
        dims: matrix.dims,
    }
}
