//! How far along a path a track lies, by how much more it sounds like the end than the start.

use super::signals::Signals;

/// The measure for one round, whose queries are the path's waypoints.
#[derive(Clone, Copy)]
pub struct Path {
    last_query: usize,
    /// The least and the greatest [`Self::lean`] among the candidates.
    start: f32,
    end: f32,
}

impl Path {
    pub fn fit(queries: usize, candidates: &[Signals]) -> Self {
        let mut path = Self {
            last_query: queries.saturating_sub(1),
            start: 0.0,
            end: 0.0,
        };
        for signals in candidates {
            path.start = path.start.min(path.lean(signals));
            path.end = path.end.max(path.lean(signals));
        }
        path
    }

    /// How far a track is from a waypoint, as a share of the whole way.
    #[inline]
    pub fn distance(self, signals: &Signals, query: usize) -> f32 {
        let progress = (self.lean(signals) - self.start) / (self.end - self.start).max(0.05);
        (progress - query as f32 / self.last_query.max(1) as f32).abs()
    }

    #[inline]
    fn lean(self, signals: &Signals) -> f32 {
        signals.audio[self.last_query] - signals.audio[0]
    }
}
