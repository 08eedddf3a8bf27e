//! The user's own embeddings, from a `.npy` or a column, as int8 directions.

use super::{Embeddings, npy};
use crate::error::{Error, Result};
use crate::report::Report;
use crate::tracks::Tracks;
use songradio_core::bundle::MAX_DIMS;
use songradio_core::search::Point;
use std::path::Path;

/// Embeddings whose mean cosine is above this are centred, since int8 could not tell them apart.
const BUNCHED: f32 = 0.75;
/// A shorter vector is rounding noise, and its direction means nothing.
const SHORTEST: f64 = 1e-12;

enum Source<'a> {
    File(&'a Path),
    /// Each track's cell, and its place.
    Column(Vec<(Option<Vec<f32>>, String)>),
}

pub struct Supplied<'a> {
    source: Source<'a>,
    tracks: &'a Tracks,
    pub dims: usize,
}

impl<'a> Supplied<'a> {
    /// `None` if there are none.
    pub fn find(tracks: &'a mut Tracks, file: Option<&'a Path>) -> Result<Option<Self>> {
        let (source, dims) = match (file, tracks.embeddings.take()) {
            (Some(path), _) => (
                Source::File(path),
                npy::Reader::open(path, "embeddings", tracks.rows, MAX_DIMS)?.dims,
            ),
            (None, Some(cells)) if cells.iter().any(|cell| cell.0.is_some()) => {
                let mut lengths = cells
                    .iter()
                    .filter_map(|(vector, place)| Some((vector.as_ref()?.len(), place)))
                    .filter(|cell| cell.0 > 0);
                let dims = lengths.next().map_or(1, |cell| cell.0);
                if let Some((found, place)) = lengths.find(|cell| cell.0 != dims) {
                    return Err(Error::at(
                        place,
                        format!(
                            "this embedding has {found} numbers, and those before it have {dims}"
                        ),
                    ));
                }
                (Source::Column(cells), dims)
            }
            (None, _) => return Ok(None),
        };
        Ok(Some(Self {
            source,
            tracks,
            dims,
        }))
    }

    pub fn place(&self, at: usize) -> String {
        let item = &self.tracks.items[at];
        let named = format!("'{}' (id {})", item.track.title, item.track.id);
        match &self.source {
            Source::File(path) => format!(
                "{}, row {} counting from 0: {named}",
                path.display(),
                item.row
            ),
            Source::Column(cells) => format!("{}: {named}", cells[at].1),
        }
    }

    /// Visits each track's vector in turn, with its length if it is usable. A file is read anew, and never held.
    fn each(&self, visit: &mut dyn FnMut(&[f32], Option<f64>)) -> Result<()> {
        let mut measured = |vector: &[f32]| {
            let length = vector
                .iter()
                .map(|&value| f64::from(value).powi(2))
                .sum::<f64>()
                .sqrt();
            visit(
                vector,
                Some(length).filter(|length| length.is_finite() && *length >= SHORTEST),
            );
        };
        match &self.source {
            Source::Column(cells) => cells
                .iter()
                .for_each(|cell| measured(cell.0.as_deref().unwrap_or(&[]))),
            Source::File(path) => {
                let mut kept = self.tracks.items.iter().peekable();
                npy::Reader::open(path, "embeddings", self.tracks.rows, MAX_DIMS)?.each_row(
                    &mut |row, vector| {
                        kept.next_if(|item| item.row == row)
                            .into_iter()
                            .for_each(|_| measured(vector));
                    },
                )?;
            }
        }
        Ok(())
    }

    /// Centres them if they are bunched.
    pub fn quantise(&self, report: &mut Report) -> Result<Embeddings> {
        let (mut mean, mut usable) = (vec![0.0; self.dims], 0);
        self.each(&mut |vector, length| {
            let Some(length) = length else { return };
            mean.iter_mut()
                .zip(vector)
                .for_each(|(sum, &value)| *sum += f64::from(value) / length);
            usable += 1;
        })?;
        if usable == 0 {
            return Err(Error::at(
                self.place(0),
                "this embedding and every other is zero, nearly zero or not a number",
            ));
        }
        mean.iter_mut().for_each(|sum| *sum /= f64::from(usable));
        let bunching = mean.iter().map(|value| value * value).sum::<f64>() as f32;
        let centred = bunching > BUNCHED && bunching < 0.999_999 && usable > 2;
        let note = if centred {
            format!(", centred because their mean cosine was {bunching:.2}")
        } else {
            String::new()
        };
        report.fact("Embeddings", format!("{} dimensions{note}", self.dims));
        self.around(if centred { &mean } else { &[] }, report)
    }

    /// Their directions as seen from `centre`, which is empty for none.
    pub fn around(&self, centre: &[f64], report: &mut Report) -> Result<Embeddings> {
        let mut points = Vec::with_capacity(self.tracks.items.len());
        self.each(&mut |vector, length| {
            let Some(length) = length else {
                let what = "Embeddings that are missing, zero, nearly zero or not a number; only genre radio plays their tracks";
                report.note(what, self.place(points.len()));
                return points.push(Point::default());
            };
            let centre = centre.iter().chain(std::iter::repeat(&0.0));
            let moved: Vec<f32> = vector.iter().zip(centre).map(|(&value, centre)| (f64::from(value) / length - centre) as f32).collect();
            points.push(Some(Point::new(&moved)).filter(|point| !point.is_empty()).unwrap_or_else(|| Point::new(vector)));
        })?;
        Ok(Embeddings {
            points,
            dims: self.dims,
            centre: centre.iter().map(|&value| value as f32).collect(),
        })
    }
}
