//! A listener's factors from their plays alone: one step of alternating least squares, against the
//! catalog's fixed factors.

use super::Taste;
use crate::missing::MissingChunks;
use crate::{GenreKey, IdKey, Result, RowRef, View};
use serde::Deserialize;

/// What a listener did with one track.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Play {
    /// A track that the catalog lacks is passed over.
    pub track_id: String,
    /// Whole plays. Below zero for a track that they skip or dislike.
    pub count: f32,
}

/// A [`Play`] whose track was found.
struct LocatedPlay {
    row_ref: RowRef,
    count: f32,
}

/// How far `count` plays are trusted beyond an absence, if the listener's mean is `usual` plays.
///
/// Half is for playing the track at all. The rest grows slowly with the count, so that heavy
/// listeners do not outweigh everyone else.
pub fn confidence(count: f32, usual: f32, alpha: f32) -> f32 {
    let for_playing = 0.5 * count.abs().min(1.0);
    let ratio = (count.abs() / usual.max(1.0)).min(1e6);
    // A fourth root stands in for a logarithm, whose last digit would differ between platforms.
    let for_repeating = 2.6 * ((1.0 + ratio).sqrt().sqrt() - 1.0);
    alpha * (for_playing + for_repeating)
}

/// The taste of a listener whom training has not seen.
///
/// `None` where the bundle has no model, or none of the liked tracks has factors.
pub fn fold_in(view: &View, plays: &[Play]) -> Result<Option<Taste>> {
    let Some(model) = view.model() else {
        return Ok(None);
    };
    let plays = locate(view, plays)?;

    let mut listens = 0.0;
    let mut liked_tracks: f32 = 0.0;
    for play in plays.iter().filter(|play| play.count > 0.0) {
        listens += play.count;
        liked_tracks += 1.0;
    }
    let usual_count = listens / liked_tracks.max(1.0);

    let mut equations = NormalEquations::new(&model.prior);
    for play in &plays {
        let weight = confidence(play.count, usual_count, model.alpha);
        equations.add_track(&view.factors(play.row_ref), weight, play.count > 0.0);
    }
    let factors = equations.solve();

    let is_finite = factors.iter().all(|factor| factor.is_finite());
    let is_zero = factors.iter().all(|&factor| factor == 0.0);
    if !is_finite || is_zero {
        return Ok(None);
    }
    Ok(Some(Taste {
        model: model.id,
        listens: listens as u32,
        genre: most_played_genre(view, &plays),
        factors,
    }))
}

/// The plays of tracks that the view holds, without those whose count is not a number.
fn locate(view: &View, plays: &[Play]) -> Result<Vec<LocatedPlay>> {
    let keys = plays.iter().map(|play| IdKey::new(&play.track_id));
    let row_refs = MissingChunks::all(keys.map(|key| view.locate(key)))?;

    let mut located = Vec::new();
    for (play, row_ref) in plays.iter().zip(row_refs) {
        if let Some(row_ref) = row_ref
            && play.count.is_finite()
        {
            located.push(LocatedPlay {
                row_ref,
                count: play.count,
            });
        }
    }
    Ok(located)
}

fn most_played_genre(view: &View, plays: &[LocatedPlay]) -> Option<GenreKey> {
    // A list and not a hash map, so that a tie always goes the same way.
    let mut totals: Vec<(GenreKey, f32)> = Vec::new();
    for play in plays {
        let Some(genre) = view.entry(play.row_ref).genre() else {
            continue;
        };
        match totals.iter_mut().find(|(known, _)| *known == genre) {
            Some((_, total)) => *total += play.count,
            None => totals.push((genre, play.count)),
        }
    }
    let (genre, _) = totals.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(genre)
}

/// `matrix × factors = right_side`, where the matrix is square and positive definite.
struct NormalEquations {
    /// Row by row.
    matrix: Vec<f32>,
    right_side: Vec<f32>,
}

impl NormalEquations {
    fn new(diagonal: &[f32]) -> Self {
        let dims = diagonal.len();
        let mut matrix = vec![0.0; dims * dims];
        for (index, &value) in diagonal.iter().enumerate() {
            matrix[index * dims + index] = value;
        }
        Self {
            matrix,
            right_side: vec![0.0; dims],
        }
    }

    fn add_track(&mut self, factors: &[f32], weight: f32, is_liked: bool) {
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
    fn solve(self) -> Vec<f32> {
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
