//! Turns factors onto their principal axes, which changes no listener's score for any track.

use super::als::{self, Factors};
use crate::embeddings::npy::Matrix;
use crate::{Error, Result};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, Par, Side};

pub struct Axes {
    directions: Mat<f32>,
    /// The tracks' sum of squares along each.
    squares: Vec<f32>,
}

impl Axes {
    pub fn of(tracks: &Matrix) -> Result<Self> {
        let eigen = als::gram(tracks)
            .self_adjoint_eigen(Side::Lower)
            .map_err(|_| Error::new("the factors are not all numbers"))?;
        Ok(Self {
            directions: eigen.U().to_owned(),
            squares: eigen.S().column_vector().iter().map(|square| square.max(0.0)).collect(),
        })
    }

    /// With `emphasis`, broad axes stretch and narrow ones shrink, so that cosines follow the surest patterns.
    fn stretches(&self, emphasis: f32) -> Vec<f32> {
        let widest = self.squares.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
        self.squares.iter().map(|square| (square / widest).powf(emphasis / 2.0).max(0.2)).collect()
    }

    fn turn(&self, matrix: &Matrix, stretch: impl Fn(usize) -> f32) -> Matrix {
        let dims = matrix.dims;
        let turning = Mat::from_fn(dims, dims, |axis, old| self.directions[(old, axis)] * stretch(axis));
        let mut values = vec![0.0; matrix.values.len()];
        let out = MatMut::from_column_major_slice_mut(&mut values, dims, matrix.rows());
        matmul(out, Accum::Replace, &turning, als::columns(&matrix.values, dims), 1.0, Par::Seq);
        Matrix { values, dims }
    }

    pub fn tracks(&self, tracks: &Matrix, emphasis: f32) -> Matrix {
        let stretches = self.stretches(emphasis);
        self.turn(tracks, |axis| stretches[axis])
    }

    /// The turned factors, and the prior that folds a listener in among them.
    pub fn apply(&self, factors: &Factors, emphasis: f32, regularisation: f32) -> (Factors, Vec<f32>) {
        let stretches = self.stretches(emphasis);
        let prior =
            self.squares.iter().zip(&stretches).map(|(square, stretch)| (square + regularisation) * stretch * stretch);
        let listeners = self.turn(&factors.listeners, |axis| 1.0 / stretches[axis]);
        (Factors { listeners, tracks: self.tracks(&factors.tracks, emphasis) }, prior.collect())
    }
}
