//! What one radio remembers. `plan` chooses its tracks.

use super::blocklist::Blocklist;
use super::drift::FeedbackDrift;
use super::pick::{Pick, Reason};
use super::query_vectors::QueryVectors;
use super::request::MAX_SEEDS;
use super::rules::RecentTracks;
use super::seeds::{ResolvedSeed, ResolvedSeeds};
use super::{Feedback, MAX_COUNT, Request};
use crate::missing::MissingChunks;
use crate::record::Record;
use crate::{ArtistKey, IdKey, Result, SongKey, View};
use serde::{Deserialize, Serialize};
use std::mem::take;

/// This many rows around a seed are enough for a first playlist.
const ROWS_AROUND_SEED: usize = 2048;

/// All that one radio remembers. Its stored form is the cursor.
///
/// It names no rows, so it can move between hosts and outlive a bundle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Session {
    id: u64,
    pub(super) request: Request,
    /// The bundle in whose spaces `seeds` and `drift` lie.
    bundle: u64,
    pub(super) seeds: ResolvedSeeds,
    pub(super) drift: FeedbackDrift,
    /// The last [`MAX_COUNT`] songs, oldest first.
    pub(super) played: Vec<SongKey>,
    pub(super) served: u32,
    pub(super) recent: RecentTracks,
    pub(super) blocklist: Blocklist,
}

impl Session {
    /// `id` should be random: it tells this session's filter in the history from the others.
    pub fn start(view: &View, mut request: Request, id: u64) -> Result<Self> {
        request.check()?;
        request.filters.check_against(view.index().shape)?;
        // The names and ids leave the request, since their hashes make a far shorter cursor.
        let mut blocklist = Blocklist::default();
        blocklist.add(
            &take(&mut request.blocked_artists),
            &take(&mut request.blocked_tracks),
        );
        Ok(Self {
            id,
            bundle: view.bundle_id(),
            seeds: ResolvedSeeds::resolve(view, &request)?,
            drift: FeedbackDrift::default(),
            played: Vec::new(),
            served: 0,
            recent: RecentTracks::new(take(&mut request.order)),
            blocklist,
            request,
        })
    }

    /// The id that it was started with.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The request as feedback has changed it, without its blocks and its order.
    pub fn request(&self) -> &Request {
        &self.request
    }

    /// The last [`MAX_COUNT`] songs served, oldest first.
    pub fn played(&self) -> &[SongKey] {
        &self.played
    }

    /// How many tracks it has served.
    pub(crate) fn served(&self) -> u32 {
        self.served
    }

    /// The artists that it must not play.
    pub fn blocked_artists(&self) -> &[ArtistKey] {
        &self.blocklist.artists
    }

    /// The ids of the tracks that it must not play.
    pub fn blocked_tracks(&self) -> impl Iterator<Item = IdKey> {
        self.blocklist.ids()
    }

    /// The ids of the seed tracks that have been found.
    pub fn seeds(&self) -> impl Iterator<Item = IdKey> {
        self.seeds.tracks().map(|track| track.id)
    }

    /// Whether the request names a seed that has not been found.
    pub(crate) fn has_unknown_seed(&self) -> bool {
        self.seeds.has_unknown()
    }

    /// The id of every track that the session or the feedback names.
    pub(crate) fn named_tracks(&self, feedback: &Feedback) -> Vec<IdKey> {
        let seeds = self.request.tracks().chain(&self.request.to);
        let rated = feedback
            .skipped
            .iter()
            .chain(&feedback.liked)
            .chain(&feedback.disliked);
        seeds
            .chain(rated)
            .map(|id| IdKey::new(id))
            .chain(self.blocklist.ids())
            .collect()
    }

    /// Whether its vectors lie in the spaces of this view's bundle.
    pub(crate) fn belongs_to(&self, view: &View) -> bool {
        self.bundle == view.bundle_id()
    }

    /// Looks for the seeds again, if the session began on another bundle or did not find them all.
    /// What it played stays played.
    pub fn rebase(&mut self, view: &View) -> Result<()> {
        let is_other_bundle = !self.belongs_to(view);
        if is_other_bundle || self.seeds.has_unknown() {
            self.seeds = ResolvedSeeds::resolve(view, &self.request)?;
        }
        if is_other_bundle {
            self.bundle = view.bundle_id();
            self.drift = FeedbackDrift::default();
        }
        Ok(())
    }

    /// Applies what the listener did. It changes nothing if it fails.
    pub fn steer(&mut self, view: &View, feedback: &Feedback) -> Result<()> {
        feedback.check()?;
        self.blocklist
            .check_room(&feedback.blocked_artists, &feedback.disliked)?;
        self.drift.add_feedback(view, feedback)?;
        self.blocklist
            .add(&feedback.blocked_artists, &feedback.disliked);
        self.request.mood = feedback.mood.or(self.request.mood);
        self.request.adventure = feedback.adventure.or(self.request.adventure);
        Ok(())
    }

    /// Marks picks as played: a whole batch, or the start of one.
    pub fn accept(&mut self, view: &View, picks: &[Pick]) {
        for pick in picks {
            self.played.push(pick.song);
            self.recent
                .push(&view.entry(pick.row_ref), pick.reason == Reason::NewRelease);
        }
        self.played
            .drain(..self.played.len().saturating_sub(MAX_COUNT));
        self.served = self.served.saturating_add(picks.len() as u32);
        self.drift.add_played(view, picks);
        self.blocklist.remember_songs(view);
    }

    /// For a host that loads pages on demand: whether the pages around the seeds are enough to play
    /// from. If they are, it fails with [`Error::Missing`](crate::Error::Missing) until they are
    /// loaded. Any other seed than a track with an embedding needs the whole hot set.
    pub fn require_pages_around_seeds(&self, view: &View) -> Result<bool> {
        let Some(hot) = view.parts().first() else {
            return Ok(false);
        };
        let seeds = self.seeds.list.iter();
        let vectors: Option<Vec<_>> = seeds.map(|seed| seed.track.and(seed.vectors())).collect();
        let Some(vectors) = vectors else {
            return Ok(false);
        };
        MissingChunks::all(
            vectors
                .iter()
                .map(|seed| hot.require_around(&seed.audio, ROWS_AROUND_SEED)),
        )?;
        Ok(true)
    }
}

impl Record for Session {
    const NAME: &'static str = "cursor";
    const VERSION: u8 = 1;

    fn check(&self) -> std::result::Result<(), &'static str> {
        let seeds = &self.seeds.list;
        let is_valid = self.request.check().is_ok()
            && (1..=MAX_SEEDS).contains(&seeds.len())
            && (!self.seeds.is_path || seeds.len() == 2)
            && seeds
                .iter()
                .filter_map(ResolvedSeed::vectors)
                .all(QueryVectors::is_within_limits)
            && self.played.len() <= MAX_COUNT
            && self.drift.is_within_limits()
            && self.blocklist.is_within_limits()
            && self.recent.is_within_limits();
        if is_valid {
            Ok(())
        } else {
            Err("it holds more than a session can")
        }
    }
}
