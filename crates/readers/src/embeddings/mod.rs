//! A direction for every track: from the user's embeddings, or derived from what else is known of it.

mod derive;
mod genre_space;
pub mod npy;
mod supplied;

use crate::error::{Error, Result};
use crate::report::Report;
use crate::tracks::Tracks;
use songradio_core::View;
use songradio_core::bundle::Row;
use songradio_core::search::Point;
use std::path::Path;
use supplied::Supplied;

pub struct Embeddings {
    /// By track. Empty for an unusable embedding.
    pub points: Vec<Point>,
    pub dims: usize,
    pub centre: Vec<f32>,
}

pub fn load(tracks: &mut Tracks, file: Option<&Path>, report: &mut Report) -> Result<Embeddings> {
    match Supplied::find(tracks, file)? {
        Some(supplied) => supplied.quantise(report),
        None => derive::derive(&tracks.items, report),
    }
}

/// The embeddings of new tracks, in the space of the bundle that `sample` is of.
pub fn beside(
    view: &View,
    sample: &[Row],
    tracks: &mut Tracks,
    file: Option<&Path>,
    report: &mut Report,
) -> Result<Embeddings> {
    let (dims, recipe) = (
        usize::from(view.index().shape.dims),
        derive::Recipe::behind(sample),
    );
    match (Supplied::find(tracks, file)?, recipe) {
        (Some(supplied), _) if supplied.dims != dims => Err(Error::at(
            supplied.place(0),
            format!(
                "this embedding has {} numbers, and the bundle's have {dims}",
                supplied.dims
            ),
        )),
        (Some(supplied), _) => supplied.around(
            &view
                .index()
                .centre
                .iter()
                .map(|&value| value.into())
                .collect::<Vec<_>>(),
            report,
        ),
        (None, Some(recipe)) => Ok(recipe.beside(view, &tracks.items, report)),
        (None, None) => Err(Error::new(
            "the bundle was built from embeddings or from audio, so new tracks need theirs: give --embeddings or an \
             'embedding' column. For a folder of music, run 'songradio build' again, which analyses only what is new",
        )),
    }
}
