//! A library's descriptors to embeddings.

use super::descriptors::{DIMS, GROUP_ENDS};
use crate::stats::{dot, mean, standard_deviation};

/// How much each descriptor of timbre, harmony, rhythm and mood counts.
const GROUP_WEIGHTS: [f32; 4] = [1.0, 0.6, 0.6, 1.2];
/// Outliers are clipped to this many standard deviations.
const MAX_DEVIATIONS: f32 = 4.0;
/// A track that is the library's mean, as the only one is, still needs a direction.
const NONZERO_BIAS: f32 = 1e-3;

/// Turns each track's descriptors into its embedding.
///
/// It centres and scales each descriptor over the library, and takes out most of what descriptors
/// share, so that what many of them say is not counted many times.
pub fn whiten(tracks: &[&[f32]]) -> Vec<Vec<f32>> {
    let columns: Vec<Vec<f32>> = (0..DIMS).map(|dim| scaled_column(tracks, dim)).collect();
    let factor = covariance_factor(&columns, tracks.len().max(1) as f32);
    let embedding = |track: usize| {
        let mut embedding = solve_lower(&factor, columns.iter().map(|column| column[track]));
        embedding[0] += NONZERO_BIAS;
        embedding
    };
    (0..tracks.len()).map(embedding).collect()
}

/// One descriptor of every track: standardised, clipped and weighted.
fn scaled_column(tracks: &[&[f32]], dim: usize) -> Vec<f32> {
    let values = tracks
        .iter()
        .map(|descriptors| descriptors.get(dim).copied().unwrap_or(0.0));
    let centre = mean(values.clone());
    let spread = standard_deviation(values.clone()).max(1e-6);
    let group = GROUP_ENDS.partition_point(|&end| end <= dim);
    values
        .map(|value| ((value - centre) / spread).clamp(-MAX_DEVIATIONS, MAX_DEVIATIONS))
        .map(|deviations| GROUP_WEIGHTS[group] * deviations)
        .collect()
}

/// The rows of the Cholesky factor of the columns' covariance. Solving by it whitens.
fn covariance_factor(columns: &[Vec<f32>], track_count: f32) -> Vec<Vec<f32>> {
    // The smaller the library, the less of its covariance is believed.
    let ridge = 2.0 + 4.0 * DIMS as f32 / track_count;
    let mut factor = Vec::<Vec<f32>>::new();
    for (dim, column) in columns.iter().enumerate() {
        let covariance = |other: &Vec<f32>| dot(column, other) / track_count;
        let mut row = solve_lower(&factor, columns[..dim].iter().map(covariance));
        let diagonal = (covariance(column) + ridge - dot(&row, &row)).sqrt();
        row.push(diagonal);
        factor.push(row);
    }
    factor
}

/// Solves a lower triangular system by forward substitution.
fn solve_lower(rows: &[Vec<f32>], values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut solution = Vec::with_capacity(DIMS);
    for (row, value) in rows.iter().zip(values) {
        solution.push((value - dot(row, &solution)) / row[solution.len()]);
    }
    solution
}
