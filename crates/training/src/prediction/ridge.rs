//! Ridge regression of several targets at once.

use super::content::length;
use crate::{Error, Result};
use songradio_linalg::{Accum, Mat, MatRef, columns, multiply, symmetric_eigen_f32};

/// The ridge penalties that cross-validation chooses among.
const PENALTIES: [f32; 6] = [1.0, 2.0, 5.0, 10.0, 30.0, 100.0];

/// The coefficients, with a row for each target. Generalised cross-validation chooses the penalty,
/// by all targets but the last, which is a length and no direction.
pub fn ridge(rows: &[f32], width: usize, targets: &[f32], target_dims: usize) -> Result<Mat<f32>> {
    let product = |left: MatRef<f32>, right: MatRef<f32>| {
        let mut out = Mat::zeros(left.nrows(), right.ncols());
        multiply(out.as_mut(), Accum::Replace, left, right, 1.0);
        out
    };
    let x = columns(rows, width);
    let y = columns(targets, target_dims);
    let gram = product(x, x.transpose());
    let eigen = symmetric_eigen_f32(gram.as_ref()).ok_or(Error::NonFiniteFactors)?;
    let mut along_axes = product(product(y, x.transpose()).as_ref(), eigen.vectors.as_ref());

    let directions = target_dims - 1;
    let squares = |values: &[f32]| f64::from(length(&values[..directions])).powi(2);
    let total: f64 = targets.chunks(target_dims).map(squares).sum();
    let expected_error = |penalty: f32| {
        let mut error = total;
        let mut freedom = x.ncols() as f64;
        for (axis, value) in eigen.values.iter().enumerate() {
            let value = f64::from(value.max(0.0));
            let penalised = value + f64::from(penalty);
            let explained = squares(along_axes.col_as_slice(axis));
            error -= explained * (2.0 * penalised - value) / penalised.powi(2);
            freedom -= value / penalised;
        }
        error / freedom.powi(2)
    };
    let penalty = PENALTIES
        .into_iter()
        .min_by(|&a, &b| expected_error(a).total_cmp(&expected_error(b)))
        .unwrap_or(PENALTIES[0]);

    for (axis, value) in eigen.values.iter().enumerate() {
        for cell in along_axes.col_as_slice_mut(axis) {
            *cell /= value.max(0.0) + penalty;
        }
    }
    Ok(product(along_axes.as_ref(), eigen.vectors.transpose()))
}
