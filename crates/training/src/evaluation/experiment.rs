//! Plays every radio to every tested listener, and gathers the scores.

use super::measures::{self, ListScores, Scorer};
use super::radios::{Player, Radio};
use super::results::{DepthScores, RadioScores};
use crate::{Error, Result, Trial};
use rayon::prelude::*;
use songradio_core::{IdKey, Preset, RowRef, Searcher, Taste, View};
use songradio_readers::Progress;
use songradio_readers::listens::Listens;
use std::collections::HashMap;
use std::ops::Range;

/// Listeners are grouped by how many tracks they are known to have played.
const DEPTHS: [(&str, Range<usize>); 4] = [
    ("under 10", 0..10),
    ("10 to 29", 10..30),
    ("30 to 99", 30..100),
    ("100 or more", 100..usize::MAX),
];

/// The trials that hold some listens, for a bundle that was built without those.
///
/// Its `view` must have all the tracks in one part.
pub struct Experiment<'a> {
    /// Each track's id, by the number that listens give the track.
    pub track_ids: &'a [IdKey],
    /// The listens that the bundle was built from.
    pub known: &'a Listens,
    /// The factors that were trained on those.
    pub tastes: &'a HashMap<IdKey, Taste>,
    /// From the [`crate::Holdout`] that `known` came from.
    pub trials: &'a [Trial],
    /// Days since 1970.
    pub today: u32,
}

impl Experiment<'_> {
    /// Scores the radio and its baselines, with one playlist of each for each trial.
    pub fn run(&self, view: &View, progress: &dyn Progress) -> Result<Vec<RadioScores>> {
        progress.stage("Playing radios", Radio::ALL.len() * self.trials.len());
        self.score(view, &Radio::ALL, progress)
    }

    /// The NDCG of our radio alone. It advances `progress` once for each trial.
    pub fn ndcg(&self, view: &View, progress: &dyn Progress) -> Result<f64> {
        let scores = self.score(view, &[Radio::Engine(Preset::Default)], progress)?;
        Ok(scores[0].all.ndcg)
    }

    fn score(
        &self,
        view: &View,
        played: &[Radio],
        progress: &dyn Progress,
    ) -> Result<Vec<RadioScores>> {
        let mut row_refs: Vec<RowRef> = Vec::with_capacity(self.track_ids.len());
        for &id in self.track_ids {
            row_refs.extend(view.locate(id).map_err(Error::Engine)?);
        }
        let most_played = measures::by_listener_count(&row_refs, &self.known.rows);
        let scorer = Scorer::new(view, &row_refs, &most_played);
        let player = Player {
            view,
            row_refs: &row_refs,
            most_played: &most_played,
            today: self.today,
        };

        let mut radios = Vec::new();
        for &radio in played {
            let play_and_score = |searcher: &mut Searcher, trial: &Trial| {
                progress.advance(1);
                let taste = self
                    .tastes
                    .get(&self.known.listeners[trial.listener as usize]);
                let played = player
                    .play(radio, trial, taste, searcher)
                    .map_err(Error::Engine)?;
                Ok(scorer.score_list(trial, &played))
            };
            let lists = self
                .trials
                .par_iter()
                .map_init(Searcher::default, play_and_score)
                .collect::<Result<Vec<ListScores>>>()?;
            radios.push(RadioScores {
                radio: radio.name(),
                all: scorer.aggregate(&lists.iter().collect::<Vec<_>>()),
                by_depth: self.scores_by_depth(&scorer, &lists),
                drift_by_position: measures::drift_by_position(&lists),
            });
        }
        Ok(radios)
    }

    /// `lists` are in the order of the trials.
    fn scores_by_depth(&self, scorer: &Scorer, lists: &[ListScores]) -> Vec<DepthScores> {
        let mut by_depth = Vec::new();
        for (known_tracks, range) in DEPTHS {
            let group: Vec<&ListScores> = lists
                .iter()
                .zip(self.trials)
                .filter(|(_, trial)| range.contains(&trial.known.len()))
                .map(|(list, _)| list)
                .collect();
            if !group.is_empty() {
                by_depth.push(DepthScores {
                    known_tracks,
                    scores: scorer.aggregate(&group),
                });
            }
        }
        by_depth
    }
}
