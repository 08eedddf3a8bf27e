//! Choosing a round's tracks one by one: the most relevant that is unlike those before it and bends the least.

use super::bearings::{Bearing, Bearings, Heading};
use super::fusion::Signal;
use super::limits::{Cost, Limits};
use super::pool::{Candidate, Pool};
use super::retrieve::{Retriever, popularity_in};
use super::rules::{self, Trail};
use super::{Context, Degraded, Preset, Session};
use crate::bundle::{Entry, Space};
use crate::search::{Query, Searcher};
use crate::{Result, SongKey, Spot, View, error::Needs};

/// MMR looks among this many of the best, and further only if none of them will do.
const SHORTLIST: usize = 200;
/// In standard deviations of the score. Without it, a close artist would come back as often as the rules allow.
const FATIGUE: f32 = 1.2;
/// In the same unit: what a step that a listener would just notice costs a track, in a radio that flows.
const STRIDE: f32 = 1.0;
/// After this many searches of the catalog have found no way out of a rule, a round stops looking for one.
const FRUITLESS_RESCUES: u8 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Why {
    Seed,
    Destination,
    OnTheWay,
    NewRelease,
    Popular,
    /// Outside the genre of a genre radio.
    Change,
    Like(Signal),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pick {
    pub spot: Spot,
    pub song: SongKey,
    pub score: f32,
    pub(super) why: Why,
    pub(super) anchor: usize,
    /// The rules that it bent, as bits of `Degraded`.
    pub(super) bent: u32,
}

impl Pick {
    /// Whether it was chosen as a song not heard lately, rather than asked for or knowingly repeated.
    pub fn is_fresh(&self) -> bool {
        self.bent & Degraded::History.bit(true) == 0 && !matches!(self.why, Why::Seed | Why::Destination)
    }
}

pub(super) struct Round<'a> {
    session: &'a Session,
    view: &'a View<'a>,
    bearings: Bearings<'a>,
    limits: Limits<'a>,
}

impl<'a> Round<'a> {
    pub fn new(session: &'a Session, view: &'a View<'a>, context: &Context<'a>, batch: &[Pick]) -> Result<Self> {
        let mut needs = Needs::default();
        let bearings = needs.note(Bearings::new(session, view, context))?;
        let limits = needs.note(Limits::new(session, view, context, batch))?;
        let (bearings, limits) = needs.then(bearings.zip(limits))?;
        Ok(Self { session, view, bearings, limits })
    }

    /// Fewer than `count` only if the hard limits allow no more.
    pub fn play(&self, count: usize, searcher: &mut Searcher) -> Vec<Pick> {
        let mut retriever = Retriever { view: self.view, searcher };
        let pool = Pool::gather(self.session, &self.bearings, &self.limits, &mut retriever);
        let mut selector = Selector {
            round: self,
            fatigue: if self.session.request.preset == Preset::Default { FATIGUE * pool.deviation() } else { 0.0 },
            stride: STRIDE * pool.deviation(),
            pool,
            retriever,
            trail: self.session.trail.clone(),
            rules: rules::in_force(self.session.request.preset, self.view.index()),
            diversity: self.session.request.diversity.unwrap_or(0.3).min(0.999),
            before: self.session.course.recent.iter().map(Query::of_point).collect(),
            picks: Vec::with_capacity(count),
            fruitless: 0,
        };
        for slot in (0..count as u32).map(|at| self.session.served.saturating_add(at)) {
            let Some(pick) = selector.asked_for(slot).or_else(|| selector.choose(slot)) else { break };
            selector.take(pick);
        }
        selector.picks
    }
}

struct Selector<'a> {
    round: &'a Round<'a>,
    pool: Pool<'a>,
    retriever: Retriever<'a>,
    trail: Trail,
    rules: u32,
    diversity: f32,
    /// The overlap that each recent track by the same artist adds.
    fatigue: f32,
    stride: f32,
    /// The sound of the last batch's end, and of each pick since.
    before: Vec<Query>,
    picks: Vec<Pick>,
    fruitless: u8,
}

