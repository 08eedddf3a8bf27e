use crate::bundle::{MAX_DIMS, Space};
use crate::search::Point;
use crate::{RowRef, View};
use serde::{Deserialize, Serialize};

/// A direction in each of the bundle's two spaces. Either may be empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct QueryVectors {
    pub audio: Point,
    pub factors: Point,
}

impl QueryVectors {
    pub fn of_track(view: &View, track: RowRef) -> Self {
        let point = |space| view.part(track).vectors(space).point(track.row());
        Self {
            audio: point(Space::Audio),
            factors: point(Space::Factors),
        }
    }

    /// The weighted mean of some tracks.
    pub fn mean(view: &View, tracks: &mut dyn Iterator<Item = (RowRef, f32)>) -> Self {
        let shape = view.index().shape;
        let mut audio = vec![0.0; shape.dims.into()];
        let mut factors = vec![0.0; shape.factors.into()];
        for (track, weight) in tracks {
            let vectors = Self::of_track(view, track);
            vectors.audio.add_to(&mut audio, weight);
            vectors.factors.add_to(&mut factors, weight);
        }
        Self {
            audio: Point::new(&audio),
            factors: Point::new(&factors),
        }
    }

    pub fn get(&self, space: Space) -> &Point {
        match space {
            Space::Audio => &self.audio,
            Space::Factors => &self.factors,
        }
    }

    pub fn is_within_limits(&self) -> bool {
        self.audio.0.len().max(self.factors.0.len()) <= MAX_DIMS
    }

    /// The direction of a weighted sum, in both spaces.
    pub fn blend(terms: &[(&Self, f32)]) -> Self {
        Self {
            audio: Point::new(&Self::sum(terms, Space::Audio)),
            factors: Point::new(&Self::sum(terms, Space::Factors)),
        }
    }

    /// A weighted sum, in one space.
    pub fn sum(terms: &[(&Self, f32)], space: Space) -> Vec<f32> {
        let dims = terms
            .iter()
            .map(|(vectors, _)| vectors.get(space).0.len())
            .max();
        let mut sum = vec![0.0; dims.unwrap_or(0)];
        for (vectors, weight) in terms {
            vectors.get(space).add_to(&mut sum, *weight);
        }
        sum
    }
}
