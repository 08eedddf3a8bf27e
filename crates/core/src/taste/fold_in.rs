//! A listener's factors from their plays alone: one least-squares step against the catalog's fixed factors.

use super::Taste;
use crate::{GenreKey, IdKey, Result, View, error::Needs};
use serde::Deserialize;

/// What a listener did with one track.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Play {
    pub track_id: String,
    /// Whole plays. Below zero for a track that they skip or dislike.
    pub count: f32,
}

/// How far `count` plays are trusted beyond an absence, for a listener who plays a track `usual` times.
///
/// Half is for playing it at all. The rest grows slowly with the count, so that heavy listeners drown nobody.
pub fn confidence(count: f32, usual: f32, alpha: f32) -> f32 {
    let ratio = (count.abs() / usual.max(1.0)).min(1e6);
    // A fourth root stands in for a logarithm, whose last digit would differ between platforms.
    alpha * (0.5 * count.abs().min(1.0) + 2.6 * ((1.0 + ratio).sqrt().sqrt() - 1.0))
}

/// `None` where the bundle has no model, or none of the liked tracks has factors.
pub fn fold_in(view: &View, plays: &[Play]) -> Result<Option<Taste>> {
    let Some(model) = view.model() else {
        return Ok(None);
    };
    let row_refs = Needs::all(
        plays
            .iter()
            .map(|play| view.locate(IdKey::new(&play.track_id))),
    )?;
    let dims = model.prior.len();
    let mut system = vec![0.0; dims * dims];
    system
        .iter_mut()
        .step_by(dims + 1)
        .zip(&model.prior)
        .for_each(|(cell, prior)| *cell = *prior);
    let known = row_refs
        .iter()
        .zip(plays)
        .filter(|(_, play)| play.count.is_finite());
    let known: Vec<_> = known
        .filter_map(|(row_ref, play)| Some(((*row_ref)?, play.count)))
        .collect();
    let (listens, liked) = known
        .iter()
        .filter(|play| play.1 > 0.0)
        .fold((0.0, 0.0), |sum, play| (sum.0 + play.1, sum.1 + 1.0));

    let mut factors = vec![0.0; dims];
    let mut genres: Vec<(GenreKey, f32)> = Vec::new();
    for &(row_ref, count) in &known {
        let track = view.factors(row_ref);
        let weight = confidence(count, listens / f32::max(liked, 1.0), model.alpha);
        for ((line, sum), &component) in system.chunks_mut(dims).zip(&mut factors).zip(&track) {
            line.iter_mut()
                .zip(&track)
                .for_each(|(cell, other)| *cell += weight * component * other);
            *sum += if count > 0.0 {
                (1.0 + weight) * component
            } else {
                0.0
            };
        }
        if let Some(genre) = view.entry(row_ref).genre() {
            match genres.iter_mut().find(|known| known.0 == genre) {
                Some(known) => known.1 += count,
                None => genres.push((genre, count)),
            }
        }
    }
    solve(&mut system, &mut factors);
    let usable = factors.iter().all(|factor| factor.is_finite())
        && factors.iter().any(|&factor| factor != 0.0);
    let genre = genres
        .iter()
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|genre| genre.0);
    Ok(usable.then_some(Taste {
        model: model.id,
        listens: listens as u32,
        genre,
        factors,
    }))
}

/// Solves a positive definite system in place, by elimination. Written here to keep a matrix library out of the wasm.
fn solve(system: &mut [f32], side: &mut [f32]) {
    let dims = side.len();
    for at in 0..dims {
        let (above, below) = system.split_at_mut((at + 1) * dims);
        let pivot = &above[at * dims + at..];
        for (line, row) in below.chunks_mut(dims).zip(at + 1..) {
            let ratio = line[at] / pivot[0];
            line[at..]
                .iter_mut()
                .zip(pivot)
                .for_each(|(cell, pivot)| *cell -= ratio * pivot);
            side[row] -= ratio * side[at];
        }
    }
    for (at, line) in system.chunks(dims).enumerate().rev() {
        let known: f32 = line[at + 1..]
            .iter()
            .zip(&side[at + 1..])
            .map(|(a, b)| a * b)
            .sum();
        side[at] = (side[at] - known) / line[at];
    }
}
