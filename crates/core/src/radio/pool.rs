//! The scored candidates of one round, and the searches that add more when they run out.

use super::Session;
use super::candidates::{first_candidates, new_releases};
use super::fusion::Fusion;
use super::limits::{Cost, Limits};
use super::pick::Signal;
use super::queries::{RoundQueries, SeedQueries, Target};
use super::request::MAX_SEEDS;
use super::retriever::{Filter, Retriever, genre_popularity};
use super::signals::Signals;
use crate::bundle::{Entry, Space};
use crate::search::{Hit, sort};
use crate::{RowRef, View};

/// Tracks that one filtered search adds.
const ADDED_BY_FILTER: usize = 32;
/// Tracks that a scan of the whole view adds.
const ADDED_BY_SCAN: usize = 1500;

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub row_ref: RowRef,
    pub entry: Entry<'a>,
    /// What playing it costs wherever it comes.
    pub cost: Cost,
    /// Its score for each of the round's queries.
    scores: [f32; MAX_SEEDS],
    /// The signal that gave most of each score.
    pub leaders: [Signal; MAX_SEEDS],

    // The selector brings the rest up to date only when it has to.
    /// Its greatest cosine to the first `compared` tracks that came before.
    pub max_cosine: f32,
    pub compared: usize,
    /// What its artist's recent tracks add to that.
    pub artist_penalty: f32,
    /// Its song is in the batch.
    pub is_taken: bool,
}

impl Candidate<'_> {
    #[inline]
    pub fn relevance(&self, target: Target) -> f32 {
        let score = self.scores[target.query];
        score + target.next_share * (self.scores[target.next_query] - score)
    }

    /// MMR's measure of how much it repeats the tracks before it.
    #[inline]
    pub fn redundancy(&self) -> f32 {
        self.max_cosine + self.artist_penalty
    }
}

pub struct Pool<'a> {
    /// Those gathered at first, in order of score, and then those added later.
    pub candidates: Vec<Candidate<'a>>,
    /// The whole view has been scanned for it.
    pub is_scanned: bool,
    /// It holds every track that the hard limits allow.
    pub is_complete: bool,
    pub view: &'a View<'a>,
    pub queries: &'a RoundQueries<'a>,
    pub limits: &'a Limits<'a>,
    /// The row of every candidate, sorted.
    rows: Vec<u64>,
    fusion: Fusion,
    retriever: Retriever<'a>,
}

impl<'a> Pool<'a> {
    pub fn gather(
        session: &Session,
        queries: &'a RoundQueries<'a>,
        limits: &'a Limits<'a>,
        mut retriever: Retriever<'a>,
    ) -> Self {
        let view = retriever.view;
        let found = first_candidates(&session.request, queries, limits, &mut retriever);
        let mut rows: Vec<u64> = found.iter().map(|row| row.0.into()).collect();
        sort(&mut rows);
        rows.dedup();
        let tracks: Vec<RowRef> = rows.iter().map(|&row| RowRef(row as u32)).collect();
        let signals = Signals::measure(view, queries, &tracks);

        let mut pool = Self {
            candidates: Vec::new(),
            is_scanned: false,
            is_complete: false,
            view,
            queries,
            limits,
            rows,
            fusion: Fusion::fit(session, view, queries, &signals),
            retriever,
        };
        let score = |(&track, signals)| pool.score(track, signals, Cost::FREE);
        let scored: Vec<Candidate> = tracks.iter().zip(&signals).map(score).collect();
        pool.candidates = in_order_of_score(&scored);

        let wildcards = new_releases(queries, limits, &mut pool.retriever);
        pool.add(&wildcards);
        pool
    }

    /// One standard deviation of the scores.
    pub fn deviation(&self) -> f32 {
        self.fusion.deviation
    }

    /// Searches for a few tracks that pass `filter`. Says whether any was new to the pool.
    pub fn add_filtered(&mut self, query: usize, filter: Filter) -> bool {
        let Some(seed) = self.queries.list.get(query) else {
            return false;
        };
        let found = self.retriever.filtered(seed, ADDED_BY_FILTER, filter);
        self.add(&found)
    }

    /// Adds the least costly tracks of the whole view, and of equally costly ones the nearest.
    pub fn add_by_scan(&mut self, query: usize) {
        let seed = self.queries.list.get(query);
        let found = self.retriever.best_by(ADDED_BY_SCAN, &|track, entry| {
            let cost = self.limits.cost(entry)?;
            let similarity = match seed? {
                SeedQueries::Near { audio, .. } => self
                    .view
                    .part(track)
                    .vectors(Space::Audio)
                    .cosine(audio, track.row()),
                SeedQueries::Popular(genre) => genre_popularity(*genre, entry),
            };
            Some(similarity - cost.penalty())
        });
        self.is_scanned = true;
        self.is_complete = found.len() < ADDED_BY_SCAN;
        self.add(&found);
    }

    /// Says whether any of `tracks` was new to the pool.
    fn add(&mut self, tracks: &[RowRef]) -> bool {
        let before = self.candidates.len();
        let signals = Signals::measure(self.view, self.queries, tracks);
        for (&track, signals) in tracks.iter().zip(&signals) {
            let Err(position) = self.rows.binary_search(&track.0.into()) else {
                continue;
            };
            let Some(cost) = self.limits.cost(&self.view.entry(track)) else {
                continue;
            };
            self.rows.insert(position, track.0.into());
            self.candidates.push(self.score(track, signals, cost));
        }
        self.candidates.len() > before
    }

    fn score(&self, row_ref: RowRef, signals: &Signals, cost: Cost) -> Candidate<'a> {
        let entry = self.view.entry(row_ref);
        let bonus = self
            .fusion
            .bonus(signals, &entry, self.limits.new_release_age(&entry));
        let mut scores = [0.0; MAX_SEEDS];
        let mut leaders = [Signal::Audio; MAX_SEEDS];
        for query in 0..self.queries.list.len().min(MAX_SEEDS) {
            let (similarity, leader) = self.fusion.similarity(signals, query);
            scores[query] = similarity + bonus;
            leaders[query] = leader;
        }
        Candidate {
            row_ref,
            entry,
            cost,
            scores,
            leaders,
            max_cosine: 0.0,
            compared: 0,
            artist_penalty: 0.0,
            is_taken: false,
        }
    }
}

/// By the first query's score, with room for the candidates that are usually added later.
fn in_order_of_score<'a>(candidates: &[Candidate<'a>]) -> Vec<Candidate<'a>> {
    let scores = candidates.iter().map(|candidate| candidate.scores[0]);
    let mut order: Vec<Hit> = scores
        .zip(0..)
        .map(|(score, at)| Hit::new(score, at))
        .collect();
    Hit::sort(&mut order);
    let mut sorted = Vec::with_capacity(candidates.len() + 4 * ADDED_BY_FILTER);
    sorted.extend(order.iter().map(|hit| candidates[hit.row() as usize]));
    sorted
}
