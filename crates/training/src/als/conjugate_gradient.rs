//! The inner loop: a few steps of conjugate gradients for a block of rows.
//!
//! Each row has its own system `A x = b`. With `y` for the fixed side's factors and `c` for the
//! confidences times alpha, `A` is the regularised Gram matrix plus `|c| y yᵀ` for each of the
//! row's interactions, and `b` is the sum of `(1 + c) y` over those that are liked.
//!
//! Everything here is inlined into [`WithSimd::with_simd`], so that it is compiled for the
//! instructions that the processor has.

use super::interactions::SparseRows;
use super::simd::{add_scaled, dot};
use pulp::{Simd, WithSimd};
use songradio_linalg::{Accum, MatRef, columns, columns_mut, multiply};
use songradio_readers::embeddings::npy::Matrix;

/// Each solve starts from the last round's answer, so a few steps are enough.
const STEPS: usize = 3;
/// Interactions added at a time, so that their loads and their sums overlap.
const UNROLL: usize = 4;
/// A row has converged once a step would divide by less than this.
const EPSILON: f32 = 1e-20;

/// The systems of consecutive rows.
pub struct Systems<'a> {
    pub interactions: &'a SparseRows,
    pub fixed: &'a Matrix,
    pub regularised_gram: MatRef<'a, f32>,
    pub alpha: f32,
    pub first_row: usize,
}

/// What [`Systems::multiply`] computes.
#[derive(Clone, Copy, PartialEq)]
enum Product {
    /// `A x`
    Plain,
    /// `A x - b`
    MinusRightHandSide,
}

impl Systems<'_> {
    /// Multiplies each of `vectors` by its own row's `A`.
    #[inline(always)]
    fn multiply<S: Simd>(&self, simd: S, vectors: &[f32], products: &mut [f32], kind: Product) {
        let dims = self.fixed.dims;
        multiply(
            columns_mut(&mut products[..vectors.len()], dims),
            Accum::Replace,
            self.regularised_gram,
            columns(vectors, dims),
            1.0,
        );

        let rows = vectors.chunks(dims).zip(products.chunks_mut(dims));
        for (offset, (vector, product)) in rows.enumerate() {
            for cells in self
                .interactions
                .row(self.first_row + offset)
                .chunks(UNROLL)
            {
                // A short last group is padded with weights of zero.
                let mut others = [self.fixed.row(cells[0].column as usize); UNROLL];
                let mut weights = [0.0; UNROLL];
                for (index, cell) in cells.iter().enumerate() {
                    let other = self.fixed.row(cell.column as usize);
                    let is_liked = cell.confidence > 0.0;
                    let target = if kind == Product::MinusRightHandSide && is_liked {
                        1.0 + self.alpha * cell.confidence
                    } else {
                        0.0
                    };
                    others[index] = other;
                    weights[index] =
                        self.alpha * cell.confidence.abs() * dot(simd, other, vector) - target;
                }
                add_scaled(simd, product, others, weights);
            }
        }
    }
}

/// The factors of some rows, with the systems that they are to solve.
pub struct Block<'a> {
    pub systems: Systems<'a>,
    pub factors: &'a mut [f32],
}

impl WithSimd for Block<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { systems, factors } = self;
        let dims = systems.fixed.dims;

        // With nothing liked, `b` is zero, and so is the exact solution.
        for (offset, factors) in factors.chunks_mut(dims).enumerate() {
            let cells = systems.interactions.row(systems.first_row + offset);
            if !cells.iter().any(|cell| cell.confidence > 0.0) {
                factors.fill(0.0);
            }
        }

        let mut residuals = vec![0.0; factors.len()];
        systems.multiply(simd, factors, &mut residuals, Product::MinusRightHandSide);
        for value in &mut residuals {
            *value = -*value;
        }

        let mut directions = residuals.clone();
        let mut products = vec![0.0; factors.len()];
        for _ in 0..STEPS {
            systems.multiply(simd, &directions, &mut products, Product::Plain);
            for start in (0..factors.len()).step_by(dims) {
                let row = start..start + dims;
                step(
                    simd,
                    &mut factors[row.clone()],
                    &mut residuals[row.clone()],
                    &mut directions[row.clone()],
                    &products[row],
                );
            }
        }
    }
}

/// One step for one row. `product` is `A` times `direction`.
#[inline(always)]
fn step<S: Simd>(
    simd: S,
    solution: &mut [f32],
    residual: &mut [f32],
    direction: &mut [f32],
    product: &[f32],
) {
    let squared_residual = dot(simd, residual, residual);
    let curvature = dot(simd, direction, product);
    if squared_residual > EPSILON && curvature > EPSILON {
        let step_size = squared_residual / curvature;
        add_scaled(simd, solution, [direction], [step_size]);
        add_scaled(simd, residual, [product], [-step_size]);

        let momentum = dot(simd, residual, residual) / squared_residual;
        for (direction, residual) in direction.iter_mut().zip(residual) {
            *direction = *residual + momentum * *direction;
        }
    }
}
