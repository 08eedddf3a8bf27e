//! Rotates factors onto their principal axes, which changes no listener's score for any track.

use crate::als::{self, Factors};
use crate::{Error, Result};
use songradio_linalg::{Accum, MatRef, columns, columns_mut, multiply, symmetric_eigen_f32};
use songradio_readers::embeddings::npy::Matrix;

pub struct Rotated {
    pub factors: Factors,
    /// The tracks' sum of squares along each axis.
    pub sums_of_squares: Vec<f32>,
}

pub fn rotate(factors: &Factors) -> Result<Rotated> {
    let gram = als::gram(&factors.tracks);
    let eigen = symmetric_eigen_f32(gram.as_ref()).ok_or(Error::NonFiniteFactors)?;
    let rotation = eigen.vectors.transpose();
    Ok(Rotated {
        factors: Factors {
            listeners: rotate_rows(&factors.listeners, rotation),
            tracks: rotate_rows(&factors.tracks, rotation),
        },
        sums_of_squares: eigen.values.iter().map(|sum| sum.max(0.0)).collect(),
    })
}

fn rotate_rows(matrix: &Matrix, rotation: MatRef<'_, f32>) -> Matrix {
    let dims = matrix.dims;
    let mut values = vec![0.0; matrix.values.len()];
    let rotated = columns_mut(&mut values, dims);
    multiply(
        rotated,
        Accum::Replace,
        rotation,
        columns(&matrix.values, dims),
        1.0,
    );
    Matrix { values, dims }
}
