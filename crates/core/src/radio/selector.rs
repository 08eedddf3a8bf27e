//! Chooses a round's tracks one by one, by maximal marginal relevance (MMR): each is the most
//! relevant candidate that is unlike those before it and relaxes the fewest rules.

use super::degraded::{Degraded, DegradedSet};
use super::limits::Cost;
use super::pick::{Pick, Reason, Signal};
use super::pool::{Candidate, Pool};
use super::queries::{SeedQueries, Target};
use super::retriever::genre_popularity;
use super::rules::{self, RecentTracks};
use super::{Preset, Session};
use crate::SongKey;
use crate::bundle::{Entry, Space};
use crate::search::Query;

/// MMR looks among this many of the best, and further only if none of them will do.
const SHORTLIST: usize = 200;
/// In standard deviations of the score, for each recent track by the same artist. Without it, a
/// close artist would come back as often as the rules allow.
const ARTIST_PENALTY: f32 = 1.2;
/// In standard deviations of the score, for each step of a transition in the `flow` order.
const TRANSITION_PENALTY: f32 = 1.0;
/// After this many filtered searches have found no track that keeps a rule, a round makes no more.
const MAX_FAILED_SEARCHES: u8 = 3;

/// A candidate by its position in the pool, and what playing it next would cost.
#[derive(Clone, Copy)]
struct Choice {
    at: usize,
    cost: Cost,
}

impl Choice {
    fn free(at: usize) -> Self {
        Self {
            at,
            cost: Cost::FREE,
        }
    }
}

pub struct Selector<'a> {
    session: &'a Session,
    pool: Pool<'a>,
    recent: RecentTracks,
    rules: DegradedSet,
    /// MMR's λ.
    diversity: f32,
    artist_penalty: f32,
    transition_penalty: f32,
    /// The audio embeddings of the last batch's end, and of each pick since.
    earlier: Vec<Query>,
    picks: Vec<Pick>,
    failed_searches: u8,
}

impl<'a> Selector<'a> {
    pub fn new(session: &'a Session, pool: Pool<'a>) -> Self {
        let request = &session.request;
        let artist_penalty = match request.preset {
            Preset::Default => ARTIST_PENALTY * pool.deviation(),
            Preset::Textbook => 0.0,
        };
        Self {
            session,
            recent: session.recent.clone(),
            rules: rules::in_force(request.preset, pool.view.index()),
            // Relevance always keeps a little weight, so that it breaks ties.
            diversity: request.diversity().min(0.999),
            artist_penalty,
            transition_penalty: TRANSITION_PENALTY * pool.deviation(),
            earlier: session.drift.recent.iter().map(Query::of_point).collect(),
            picks: Vec::new(),
            failed_searches: 0,
            pool,
        }
    }

    /// Fewer than `count` only if the hard limits allow no more.
    pub fn select(mut self, count: usize) -> Vec<Pick> {
        self.picks.reserve(count);
        for number in 0..count as u32 {
            let position = self.session.served.saturating_add(number);
            let Some(pick) = self.requested(position).or_else(|| self.choose(position)) else {
                break;
            };
            self.take(pick);
        }
        self.picks
    }

    /// The seed or the path's destination, if the request asks for it at this position.
    fn requested(&self, position: u32) -> Option<Pick> {
        let (seed, reason) = if position == 0 && self.session.request.include_seed {
            (0, Reason::Seed)
        } else if Some(position) == self.pool.queries.arrival {
            (1, Reason::Destination)
        } else {
            return None;
        };
        let row_ref = (*self.pool.queries.seed_rows.get(seed)?)?;
        let entry = self.pool.view.entry(row_ref);
        let song = entry.song();
        let has_played = self.session.played.contains(&song) || is_taken(&self.picks, song);
        if has_played || !self.pool.limits.allows_seed(&entry) {
            return None;
        }
        let relaxed = self.recent.broken_by(&entry) & self.rules;
        Some(Pick {
            row_ref,
            song,
            score: 1.0,
            reason,
            seed,
            relaxed,
        })
    }

