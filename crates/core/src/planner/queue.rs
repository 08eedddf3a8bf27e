use super::Scope;
use crate::{
    Batch, Catalog, Degraded, Feedback, History, Pick, Session, SongKey, TailTracks, View,
};
use std::sync::Arc;

/// The latest answer of the origin, or those of its shards. Picks may lie in it.
pub(super) type Tail = Arc<[TailTracks]>;

/// One call for tracks.
#[derive(Debug, Clone, Default)]
pub struct Draw {
    /// How many tracks the queue should hold.
    pub count: usize,
    /// The tracks will be played, and not just shown.
    pub take: bool,
    /// What the listener did since the last call.
    pub feedback: Option<Feedback>,
}

#[derive(Clone)]
struct Queued {
    pick: Pick,
    tail: Tail,
}

/// A session, with the tracks that it has planned and not yet played.
#[derive(Clone)]
pub struct QueuedSession {
    pub(super) session: Session,
    pub(super) scope: Scope,
    pub(super) tail: Tail,
    /// How many more tracks may be planned from `tail` before fresh candidates are due.
    pub(super) tail_budget: usize,
    queue: Vec<Queued>,
    degraded: Vec<Degraded>,
}

impl QueuedSession {
    /// With an empty queue.
    pub fn new(session: Session, scope: Scope) -> Self {
        Self {
            session,
            scope,
            tail: Tail::default(),
            tail_budget: 0,
            queue: Vec::new(),
            degraded: Vec::new(),
        }
    }

    /// The session, without the queued tracks.
    pub fn session(&self) -> &Session {
        &self.session
    }

    /// How many tracks are queued.
    pub fn queued(&self) -> usize {
        self.queue.len()
    }

    /// What the latest batch in the queue had to do without.
    pub fn degraded(&self) -> &[Degraded] {
        &self.degraded
    }

    /// Drops the queued tracks that must be planned again before `draw` is served.
    pub fn drop_outdated(&mut self, draw: &Draw, history: Option<&History>, today: u32) {
        let unheard = self.unheard(history, today);
        // A batch to be played is planned whole, so that it has no song twice in a small catalog.
        let is_too_short = draw.take && unheard < draw.count;
        let kept = if draw.feedback.is_some() || is_too_short {
            0
        } else {
            unheard
        };
        self.queue.truncate(kept);
        if kept == 0 {
            self.degraded.clear();
        }
    }

    /// How many queued tracks come before the first that was played or disliked elsewhere
    /// meanwhile.
    fn unheard(&self, history: Option<&History>, today: u32) -> usize {
        let Some(history) = history else {
            return self.queue.len();
        };
        let others = history.seen_from(self.session.id(), today, true);
        let is_heard = |Queued { pick, .. }: &Queued| {
            (pick.was_chosen_as_unheard() && others.recency(pick.song) > 0)
                || (!pick.was_requested() && history.reactions.dislikes(pick.song))
        };
        self.queue
            .iter()
            .position(is_heard)
            .unwrap_or(self.queue.len())
    }

    /// Marks up to `count` tracks at the front of the queue as played, and gives their songs.
    pub fn take(&mut self, catalog: &Catalog, count: usize) -> Vec<SongKey> {
        let taken: Vec<Queued> = self.queue.drain(..count.min(self.queue.len())).collect();
        accept(&mut self.session, &self.scope.view(catalog), &taken);
        taken.iter().map(|queued| queued.pick.song).collect()
    }

    /// The tracks that the host holds, with those of the latest answer.
    pub fn view<'a>(&'a self, catalog: &'a Catalog) -> View<'a> {
        self.scope.view(catalog).with(&*self.tail)
    }

    /// `session` as it will be once the queue has played.
    pub(super) fn after_queue(&self, session: &Session, catalog: &Catalog) -> Session {
        let mut session = session.clone();
        accept(&mut session, &self.scope.view(catalog), &self.queue);
        session
    }

    /// Queues a batch that was planned on [`Self::view`].
    pub(super) fn push(&mut self, batch: Batch) {
        let queued = |pick| Queued {
            pick,
            tail: self.tail.clone(),
        };
        self.queue.extend(batch.picks.into_iter().map(queued));
        self.degraded = batch.degraded;
    }
}

/// Accepts each pick in the view that it was planned on.
fn accept(session: &mut Session, held: &View, queue: &[Queued]) {
    for run in queue.chunk_by(|a, b| Arc::ptr_eq(&a.tail, &b.tail)) {
        let picks: Vec<Pick> = run.iter().map(|queued| queued.pick).collect();
        session.accept(&held.clone().with(&*run[0].tail), &picks);
    }
}
