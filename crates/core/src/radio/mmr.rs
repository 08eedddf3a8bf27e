//! Maximal marginal relevance (MMR): the most relevant candidate that is unlike the tracks before
//! it.

use super::cost::Cost;
use super::degraded::DegradedSet;
use super::pick::{Pick, Reason};
use super::pool::Candidate;
use super::queries::Target;
use super::rules::RecentTracks;
use super::{Order, Preset, Session};
use crate::bundle::Space;
use crate::search::Query;
use crate::{SongKey, View};

// An artist's recent tracks count as similar. These penalties are in standard deviations of the
// score. They are small while few artists have come twice, and steep as that nears `MAX_REPEATS`.
/// Times the square of their number.
const PENALTY_PER_TRACK: f32 = 0.35;
const PENALTY_NEAR_MAX_REPEATS: f32 = 5.0;
const PENALTY_AT_MAX_REPEATS: f32 = 200.0;
/// How many of 50 tracks should be by an artist who has another among them, at most.
const MAX_REPEATS: f32 = 15.0;
/// In standard deviations of the score, for each step of a transition in the `flow` order.
const TRANSITION_PENALTY: f32 = 2.0;

/// What a pick must be.
#[derive(Clone, Copy)]
pub struct Search {
    pub target: Target,
    /// The rules that it must keep.
    pub rules: DegradedSet,
    /// It must reach this likeness, or else `min_audio` by sound.
    pub min_likeness: f32,
    pub min_audio: f32,
    pub min_relevance: f32,
    /// An artist's recent tracks count against it.
    pub penalises_artists: bool,
}

/// The tracks so far, and how much a candidate loses by repeating them.
pub struct Mmr {
    pub recent: RecentTracks,
    order: Order,
    /// MMR's λ.
    diversity: f32,
    /// One standard deviation of the score, or zero where artists do not count.
    artist_scale: f32,
    transition_penalty: f32,
    /// For the next pick, if its artist is among the recent ones.
    repeat_penalty: f32,
    /// The audio embeddings of the last batch's end, and of each pick since.
    earlier: Vec<Query>,
    taken: Vec<SongKey>,
}

impl Mmr {
    /// `deviation` is one standard deviation of the score.
    pub fn new(session: &Session, deviation: f32) -> Self {
        let request = &session.request;
        Self {
            recent: session.recent.clone(),
            order: request.order,
            // Relevance always keeps a little weight, so that it breaks ties.
            diversity: request.diversity().min(0.999),
            artist_scale: match request.preset {
                Preset::Default => deviation,
                Preset::Textbook => 0.0,
            },
            transition_penalty: TRANSITION_PENALTY * deviation,
            repeat_penalty: repeat_penalty(&session.recent),
            earlier: session.drift.recent.iter().map(Query::of_point).collect(),
            taken: Vec::new(),
        }
    }

    pub fn has_taken(&self, song: SongKey) -> bool {
        self.taken.contains(&song)
    }

    /// In the `flow` order, less what its transition costs.
    #[inline]
    pub fn relevance(&self, candidate: &Candidate, target: Target) -> f32 {
        let transition = match self.order {
            Order::Flow => self.transition_penalty * self.recent.transition_steps(&candidate.entry),
            Order::Varied => 0.0,
        };
        candidate.relevance(target) - transition
    }

    /// The position of the free candidate with the greatest marginal relevance.
    ///
    /// A candidate's greatest cosine only grows as tracks are picked. So its last known value
    /// bounds its marginal relevance, and is brought up to date only while the candidate could
    /// still win.
    #[inline(never)]
    pub fn best(&self, view: &View, candidates: &mut [Candidate], search: Search) -> Option<usize> {
        let diversity = self.diversity;
        let mut best = None;
        let mut best_value = f32::NEG_INFINITY;
        for (at, candidate) in candidates.iter_mut().enumerate() {
            if candidate.cost != Cost::FREE || candidate.is_taken {
                continue;
            }
            let score = &candidate.scores[search.target.query];
            let relevance = self.relevance(candidate, search.target);
            let mut gain = (1.0 - diversity) * relevance;
            if gain - diversity * candidate.max_cosine <= best_value
                || relevance < search.min_relevance
                || (score.likeness < search.min_likeness && score.audio < search.min_audio)
            {
                continue;
            }
            let artists = self.recent.artist_plays(&candidate.entry);
            let broken =
                self.recent.sequence_rules_broken_by(&candidate.entry) | artists.broken_rules();
            if !(broken & search.rules).is_empty() {
                continue;
            }
            if search.penalises_artists && artists.in_window > 0 {
                let tracks = artists.in_window as f32;
                let penalty = self.repeat_penalty + PENALTY_PER_TRACK * tracks * tracks;
                gain -= diversity * self.artist_scale * penalty;
            }

            let vectors = view.part(candidate.row_ref).vectors(Space::Audio);
            let value = |candidate: &Candidate| gain - diversity * candidate.max_cosine;
            while value(candidate) > best_value
                && let Some(earlier) = self.earlier.get(candidate.compared)
            {
                let cosine = vectors.cosine(earlier, candidate.row_ref.row());
                if cosine > candidate.max_cosine {
                    candidate.max_cosine = cosine;
                }
                candidate.compared += 1;
            }
            if value(candidate) > best_value {
                candidate.is_taken = self.has_taken(candidate.entry.song());
                if !candidate.is_taken {
                    best_value = value(candidate);
                    best = Some(at);
                }
            }
        }
        best
    }

    pub fn take(&mut self, view: &View, pick: &Pick) {
        let part = view.part(pick.row_ref);
        let row = pick.row_ref.row();
        let is_wildcard = pick.reason == Reason::NewRelease;
        self.recent.push(&part.entry(row), is_wildcard, self.order);
        self.repeat_penalty = repeat_penalty(&self.recent);
        // Being like the seed is no fault.
        if pick.reason != Reason::Seed {
            self.earlier.push(part.vectors(Space::Audio).query(row));
        }
        self.taken.push(pick.song);
    }
}

fn repeat_penalty(recent: &RecentTracks) -> f32 {
    let used = recent.repeated_credits() as f32 / MAX_REPEATS;
    if used < 1.0 {
        PENALTY_NEAR_MAX_REPEATS * (used * used) * (used * used)
    } else {
        PENALTY_AT_MAX_REPEATS
    }
}
