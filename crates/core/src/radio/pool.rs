//! The scored candidates of one round, and the searches that add more when they run out.

use super::Session;
use super::candidates::{first_candidates, new_releases};
use super::cost::Cost;
use super::fusion::{Fusion, Score};
use super::limits::Limits;
use super::queries::{RoundQueries, SeedQueries, Target};
use super::request::MAX_SEEDS;
use super::retriever::{Filter, Retriever, genre_popularity};
use super::signals::Signals;
use crate::bundle::{Entry, Space};
use crate::search::Hit;
use crate::{ArtistKey, RowRef, View};

/// Tracks that one filtered search adds.
const ADDED_BY_FILTER: usize = 32;
/// Tracks that a scan of the whole view adds.
const ADDED_BY_SCAN: usize = 1500;
/// Of the tracks that are like the seed, for those to make a varied radio by themselves.
const MAX_SHARE_OF_ONE_ARTIST: f32 = 0.6;

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub row_ref: RowRef,
    pub entry: Entry<'a>,
    /// What playing it costs wherever it comes.
    pub cost: Cost,
    /// Its score for each of the round's queries.
    pub scores: [Score; MAX_SEEDS],

    // The selector brings the rest up to date only when it has to.
    /// Its greatest cosine to the first `compared` tracks that came before.
    pub max_cosine: f32,
    pub compared: usize,
    /// Its song is in the batch.
    pub is_taken: bool,
}

impl Candidate<'_> {
    #[inline]
    pub fn relevance(&self, target: Target) -> f32 {
        let of = |score: &Score| score.base + target.liking * score.liking;
        let score = of(&self.scores[target.query]);
        score + target.next_share * (of(&self.scores[target.next_query]) - score)
    }

    #[inline]
    pub fn likeness(&self, target: Target) -> f32 {
        self.scores[target.query].likeness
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
    rows: Vec<RowRef>,
    pub fusion: Fusion<'a>,
    /// Tracks by several artists are like the seed, so a radio can do without those that are not.
    has_like_artists: bool,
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
        let tracks = first_candidates(session, queries, limits, &mut retriever);
        let signals = Signals::measure(view, queries, &tracks);

        let mut pool = Self {
            candidates: Vec::new(),
            is_scanned: false,
            is_complete: false,
            view,
            queries,
            limits,
            rows: tracks.clone(),
            fusion: Fusion::fit(session, view, queries, &tracks, &signals),
            has_like_artists: false,
            retriever,
        };
        let score = |(&track, signals)| pool.score(track, signals, Cost::FREE);
        let scored: Vec<Candidate> = tracks.iter().zip(&signals).map(score).collect();
        pool.candidates = in_order_of_score(&scored, queries.target_at(session.served));
        pool.mark_unlike_candidates();

        let wildcards = new_releases(queries, limits, &mut pool.retriever);
        pool.add(&wildcards);
        pool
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
            let Err(position) = self.rows.binary_search(&track) else {
                continue;
            };
            let Some(cost) = self.limits.cost(&self.view.entry(track)) else {
                continue;
            };
            self.rows.insert(position, track);
            let mut candidate = self.score(track, signals, cost);
            if self.has_like_artists && self.is_unlike(&candidate) {
                candidate.cost = cost.unlike_seed();
            }
            self.candidates.push(candidate);
        }
        self.candidates.len() > before
    }

    fn score(&self, row_ref: RowRef, signals: &Signals, cost: Cost) -> Candidate<'a> {
        let entry = self.view.entry(row_ref);
        let age = self.limits.new_release_age(&entry);
        Candidate {
            row_ref,
            entry,
            cost,
            scores: self.fusion.scores(signals, &entry, age),
            max_cosine: 0.0,
            compared: 0,
            is_taken: false,
        }
    }

    /// Whether it is far from every seed, and shares no genre and no artist with any.
    fn is_unlike(&self, candidate: &Candidate) -> bool {
        let measures = candidate.scores.iter().zip(&self.fusion.likeness);
        measures
            .zip(&self.queries.traits)
            .all(|((score, measure), seed)| {
                score.likeness < measure.far
                    && !seed.shares_genre(&candidate.entry)
                    && !seed.shares_artist(&candidate.entry)
            })
    }

    /// Where one artist has most of the like tracks, the rules on artists need the others, so none
    /// is marked. Nor is any where the request has targets, which may lead away from the seed.
    fn mark_unlike_candidates(&mut self) {
        let like = self.candidates.iter().filter(|own| !self.is_unlike(own));
        let leads: Vec<_> = like.map(|own| own.entry.artists().next()).collect();
        if majority_share(&leads) > MAX_SHARE_OF_ONE_ARTIST || !self.fusion.targets.is_empty() {
            return;
        }
        self.has_like_artists = true;
        for at in 0..self.candidates.len() {
            if self.is_unlike(&self.candidates[at]) {
                self.candidates[at].cost = Cost::FREE.unlike_seed();
            }
        }
    }
}

/// By their relevance to `target`, with room for the candidates that are usually added later.
fn in_order_of_score<'a>(candidates: &[Candidate<'a>], target: Target) -> Vec<Candidate<'a>> {
    let scores = candidates.iter().map(|own| own.relevance(target));
    let mut order: Vec<Hit> = scores
        .zip(0..)
        .map(|(score, at)| Hit::new(score, at))
        .collect();
    Hit::sort(&mut order);
    let mut sorted = Vec::with_capacity(candidates.len() + 4 * ADDED_BY_FILTER);
    sorted.extend(order.iter().map(|hit| candidates[hit.row() as usize]));
    sorted
}

/// The share of the artist who leads more than half of some tracks. It is a half or less if none
/// does.
fn majority_share(leads: &[Option<ArtistKey>]) -> f32 {
    // Boyer and Moore's vote.
    let mut leader = None;
    let mut margin = 0;
    for &lead in leads {
        if margin == 0 {
            leader = lead;
        }
        margin += if lead == leader { 1 } else { -1 };
    }
    leads.iter().filter(|&&lead| lead == leader).count() as f32 / leads.len().max(1) as f32
}
