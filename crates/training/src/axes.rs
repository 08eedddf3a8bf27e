//! Turns factors onto their principal axes, which changes no listener's score for any track.

use crate::als::{self, Factors};
use crate::{Error, Result};
use songradio_linalg::{Accum, columns, columns_mut, multiply, symmetric_eigen_f32};
use songradio_readers::embeddings::npy::Matrix;

/// The turned factors, and the tracks' sum of squares along each axis.
pub fn turn(factors: &Factors) -> Result<(Factors, Vec<f32>)> {
    let eigen = symmetric_eigen_f32(als::gram(&factors.tracks).as_ref());
    let eigen = eigen.ok_or_else(|| Error::new("the factors are not all numbers"))?;
    let turned = |matrix: &Matrix| {
        let mut values = vec![0.0; matrix.values.len()];
        let out = columns_mut(&mut values, matrix.dims);
        multiply(
            out,
            Accum::Replace,
            eigen.vectors.transpose(),
            columns(&matrix.values, matrix.dims),
            1.0,
        );
        Matrix {
            values,
            dims: matrix.dims,
        }
    };
    let squares = eigen.values.iter().map(|square| square.max(0.0)).collect();
    Ok((
        Factors {
            listeners: turned(&factors.listeners),
            tracks: turned(&factors.tracks),
        },
        squares,
    ))
}
