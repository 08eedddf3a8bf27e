//! The small linear system that gives a listener's factors.

/// `matrix × factors = right_side`, where the matrix is square and positive definite.
pub struct NormalEquations {
    /// Row by row.
    matrix: Vec<f32>,
    right_side: Vec<f32>,
}

impl NormalEquations {
    /// With no track added, the solution is `start`, which is empty for zeros.
    pub fn new(diagonal: &[f32], start: &[f32]) -> Self {
        let dims = diagonal.len();
        let mut matrix = vec![0.0; dims * dims];
        for (index, &value) in diagonal.iter().enumerate() {
            matrix[index * dims + index] = value;
        }
        let mut right_side = vec![0.0; dims];
        for ((sum, value), factor) in right_side.iter_mut().zip(diagonal).zip(start) {
            *sum = value * factor;
        }
        Self { matrix, right_side }
    }

    pub fn add_track(&mut self, factors: &[f32], weight: f32, is_liked: bool) {
        let dims = self.right_side.len();
        for (row, &factor) in self.matrix.chunks_mut(dims).zip(factors) {
            for (cell, other) in row.iter_mut().zip(factors) {
                *cell += weight * factor * other;
            }
        }
        if is_liked {
            for (sum, factor) in self.right_side.iter_mut().zip(factors) {
                *sum += (1.0 + weight) * factor;
            }
        }
    }

    /// By Gaussian elimination. It is written here to keep a matrix library out of the wasm.
    pub fn solve(self) -> Vec<f32> {
        let mut matrix = self.matrix;
        let mut values = self.right_side;
        let dims = values.len();

        // Clear each column below the diagonal.
        for column in 0..dims {
            let (above, below) = matrix.split_at_mut((column + 1) * dims);
            let pivot_row = &above[column * dims + column..];
            for (row, index) in below.chunks_mut(dims).zip(column + 1..) {
                let ratio = row[column] / pivot_row[0];
                for (cell, pivot) in row[column..].iter_mut().zip(pivot_row) {
                    *cell -= ratio * pivot;
                }
                values[index] -= ratio * values[column];
            }
        }

        // Substitute back, from the last row up.
        for (index, row) in matrix.chunks(dims).enumerate().rev() {
            let solved = row[index + 1..].iter().zip(&values[index + 1..]);
            let solved_sum: f32 = solved.map(|(cell, value)| cell * value).sum();
            values[index] = (values[index] - solved_sum) / row[index];
        }
        values
    }
}
