//! How far listening has moved a radio from its seeds.

use super::Feedback;
use super::pick::{Pick, Reason};
use super::query_vectors::QueryVectors;
use crate::bundle::MAX_DIMS;
use crate::missing::MissingChunks;
use crate::search::Point;
use crate::{IdKey, Result, RowRef, View};
use serde::{Deserialize, Serialize};

/// The next batch is kept unlike this many of the last tracks.
const RECENT: usize = 4;
/// With each track. A skip or a like loses half its strength in 23 tracks.
const DECAY: f32 = 0.97;

// Each is the weight of one track beside all earlier ones together, which weigh 1. So the newest
// feedback is felt however much came before it.
const PLAYED_WEIGHT: f32 = 0.25;
const LIKED_WEIGHT: f32 = 0.5;
const SKIPPED_WEIGHT: f32 = 0.5;
const DISLIKED_WEIGHT: f32 = 1.0;

/// Moving means of tracks' vectors. They mean something in one bundle only.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FeedbackDrift {
    pub played: QueryVectors,
    pub liked: QueryVectors,
    /// Disliked tracks count here too.
    pub skipped: QueryVectors,
    /// How much `liked` and `skipped` count in a score.
    pub strength: f32,
    /// The audio embeddings of the last few tracks, oldest first.
    pub recent: Vec<Point>,
}

impl FeedbackDrift {
    /// It changes nothing if it fails. A track that is not in the view moves nothing.
    pub fn add_feedback(&mut self, view: &View, feedback: &Feedback) -> Result<()> {
        let ids = feedback
            .liked
            .iter()
            .chain(&feedback.skipped)
            .chain(&feedback.disliked);
        let rows = MissingChunks::all(ids.map(|id| view.locate(IdKey::new(id))))?;
        let (liked, rest) = rows.split_at(feedback.liked.len());
        let (skipped, disliked) = rest.split_at(feedback.skipped.len());

        let mut add = |mean: &mut QueryVectors, rows: &[Option<RowRef>], weight: f32| {
            for &row in rows.iter().flatten() {
                move_towards(mean, &QueryVectors::of_track(view, row), weight);
                self.strength = 0.5 + weight;
            }
        };
        add(&mut self.liked, liked, LIKED_WEIGHT);
        add(&mut self.skipped, skipped, SKIPPED_WEIGHT);
        add(&mut self.skipped, disliked, DISLIKED_WEIGHT);
        Ok(())
    }

    pub fn add_played(&mut self, view: &View, picks: &[Pick]) {
        for _ in picks {
            self.strength *= DECAY;
        }
        // Earlier picks would have almost no weight left in the mean.
        let last_picks = &picks[picks.len().saturating_sub(2 * RECENT)..];
        for pick in last_picks
            .iter()
            .filter(|pick| pick.reason != Reason::NewRelease)
        {
            let vectors = QueryVectors::of_track(view, pick.row_ref);
            move_towards(&mut self.played, &vectors, PLAYED_WEIGHT);
            self.recent.push(vectors.audio);
        }
        self.recent
            .drain(..self.recent.len().saturating_sub(RECENT));
    }

    pub fn is_within_limits(&self) -> bool {
        let means = [&self.played, &self.liked, &self.skipped];
        means.into_iter().all(QueryVectors::is_within_limits)
            && self.recent.len() <= RECENT
            && self.recent.iter().all(|point| point.0.len() <= MAX_DIMS)
    }
}

fn move_towards(mean: &mut QueryVectors, track: &QueryVectors, weight: f32) {
    *mean = QueryVectors::blend(&[(mean, 1.0), (track, weight)]);
}