impl Selector<'_> {
    /// The seed or the path's end, where the request asks for it to play.
    fn asked_for(&self, slot: u32) -> Option<Pick> {
        let Round { session, view, bearings, limits } = self.round;
        let (anchor, why) = match slot {
            0 if session.request.include_seed => (0, Why::Seed),
            _ if Some(slot) == bearings.arrival => (1, Why::Destination),
            _ => return None,
        };
        let spot = (*bearings.seeds.get(anchor)?)?;
        let entry = view.entry(spot);
        let (song, bent) = (entry.song(), self.trail.bends(&entry, self.rules));
        let allowed = limits.allows_seed(&entry) && !session.played.contains(&song) && !is_taken(&self.picks, song);
        allowed.then_some(Pick { spot, song, score: 1.0, why, anchor, bent })
    }

    fn choose(&mut self, slot: u32) -> Option<Pick> {
        let heading = self.round.bearings.heading(slot);
        let travelling = self.round.bearings.arrival.is_some_and(|arrival| slot < arrival);
        let wildcard = (self.trail.since_wildcard >= self.round.limits.wildcard_gap() && !travelling)
            .then(|| self.wildcard(heading));
        let (at, cost) = match wildcard.flatten() {
            Some(at) => (at, Cost::FREE),
            None => self.cheapest_anywhere(heading)?,
        };
        let candidate = &self.pool.candidates[at];
        let signal = candidate.signals[heading.bearing];
        let why = match self.round.bearings.list.get(heading.bearing) {
            _ if candidate.cost.0 & Cost::NEW_RELEASE.0 != 0 => Why::NewRelease,
            _ if travelling => Why::OnTheWay,
            Some(Bearing::Popular(genre)) if popularity_in(*genre, &candidate.entry) <= 0.0 => Why::Change,
            Some(Bearing::Popular(_)) if signal != Signal::Taste => Why::Popular,
            _ => Why::Like(signal),
        };
        let (spot, song, score) = (candidate.spot, candidate.entry.song(), relevance(candidate, heading));
        Some(Pick { spot, song, score, why, anchor: heading.anchor, bent: cost.bent() })
    }

    /// The most relevant new release that bends no rule.
    fn wildcard(&self, heading: Heading) -> Option<usize> {
        let new = self.pool.candidates.iter().enumerate().filter(|(_, candidate)| candidate.cost == Cost::NEW_RELEASE);
        let fitting = new.filter(|(_, new)| {
            !is_taken(&self.picks, new.entry.song()) && self.trail.bends(&new.entry, self.rules) == 0
        });
        fitting.max_by(|a, b| relevance(a.1, heading).total_cmp(&relevance(b.1, heading))).map(|(at, _)| at)
    }

    /// Looks ever wider, since a rule bends only when nothing else is left.
    fn cheapest_anywhere(&mut self, heading: Heading) -> Option<(usize, Cost)> {
        let single = self.round.bearings.list.len() == 1;
        if single && let Some(at) = self.best_free(heading, SHORTLIST + self.picks.len()) {
            return Some((at, Cost::FREE));
        }
        loop {
            if let Some(at) = self.best_free(heading, usize::MAX) {
                return Some((at, Cost::FREE));
            }
            let best = self.least_bent(heading);
            let cost = best.map_or(Cost(u32::MAX), |(_, cost)| cost);
            if cost == Cost::FREE || self.pool.complete {
                return best;
            }
            let only_order = best.is_some_and(|(at, _)| self.pool.candidates[at].cost == Cost::FREE);
            if (only_order || self.pool.swept) && self.fruitless < FRUITLESS_RESCUES {
                let (limits, trail, rules, picks) = (&self.round.limits, &self.trail, self.rules, &self.picks);
                let cheaper = |entry: &Entry| {
                    limits.cost(entry).is_some_and(|own| Cost(own.0 | trail.bends(entry, rules)) < cost)
                        && !is_taken(picks, entry.song())
                };
                if self.pool.rescue(heading.bearing, &cheaper, &mut self.retriever) {
                    continue;
                }
                self.fruitless += 1;
            }
            if self.pool.swept {
                return best;
            }
            self.pool.sweep(heading.bearing, &mut self.retriever);
        }
    }

    /// Of the first `among` candidates that bend nothing, the one of the greatest marginal relevance.
    #[inline(never)]
    fn best_free(&mut self, heading: Heading, among: usize) -> Option<usize> {
        let (mut best, mut best_value, diversity) = (None, f32::NEG_INFINITY, self.diversity);
        let among = among.min(self.pool.candidates.len());
        for (at, candidate) in self.pool.candidates[..among].iter_mut().enumerate() {
            let gain =
                (1.0 - diversity) * (relevance(candidate, heading) - self.stride * self.trail.step(&candidate.entry));
            let could_win = |overlap: f32| gain - diversity * overlap > best_value;
            let open = candidate.cost == Cost::FREE && !candidate.taken;
            if !(open && could_win(candidate.overlap + candidate.fatigue))
                || self.trail.flow_bends(&candidate.entry) & self.rules != 0
            {
                continue;
            }
            // Overlap only grows, so it is brought up to date only while the candidate could still win.
            let vectors = self.round.view.part(candidate.spot).vectors(Space::Audio);
            while could_win(candidate.overlap + candidate.fatigue)
                && let Some(earlier) = self.before.get(candidate.compared)
            {
                let cosine = vectors.cosine(earlier, candidate.spot.row());
                candidate.overlap = if cosine > candidate.overlap { cosine } else { candidate.overlap };
                candidate.compared += 1;
            }
            if !could_win(candidate.overlap + candidate.fatigue) {
                continue;
            }
            let (bends, turns) = self.trail.artist_bends(&candidate.entry);
            (candidate.fatigue, candidate.taken) =
                (self.fatigue * turns as f32, is_taken(&self.picks, candidate.entry.song()));
            if bends & self.rules == 0 && !candidate.taken && could_win(candidate.overlap + candidate.fatigue) {
                (best, best_value) = (Some(at), gain - diversity * (candidate.overlap + candidate.fatigue));
            }
        }
        best
    }

    /// The candidate of the least cost, and of equally costly ones the most relevant.
    fn least_bent(&self, heading: Heading) -> Option<(usize, Cost)> {
        let (mut best, mut best_cost, mut best_relevance) = (None, Cost(u32::MAX), f32::NEG_INFINITY);
        for (at, candidate) in self.pool.candidates.iter().enumerate() {
            let relevance = relevance(candidate, heading) - self.stride * self.trail.step(&candidate.entry);
            let wins = |cost| cost < best_cost || (cost == best_cost && relevance > best_relevance);
            let cost = Cost(candidate.cost.0 | self.trail.flow_bends(&candidate.entry) & self.rules);
            if wins(cost) {
                let cost = Cost(cost.0 | self.trail.artist_bends(&candidate.entry).0 & self.rules);
                if wins(cost) && !is_taken(&self.picks, candidate.entry.song()) {
                    (best, best_cost, best_relevance) = (Some((at, cost)), cost, relevance);
                }
            }
        }
        best
    }

    fn take(&mut self, pick: Pick) {
        let part = self.round.view.part(pick.spot);
        self.trail.push(&part.entry(pick.spot.row()), pick.why == Why::NewRelease);
        if pick.why != Why::Seed {
            self.before.push(part.vectors(Space::Audio).query(pick.spot.row()));
        }
        self.picks.push(pick);
    }
}

fn is_taken(picks: &[Pick], song: SongKey) -> bool {
    picks.iter().any(|pick| pick.song == song)
}

#[inline]
fn relevance(candidate: &Candidate, heading: Heading) -> f32 {
    let (here, next) = (candidate.scores[heading.bearing], candidate.scores[heading.next]);
    here + heading.onward * (next - here)
}
