//! A library's measures to embeddings.

use super::character::{DIMS, GROUPS};
use super::numbers::{deviation, dot, mean};

/// How much each measure of timbre, harmony, rhythm and the summary counts.
const WEIGHTS: [f32; 4] = [1.0, 0.6, 0.6, 1.2];

/// Centres and scales each measure over the library, and takes out most of what measures share, so that what many of
/// them say is not counted many times. The smaller the library, the less of its covariance is believed.
pub fn whiten(characters: &[&[f32]]) -> Vec<Vec<f32>> {
    let column = |dim: usize| {
        let values = characters
            .iter()
            .map(move |character| character.get(dim).copied().unwrap_or(0.0));
        let (centre, spread) = (mean(values.clone()), deviation(values.clone()).max(1e-6));
        let weight = WEIGHTS[GROUPS.iter().filter(|&&end| dim >= end).count()];
        values
            .map(|value| weight * ((value - centre) / spread).clamp(-4.0, 4.0))
            .collect::<Vec<f32>>()
    };
    let (columns, count): (Vec<_>, _) = (
        (0..DIMS).map(column).collect(),
        characters.len().max(1) as f32,
    );
    let doubt = 2.0 + 4.0 * DIMS as f32 / count;

    // The Cholesky factor of the covariance. Solving by it whitens.
    let mut factor = Vec::<Vec<f32>>::new();
    for (dim, own) in columns.iter().enumerate() {
        let mut row = solve(
            &factor,
            columns[..dim].iter().map(|other| dot(own, other) / count),
        );
        row.push((dot(own, own) / count + doubt - dot(&row, &row)).sqrt());
        factor.push(row);
    }
    let embedding = |track: usize| {
        let mut embedding = solve(&factor, columns.iter().map(|column| column[track]));
        // A track that is the library's mean, as the only one is, still needs a direction.
        embedding[0] += 1e-3;
        embedding
    };
    (0..characters.len()).map(embedding).collect()
}

fn solve(lower: &[Vec<f32>], values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut solution = Vec::with_capacity(DIMS);
    for (row, value) in lower.iter().zip(values) {
        solution.push((value - dot(row, &solution)) / row[solution.len()]);
    }
    solution
}
