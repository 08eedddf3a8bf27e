//! A direction for every track: from the user's embeddings, or derived from what else is known of it.

mod derive;
mod genre_space;
pub mod npy;

use crate::error::{Error, Result};
use crate::report::Report;
use crate::tracks::Tracks;
use rayon::prelude::*;
use songradio_core::bundle::MAX_DIMS;
use songradio_core::search::Point;
use std::path::Path;

/// Embeddings whose mean cosine is above this are centred, since int8 could not tell them apart.
const BUNCHED: f32 = 0.75;
/// A shorter vector is rounding noise, and its direction means nothing.
const SHORTEST: f64 = 1e-12;

pub struct Embeddings {
    /// By track. Empty for an unusable embedding.
    pub points: Vec<Point>,
    pub dims: usize,
    pub centre: Vec<f32>,
}

pub fn load(tracks: &mut Tracks, file: Option<&Path>, report: &mut Report) -> Result<Embeddings> {
    let items = &tracks.items;
    let named = |at: usize| format!("'{}' (id {})", items[at].track.title, items[at].track.id);
    match (file, tracks.embeddings.take()) {
        (Some(path), _) => {
            let matrix = npy::read(path, "embeddings", tracks.rows, MAX_DIMS)?;
            let place = |at: usize| format!("{}, row {} counting from 0: {}", path.display(), items[at].row, named(at));
            quantise(&items.iter().map(|item| matrix.row(item.row)).collect::<Vec<_>>(), matrix.dims, &place, report)
        }
        (None, Some(cells)) if cells.iter().any(|cell| cell.0.is_some()) => {
            let vectors: Vec<&[f32]> = cells.iter().map(|cell| cell.0.as_deref().unwrap_or(&[])).collect();
            let dims = vectors.iter().map(|vector| vector.len()).find(|&dims| dims > 0).unwrap_or(1);
            if let Some(at) = vectors.iter().position(|vector| ![0, dims].contains(&vector.len())) {
                let found = vectors[at].len();
                return Err(Error::at(
                    &cells[at].1,
                    format!("this embedding has {found} numbers, and those before it have {dims}"),
                ));
            }
            quantise(&vectors, dims, &|at| format!("{}: {}", cells[at].1, named(at)), report)
        }
        (None, _) => {
            let (matrix, sources) = derive::derive(items)?;
            report.fact("Embeddings", format!("{} dimensions, derived from {sources}", matrix.dims));
            Ok(Embeddings {
                points: matrix.values.par_chunks(matrix.dims).map(Point::new).collect(),
                dims: matrix.dims,
                centre: Vec::new(),
            })
        }
    }
}

fn quantise(
    vectors: &[&[f32]],
    dims: usize,
    place: &dyn Fn(usize) -> String,
    report: &mut Report,
) -> Result<Embeddings> {
    let length = |vector: &&[f32]| vector.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>().sqrt();
    let lengths: Vec<Option<f64>> = vectors
        .par_iter()
        .map(|vector| Some(length(vector)).filter(|length| length.is_finite() && *length >= SHORTEST))
        .collect();
    let usable = lengths.iter().flatten().count();
    if usable == 0 {
        return Err(Error::at(place(0), "this embedding and every other is zero, nearly zero or not a number"));
    }
    let mut mean = vec![0.0; dims];
    for (at, (vector, length)) in vectors.iter().zip(&lengths).enumerate() {
        match length {
            Some(length) => {
                mean.iter_mut().zip(*vector).for_each(|(sum, &value)| *sum += f64::from(value) / length / usable as f64)
            }
            None => report.note(
                "Embeddings that are missing, zero, nearly zero or not a number; only genre radio plays their tracks",
                place(at),
            ),
        }
    }
    let bunching = mean.iter().map(|value| value * value).sum::<f64>() as f32;
    let centred = bunching > BUNCHED && bunching < 0.999_999 && usable > 2;
    let point = |(vector, length): (&&[f32], &Option<f64>)| {
        let Some(length) = length else { return Point::default() };
        let moved = vector
            .iter()
            .zip(&mean)
            .map(|(&value, mean)| (f64::from(value) / length - mean * f64::from(centred)) as f32);
        Some(Point::new(&moved.collect::<Vec<_>>()))
            .filter(|point| !point.is_empty())
            .unwrap_or_else(|| Point::new(vector))
    };
    let points = vectors.par_iter().zip(&lengths).map(point).collect();
    let note = if centred { format!(", centred because their mean cosine was {bunching:.2}") } else { String::new() };
    report.fact("Embeddings", format!("{dims} dimensions{note}"));
    Ok(Embeddings { points, dims, centre: mean.iter().filter(|_| centred).map(|&value| value as f32).collect() })
}
