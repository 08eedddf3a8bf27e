//! Alternating least squares for implicit feedback (Hu, Koren and Volinsky), solved by conjugate gradients.

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use songradio_linalg::{Accum, Mat, MatRef, columns, columns_mut, multiply};
use songradio_readers::embeddings::npy::Matrix;

/// Each solve starts from the last round's answer, so a few steps are enough.
const CG_STEPS: usize = 3;
/// Rows solved together, so that their products with the Gram matrix are one matrix product.
const BLOCK: usize = 32;

/// A sparse matrix by rows. A value is a confidence beyond that of an absence, negated for a dislike.
pub struct Sparse {
    starts: Vec<usize>,
    cells: Vec<(u32, f32)>,
}

impl Sparse {
    pub fn new(rows: usize, cells: impl Iterator<Item = (u32, u32, f32)> + Clone) -> Self {
        let mut starts = vec![0; rows + 1];
        cells
            .clone()
            .for_each(|(row, ..)| starts[row as usize + 1] += 1);
        (0..rows).for_each(|row| starts[row + 1] += starts[row]);
        let (mut next, mut sorted) = (starts.clone(), vec![(0, 0.0); starts[rows]]);
        for (row, column, value) in cells {
            sorted[next[row as usize]] = (column, value);
            next[row as usize] += 1;
        }
        Self {
            starts,
            cells: sorted,
        }
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn row(&self, row: usize) -> &[(u32, f32)] {
        &self.cells[self.starts[row]..self.starts[row + 1]]
    }
}

/// Listens by listener and by track.
pub struct Problem {
    pub by_listener: Sparse,
    pub by_track: Sparse,
}

impl Problem {
    /// `cells` are a listener, a track and a confidence.
    pub fn new(listeners: usize, tracks: usize, cells: &[(u32, u32, f32)]) -> Self {
        let (by_listener, by_track) = rayon::join(
            || Sparse::new(listeners, cells.iter().copied()),
            || {
                Sparse::new(
                    tracks,
                    cells
                        .iter()
                        .map(|&(listener, track, value)| (track, listener, value)),
                )
            },
        );
        Self {
            by_listener,
            by_track,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Settings {
    pub factors: usize,
    pub regularisation: f32,
    /// Multiplies every confidence.
    pub alpha: f32,
}

pub struct Factors {
    pub listeners: Matrix,
    pub tracks: Matrix,
}

/// The same problem and settings give the same factors, on any number of threads.
pub fn fit(problem: &Problem, settings: Settings, rounds: usize, on_round: &dyn Fn()) -> Factors {
    let mut random = fastrand::Rng::with_seed(1);
    let dims = settings.factors;
    let mut listeners = Matrix {
        values: vec![0.0; problem.by_listener.rows() * dims],
        dims,
    };
    let mut tracks = Matrix {
        values: (0..problem.by_track.rows() * dims)
            .map(|_| 0.1 * (random.f32() - 0.5))
            .collect(),
        dims,
    };
    for _ in 0..rounds {
        solve(&problem.by_listener, &tracks, &mut listeners, settings);
        solve(&problem.by_track, &listeners, &mut tracks, settings);
        on_round();
    }
    solve(&problem.by_listener, &tracks, &mut listeners, settings);
    Factors { listeners, tracks }
}

/// A column for each row of `values`.
pub fn gram(matrix: &Matrix) -> Mat<f32> {
    let of_piece = |piece| {
        let piece = columns(piece, matrix.dims);
        let mut gram = Mat::zeros(matrix.dims, matrix.dims);
        multiply(gram.as_mut(), Accum::Replace, piece, piece.transpose(), 1.0);
        gram
    };
    let pieces: Vec<Mat<f32>> = matrix
        .values
        .par_chunks(4096 * matrix.dims)
        .map(of_piece)
        .collect();
    pieces
        .into_iter()
        .fold(Mat::zeros(matrix.dims, matrix.dims), |sum, piece| {
            sum + piece
        })
}

/// Brings each row of `solved` nearer to the best fit of its listens, given the `fixed` side.
pub fn solve(listens: &Sparse, fixed: &Matrix, solved: &mut Matrix, settings: Settings) {
    let mut system = gram(fixed);
    (0..fixed.dims).for_each(|at| system[(at, at)] += settings.regularisation);
    solved
        .values
        .par_chunks_mut(BLOCK * fixed.dims)
        .enumerate()
        .for_each(|(block, factors)| {
            Arch::new().dispatch(Block {
                listens,
                fixed,
                system: system.as_ref(),
                alpha: settings.alpha,
                first: block * BLOCK,
                factors,
            });
        });
}

struct Block<'a> {
    listens: &'a Sparse,
    fixed: &'a Matrix,
    system: MatRef<'a, f32>,
    alpha: f32,
    first: usize,
    factors: &'a mut [f32],
}

impl Block<'_> {
    /// `product = A × vectors`, less the right-hand side if `with_side`, for each row's own system `A`.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, vectors: &[f32], product: &mut [f32], with_side: bool) {
        let dims = self.fixed.dims;
        let out = columns_mut(&mut product[..vectors.len()], dims);
        multiply(
            out,
            Accum::Replace,
            self.system,
            columns(vectors, dims),
            1.0,
        );
        for (at, (vector, product)) in vectors
            .chunks(dims)
            .zip(product.chunks_mut(dims))
            .enumerate()
        {
            // Four at a time, so that their loads and their sums overlap.
            for cells in self.listens.row(self.first + at).chunks(4) {
                let (mut others, mut weights) =
                    ([self.fixed.row(cells[0].0 as usize); 4], [0.0; 4]);
                for (at, &(column, value)) in cells.iter().enumerate() {
                    others[at] = self.fixed.row(column as usize);
                    let side = if with_side && value > 0.0 {
                        1.0 + self.alpha * value
                    } else {
                        0.0
                    };
                    weights[at] = self.alpha * value.abs() * dot(simd, others[at], vector) - side;
                }
                add_scaled(simd, product, others, weights);
            }
        }
    }
}

impl WithSimd for Block<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let dims = self.fixed.dims;
        let (mut residual, mut product) =
            (vec![0.0; self.factors.len()], vec![0.0; self.factors.len()]);
        for (at, factors) in self.factors.chunks_mut(dims).enumerate() {
            if !self
                .listens
                .row(self.first + at)
                .iter()
                .any(|cell| cell.1 > 0.0)
            {
                factors.fill(0.0);
            }
        }
        self.apply(simd, self.factors, &mut residual, true);
        residual.iter_mut().for_each(|value| *value = -*value);
        let mut direction = residual.clone();
        for _ in 0..CG_STEPS {
            self.apply(simd, &direction, &mut product, false);
            let moving = direction.chunks_mut(dims).zip(product.chunks(dims));
            for ((factors, residual), (direction, product)) in self
                .factors
                .chunks_mut(dims)
                .zip(residual.chunks_mut(dims))
                .zip(moving)
            {
                let (before, curvature) =
                    (dot(simd, residual, residual), dot(simd, direction, product));
                if before > 1e-20 && curvature > 1e-20 {
                    add_scaled(simd, factors, [direction], [before / curvature]);
                    add_scaled(simd, residual, [product], [-before / curvature]);
                    let keep = dot(simd, residual, residual) / before;
                    direction
                        .iter_mut()
                        .zip(residual)
                        .for_each(|(direction, residual)| {
                            *direction = *residual + keep * *direction
                        });
                }
            }
        }
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (S::as_simd_f32s(a), S::as_simd_f32s(b));
    let mut sum = simd.splat_f32s(0.0);
    for (&a, &b) in a.iter().zip(b) {
        sum = simd.mul_add_e_f32s(a, b, sum);
    }
    a_rest
        .iter()
        .zip(b_rest)
        .fold(simd.reduce_sum_f32s(sum), |sum, (a, b)| sum + a * b)
}

#[inline(always)]
fn add_scaled<S: Simd, const N: usize>(
    simd: S,
    sum: &mut [f32],
    vectors: [&[f32]; N],
    weights: [f32; N],
) {
    let (lanes, rest) = S::as_mut_simd_f32s(sum);
    for (at, lane) in lanes.iter_mut().enumerate() {
        for (vector, weight) in vectors.iter().zip(weights) {
            *lane = simd.mul_add_e_f32s(
                S::as_simd_f32s(vector).0[at],
                simd.splat_f32s(weight),
                *lane,
            );
        }
    }
    for (vector, weight) in vectors.iter().zip(weights) {
        rest.iter_mut()
            .zip(S::as_simd_f32s(vector).1)
            .for_each(|(sum, value)| *sum += weight * value);
    }
}