    fn choose(&mut self, position: u32) -> Option<Pick> {
        let target = self.pool.queries.target_at(position);
        let is_on_path = self
            .pool
            .queries
            .arrival
            .is_some_and(|arrival| position < arrival);
        let wildcard_is_due =
            !is_on_path && self.recent.since_wildcard >= self.pool.limits.wildcard_gap();
        let wildcard = if wildcard_is_due {
            self.best_wildcard(target)
        } else {
            None
        };
        let choice = wildcard.or_else(|| self.best_anywhere(target))?;

        let candidate = &self.pool.candidates[choice.at];
        Some(Pick {
            row_ref: candidate.row_ref,
            song: candidate.entry.song(),
            score: candidate.relevance(target),
            reason: self.reason(candidate, target, is_on_path),
            seed: target.seed,
            relaxed: choice.cost.relaxed(),
        })
    }

    fn reason(&self, candidate: &Candidate, target: Target, is_on_path: bool) -> Reason {
        if candidate.cost.relaxed().contains(Degraded::WildcardRate) {
            return Reason::NewRelease;
        }
        if is_on_path {
            return Reason::OnPath;
        }
        let leader = candidate.leaders[target.query];
        match self.pool.queries.list.get(target.query) {
            Some(SeedQueries::Popular(genre))
                if genre_popularity(*genre, &candidate.entry) <= 0.0 =>
            {
                Reason::OtherGenre
            }
            Some(SeedQueries::Popular(_)) if leader != Signal::Taste => Reason::Popular,
            _ => Reason::Similar(leader),
        }
    }

    /// The most relevant new release that breaks no rule.
    fn best_wildcard(&self, target: Target) -> Option<Choice> {
        let fits = |candidate: &Candidate| {
            candidate.cost == Cost::NEW_RELEASE
                && !is_taken(&self.picks, candidate.entry.song())
                && (self.recent.broken_by(&candidate.entry) & self.rules).is_empty()
        };
        let candidates = self.pool.candidates.iter().enumerate();
        candidates
            .filter(|(_, candidate)| fits(candidate))
            .max_by(|(_, a), (_, b)| a.relevance(target).total_cmp(&b.relevance(target)))
            .map(|(at, _)| Choice::free(at))
    }

    /// Looks ever wider, since a rule is relaxed only when nothing else is left: in the shortlist,
    /// in the whole pool, by a filtered search, and by a scan of the view.
    fn best_anywhere(&mut self, target: Target) -> Option<Choice> {
        // The pool is in the order of the first query's scores, so a shortlist suits only that one.
        if self.pool.queries.list.len() == 1
            && let Some(choice) = self.best_by_mmr(target, SHORTLIST + self.picks.len())
        {
            return Some(choice);
        }
        loop {
            if let Some(choice) = self.best_by_mmr(target, usize::MAX) {
                return Some(choice);
            }
            let cheapest = self.cheapest(target);
            let cost = cheapest.map_or(Cost::MAX, |choice| choice.cost);
            if cost == Cost::FREE || self.pool.is_complete {
                return cheapest;
            }
            let breaks_only_order =
                cheapest.is_some_and(|choice| self.pool.candidates[choice.at].cost == Cost::FREE);
            if (breaks_only_order || self.pool.is_scanned) && self.search_for_cheaper(target, cost)
            {
                continue;
            }
            if self.pool.is_scanned {
                return cheapest;
            }
            self.pool.add_by_scan(target.query);
        }
    }

    /// Adds tracks to the pool that would cost less than `cost` here. Says whether it found any.
    fn search_for_cheaper(&mut self, target: Target, cost: Cost) -> bool {
        if self.failed_searches >= MAX_FAILED_SEARCHES {
            return false;
        }
        let limits = self.pool.limits;
        let is_cheaper = |entry: &Entry| {
            let here = |own: Cost| own.with(self.recent.broken_by(entry) & self.rules);
            limits.cost(entry).is_some_and(|own| here(own) < cost)
                && !is_taken(&self.picks, entry.song())
        };
        let found = self.pool.add_filtered(target.query, &is_cheaper);
        self.failed_searches += u8::from(!found);
        found
    }

