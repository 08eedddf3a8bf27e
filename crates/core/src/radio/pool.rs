//! The scored candidates of one round, and the ways in which it grows when they run out.

use super::Session;
use super::bearings::{Bearing, Bearings};
use super::candidates::{first_candidates, new_releases};
use super::fusion::{Fusion, Signal, Signals};
use super::limits::{Cost, Limits};
use super::request::MAX_SEEDS;
use super::retrieve::{Admit, Retriever, popularity_in};
use crate::bundle::{Entry, Space};
use crate::search::{Hit, sort};
use crate::{Spot, View};

/// Tracks that one search for a way out of a rule adds.
const RESCUED: usize = 32;
/// Tracks that a sweep of the whole catalog adds.
const SWEPT: usize = 1500;

#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub spot: Spot,
    pub entry: Entry<'a>,
    /// What playing it costs wherever it comes.
    pub cost: Cost,
    /// By bearing.
    pub scores: [f32; MAX_SEEDS],
    pub signals: [Signal; MAX_SEEDS],
    /// Its greatest likeness to the first `compared` tracks that came before.
    pub overlap: f32,
    pub compared: usize,
    /// What its artist's recent tracks added to that when it was last looked at.
    pub fatigue: f32,
    /// Its song is in the batch.
    pub taken: bool,
}

pub struct Pool<'a> {
    /// The first ones gathered are in order of score. Later ones follow them.
    pub candidates: Vec<Candidate<'a>>,
    /// It holds every track that the hard limits allow.
    pub complete: bool,
    pub swept: bool,
    /// Every spot in `candidates`, sorted.
    known: Vec<u64>,
    fusion: Fusion,
    view: &'a View<'a>,
    bearings: &'a Bearings<'a>,
    limits: &'a Limits<'a>,
}

impl<'a> Pool<'a> {
    pub fn gather(
        session: &Session,
        bearings: &'a Bearings<'a>,
        limits: &'a Limits<'a>,
        retriever: &mut Retriever<'a>,
    ) -> Self {
        let view = retriever.view;
        let mut known: Vec<u64> =
            first_candidates(session, bearings, limits, retriever).iter().map(|spot| spot.0.into()).collect();
        sort(&mut known);
        known.dedup();
        let spots: Vec<Spot> = known.iter().map(|&spot| Spot(spot as u32)).collect();
        let signals = Signals::measure(view, bearings, &spots);
        let fusion = Fusion::fit(session, view, bearings, &signals);
        let mut pool = Self {
            candidates: Vec::new(),
            complete: false,
            swept: false,
            known: Vec::new(),
            fusion,
            view,
            bearings,
            limits,
        };

        let scored: Vec<_> =
            spots.iter().zip(&signals).map(|(&spot, signals)| pool.score(spot, signals, Cost::FREE)).collect();
        let mut order: Vec<_> =
            scored.iter().zip(0..).map(|(candidate, at)| Hit::new(candidate.scores[0], at)).collect();
        Hit::sort(&mut order);
        pool.candidates.reserve(scored.len() + 4 * RESCUED);
        pool.candidates.extend(order.iter().map(|hit| scored[hit.row() as usize]));
        pool.known = known;

        pool.add(&new_releases(bearings, limits, retriever));
        pool
    }

    /// One standard deviation of the scores.
    pub fn deviation(&self) -> f32 {
        self.fusion.unit
    }

    fn score(&self, spot: Spot, signals: &Signals, cost: Cost) -> Candidate<'a> {
        let entry = self.view.entry(spot);
        let bonus = self.fusion.bonus(signals, &entry, self.limits.age(&entry));
        let (mut scores, mut leaders) = ([0.0; MAX_SEEDS], [Signal::Audio; MAX_SEEDS]);
        for (bearing, (score, leader)) in scores.iter_mut().zip(&mut leaders).enumerate().take(self.bearings.list.len())
        {
            (*score, *leader) = self.fusion.likeness(signals, bearing);
            *score += bonus;
        }
        Candidate { spot, entry, cost, scores, signals: leaders, overlap: 0.0, compared: 0, fatigue: 0.0, taken: false }
    }

    /// Says whether any of them was new to the pool.
    fn add(&mut self, spots: &[Spot]) -> bool {
        let before = self.candidates.len();
        for (&spot, signals) in spots.iter().zip(Signals::measure(self.view, self.bearings, spots)) {
            let entry = self.view.entry(spot);
            if let (Err(at), Some(cost)) = (self.known.binary_search(&spot.0.into()), self.limits.cost(&entry)) {
                self.known.insert(at, spot.0.into());
                self.candidates.push(self.score(spot, &signals, cost));
            }
        }
        self.candidates.len() > before
    }

    /// Looks through the catalog for tracks that `admit` lets in. Says whether it found any.
    pub fn rescue(&mut self, bearing: usize, admit: Admit, retriever: &mut Retriever) -> bool {
        self.bearings.list.get(bearing).is_some_and(|bearing| self.add(&retriever.seek(bearing, RESCUED, admit)))
    }

    /// Adds the least costly tracks of the whole catalog, and of equally costly ones the nearest.
    pub fn sweep(&mut self, bearing: usize, retriever: &mut Retriever) {
        let (view, limits, bearing) = (self.view, self.limits, self.bearings.list.get(bearing));
        let found = retriever.best_by(SWEPT, &|spot, entry| {
            let cost = limits.cost(entry)?;
            let likeness = match bearing? {
                Bearing::Near { audio, .. } => view.part(spot).vectors(Space::Audio).cosine(audio, spot.row()),
                Bearing::Popular(genre) => popularity_in(*genre, entry),
            };
            // Costs differ by at least eight, and likeness by at most two.
            Some(likeness - cost.0 as f32)
        });
        (self.swept, self.complete) = (true, found.len() < SWEPT);
        self.add(&found);
    }
}
