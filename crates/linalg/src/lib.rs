//! Matrix products and eigenvectors, by faer.
//!
//! faer's routines are generic, so each crate that calls one compiles it again. These functions are
//! not generic, which saves the first build about half a minute.

use faer::{Par, Side};

pub use faer::{Accum, Mat, MatMut, MatRef};

/// `values` as a matrix whose columns have `dims` numbers each.
pub fn columns(values: &[f32], dims: usize) -> MatRef<'_, f32> {
    MatRef::from_column_major_slice(values, dims, values.len() / dims)
}

/// Like [`columns`], for writing.
pub fn columns_mut(values: &mut [f32], dims: usize) -> MatMut<'_, f32> {
    let count = values.len() / dims;
    MatMut::from_column_major_slice_mut(values, dims, count)
}

/// Puts `scale × left × right` into `out`, or adds it. It runs on the calling thread.
#[inline(never)]
pub fn multiply(out: MatMut<f32>, accum: Accum, left: MatRef<f32>, right: MatRef<f32>, scale: f32) {
    faer::linalg::matmul::matmul(out, accum, left, right, scale, Par::Seq);
}

/// The eigendecomposition of a symmetric matrix.
pub struct Eigen<T> {
    /// The eigenvalues, smallest first.
    pub values: Vec<T>,
    /// A column for each eigenvalue.
    pub vectors: Mat<T>,
}

/// Decomposes a symmetric matrix. Gives `None` if it holds something that is not a number.
#[inline(never)]
pub fn symmetric_eigen_f32(matrix: MatRef<f32>) -> Option<Eigen<f32>> {
    symmetric_eigen(matrix)
}

/// Like [`symmetric_eigen_f32`], in double precision.
#[inline(never)]
pub fn symmetric_eigen_f64(matrix: MatRef<f64>) -> Option<Eigen<f64>> {
    symmetric_eigen(matrix)
}

fn symmetric_eigen<T: faer::traits::RealField>(matrix: MatRef<T>) -> Option<Eigen<T>> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).ok()?;
    Some(Eigen {
        values: eigen.S().column_vector().iter().cloned().collect(),
        vectors: eigen.U().to_owned(),
    })
}