    /// Of the first `among` candidates, the one of greatest marginal relevance that breaks no rule.
    ///
    /// A candidate's redundancy only grows as tracks are picked. So its last known value bounds its
    /// marginal relevance, and is brought up to date only while the candidate could still win.
    #[inline(never)]
    fn best_by_mmr(&mut self, target: Target, among: usize) -> Option<Choice> {
        let diversity = self.diversity;
        let mut best = None;
        let mut best_value = f32::NEG_INFINITY;
        for (at, candidate) in self.pool.candidates.iter_mut().take(among).enumerate() {
            let transition =
                self.transition_penalty * self.recent.transition_steps(&candidate.entry);
            let gain = (1.0 - diversity) * (candidate.relevance(target) - transition);
            let value = |candidate: &Candidate| gain - diversity * candidate.redundancy();
            let could_win = |candidate: &Candidate| value(candidate) > best_value;

            if candidate.cost != Cost::FREE || candidate.is_taken || !could_win(candidate) {
                continue;
            }
            if !(self.recent.sequence_rules_broken_by(&candidate.entry) & self.rules).is_empty() {
                continue;
            }
            let vectors = self.pool.view.part(candidate.row_ref).vectors(Space::Audio);
            while could_win(candidate)
                && let Some(earlier) = self.earlier.get(candidate.compared)
            {
                let cosine = vectors.cosine(earlier, candidate.row_ref.row());
                if cosine > candidate.max_cosine {
                    candidate.max_cosine = cosine;
                }
                candidate.compared += 1;
            }
            if !could_win(candidate) {
                continue;
            }
            let artists = self.recent.artist_plays(&candidate.entry);
            candidate.artist_penalty = self.artist_penalty * artists.in_window as f32;
            candidate.is_taken = is_taken(&self.picks, candidate.entry.song());
            if (artists.broken_rules() & self.rules).is_empty()
                && !candidate.is_taken
                && could_win(candidate)
            {
                best_value = value(candidate);
                best = Some(Choice::free(at));
            }
        }
        best
    }

    /// The candidate of the least cost, and of equally costly ones the most relevant.
    fn cheapest(&self, target: Target) -> Option<Choice> {
        let mut best = None;
        let mut best_cost = Cost::MAX;
        let mut best_relevance = f32::NEG_INFINITY;
        for (at, candidate) in self.pool.candidates.iter().enumerate() {
            let entry = &candidate.entry;
            let transition = self.transition_penalty * self.recent.transition_steps(entry);
            let relevance = candidate.relevance(target) - transition;
            let wins = |cost| cost < best_cost || (cost == best_cost && relevance > best_relevance);

            // The rules on artists take longer to check, so they are checked last.
            let cost = candidate
                .cost
                .with(self.recent.sequence_rules_broken_by(entry) & self.rules);
            if !wins(cost) {
                continue;
            }
            let cost = cost.with(self.recent.artist_plays(entry).broken_rules() & self.rules);
            if wins(cost) && !is_taken(&self.picks, entry.song()) {
                best = Some(Choice { at, cost });
                best_cost = cost;
                best_relevance = relevance;
            }
        }
        best
    }

    fn take(&mut self, pick: Pick) {
        let part = self.pool.view.part(pick.row_ref);
        let row = pick.row_ref.row();
        self.recent
            .push(&part.entry(row), pick.reason == Reason::NewRelease);
        // Being like the seed is no fault.
        if pick.reason != Reason::Seed {
            self.earlier.push(part.vectors(Space::Audio).query(row));
        }
        self.picks.push(pick);
    }
}

fn is_taken(picks: &[Pick], song: SongKey) -> bool {
    picks.iter().any(|pick| pick.song == song)
}
