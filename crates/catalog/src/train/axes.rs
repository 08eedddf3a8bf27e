//! Turns factors onto their principal axes, which changes no listener's score for any track.

use super::als::{self, Factors};
use crate::embeddings::npy::Matrix;
use crate::{Error, Result};
use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, Par, Side};

/// The turned factors, and the tracks' sum of squares along each axis.
pub fn turn(factors: &Factors) -> Result<(Factors, Vec<f32>)> {
    let eigen = als::gram(&factors.tracks).self_adjoint_eigen(Side::Lower);
    let eigen = eigen.map_err(|_| Error::new("the factors are not all numbers"))?;
    let turned = |matrix: &Matrix| {
        let mut values = vec![0.0; matrix.values.len()];
        let out = MatMut::from_column_major_slice_mut(&mut values, matrix.dims, matrix.rows());
        matmul(out, Accum::Replace, eigen.U().transpose(), als::columns(&matrix.values, matrix.dims), 1.0, Par::Seq);
        Matrix { values, dims: matrix.dims }
    };
    let squares = eigen.S().column_vector().iter().map(|square| square.max(0.0)).collect();
    Ok((Factors { listeners: turned(&factors.listeners), tracks: turned(&factors.tracks) }, squares))
}
