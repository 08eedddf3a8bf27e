use super::{Draw, QueuedSession, Scope};
use crate::missing::MissingChunks;
use crate::{
    Batch, Catalog, Context, Degraded, Feedback, History, RadioTrack, Result, Searcher, Session,
    TailQuery, TailRequest, TailTracks, Taste,
};

/// From this many tracks into a session, the long tail joins in however rich the hot set is.
const DEEP_SESSION: u32 = 200;
/// One answer of the origin serves this many tracks before a fresh one is asked for.
const TRACKS_PER_ANSWER: usize = 100;

/// What a [`Planner`] lacks, or its result.
pub enum Step {
    /// Send this to the origin, or to the shards, and give the reply to [`Planner::receive`].
    FetchTail(Box<TailRequest>),
    /// Read the listener's factors and history, and step again with them.
    ReadListener,
    /// Wait until the hot set is loaded, and then call [`Planner::set_scope`].
    LoadHotSet,
    /// The batch is planned.
    Done(Box<Planned>),
}

/// What came of a [`Step::FetchTail`].
pub enum TailReply {
    /// The origin's answer, or one from each shard.
    Answered(Vec<TailTracks>),
    /// The origin did not answer.
    Failed {
        /// An earlier answer for the same seeds, if the host has kept one.
        cached: Option<Box<TailTracks>>,
    },
}

/// A planned batch. Nothing has changed until the host goes on with this `session`.
pub struct Planned {
    /// The session with the feedback applied, and the batch at the end of its queue.
    pub session: QueuedSession,
    /// The batch's tracks.
    pub tracks: Vec<RadioTrack>,
}

enum Stage {
    /// It has yet to decide whether the batch needs the long tail from the outset.
    Start,
    /// The origin failed a host that has no tracks of its own.
    AwaitHotSet,
    Plan,
    /// A stage of its own, so that fetching titles does not mean planning again.
    Describe {
        steered: Box<Session>,
        batch: Batch,
    },
}

/// What has been asked of the long tail for this batch.
#[derive(Clone, Copy, PartialEq)]
enum Fetched {
    Nothing,
    /// Candidates for the seeds alone, since the listener had not been read.
    ForSeeds,
    /// Candidates for this listener. Asking again would give no others.
    ForListener,
    /// The origin failed, and is not asked again.
    Failed,
}

/// Plans one batch, and says at each step what it lacks.
///
/// It asks for the long tail in two cases:
///
/// 1. Before planning, if the session names a track that the host does not hold, or is deep.
/// 2. After planning, if the batch relaxed a rule that more tracks would have kept. It then plans
///    once more.
///
/// A step may also fail with [`Error::Missing`](crate::Error::Missing). The host then supplies
/// those chunks and steps again.
pub struct Planner {
    queued: QueuedSession,
    count: usize,
    feedback: Option<Feedback>,
    stage: Stage,
    fetched: Fetched,
}

impl Planner {
    /// For as many tracks as the queue lacks for `draw`.
    pub fn new(queued: QueuedSession, draw: Draw) -> Self {
        Self {
            count: draw.count.saturating_sub(queued.queued()),
            feedback: draw.feedback,
            queued,
            stage: Stage::Start,
            fetched: Fetched::Nothing,
        }
    }

    /// Goes as far as it can.
    ///
    /// A host that is still reading its listener may step without a `context`. A first request for
    /// the long tail then leaves at once, and its answer suits every listener.
    pub fn step(
        &mut self,
        catalog: &Catalog,
        context: Option<&Context>,
        searcher: &mut Searcher,
    ) -> Result<Step> {
        loop {
            match &self.stage {
                Stage::Start => {
                    let needs_tail = self.needs_tail_from_start(catalog)?;
                    self.stage = Stage::Plan;
                    if needs_tail {
                        return Ok(self.fetch(catalog, context));
                    }
                }
                Stage::AwaitHotSet => return Ok(Step::LoadHotSet),
                Stage::Plan => {
                    let Some(context) = context else {
                        return Ok(Step::ReadListener);
                    };
                    let could_fetch = matches!(self.fetched, Fetched::Nothing | Fetched::ForSeeds);
                    if could_fetch && self.queued.scope == Scope::Sharded {
                        return Ok(self.fetch(catalog, Some(context)));
                    }
                    let (steered, batch) = self.plan(catalog, context, searcher)?;
                    let has_origin = matches!(self.queued.scope, Scope::HotSet | Scope::Loading);
                    if could_fetch && has_origin && ran_out_of_tracks(&batch) {
                        return Ok(self.fetch(catalog, Some(context)));
                    }
                    self.stage = Stage::Describe {
                        steered: steered.into(),
                        batch,
                    };
                }
                // The host has changed its bundle, in which the picks' rows mean other tracks.
                Stage::Describe { steered, .. } if !steered.belongs_to(&catalog.hot()) => {
                    self.stage = Stage::Plan;
                }
                Stage::Describe { steered, batch } => return self.finish(catalog, steered, batch),
            }
        }
    }

    /// Takes the reply to a [`Step::FetchTail`].
    pub fn receive(&mut self, reply: TailReply) {
        match reply {
            TailReply::Answered(tracks) => {
                self.queued.tail = tracks.into();
                self.queued.tail_budget = TRACKS_PER_ANSWER;
            }
            TailReply::Failed { .. } if self.queued.scope == Scope::Loading => {
                self.stage = Stage::AwaitHotSet;
            }
            TailReply::Failed { cached } => {
                self.fetched = Fetched::Failed;
                if let Some(cached) = cached
                    && self.queued.tail.is_empty()
                {
                    self.queued.tail = [*cached].into();
                }
            }
        }
    }

    /// Starts again with what the host holds after a [`Step::LoadHotSet`].
    pub fn set_scope(&mut self, scope: Scope) {
        self.queued.scope = scope;
        self.stage = Stage::Start;
        self.fetched = Fetched::Nothing;
    }

    /// Discards the batch, because the history that it was planned from was out of date.
    ///
    /// The tracks that were fetched are kept. With a newer history they may run out, so the long
    /// tail may be asked again.
    pub fn plan_again(&mut self) {
        self.stage = Stage::Plan;
        if self.fetched == Fetched::ForListener {
            self.fetched = Fetched::ForSeeds;
        }
    }

    fn needs_tail_from_start(&mut self, catalog: &Catalog) -> Result<bool> {
        let QueuedSession {
            session,
            scope,
            tail,
            tail_budget,
            ..
        } = &mut self.queued;
        let held = scope.view(catalog);
        session.rebase(&held.clone().with(&**tail))?;
        match scope {
            Scope::Loading => Ok(true),
            Scope::HotSet => {
                // Feedback may name new tracks, and moves the search.
                let last_answer_serves = self.feedback.is_none() && *tail_budget >= self.count;
                if last_answer_serves {
                    return Ok(false);
                }
                let named = session.named_tracks(&self.feedback.clone().unwrap_or_default());
                let rows = MissingChunks::all(named.into_iter().map(|id| held.locate(id)))?;
                let is_deep = session.served() >= DEEP_SESSION;
                Ok(is_deep || session.has_unknown_seed() || rows.contains(&None))
            }
            // Shards are asked once the listener is known.
            Scope::Whole | Scope::HotSetAlone | Scope::Sharded => Ok(false),
        }
    }

    fn fetch(&mut self, catalog: &Catalog, context: Option<&Context>) -> Step {
        self.fetched = if context.is_some() {
            Fetched::ForListener
        } else {
            Fetched::ForSeeds
        };
        let query = TailQuery::Candidates {
            session: self
                .queued
                .after_queue(&self.queued.session, catalog)
                .into(),
            feedback: self.feedback.clone().unwrap_or_default(),
            taste: context.and_then(|context| context.taste.map(Taste::abridged)),
            history: context.and_then(|context| context.history.map(History::abridged)),
        };
        Step::FetchTail(Box::new(TailRequest {
            bundle: catalog.hot().bundle_id(),
            include_hot: self.queued.scope == Scope::Loading,
            query,
        }))
    }

    /// The session with the feedback applied, and the batch that follows its queue.
    fn plan(
        &self,
        catalog: &Catalog,
        context: &Context,
        searcher: &mut Searcher,
    ) -> Result<(Session, Batch)> {
        let view = self.queued.view(catalog);
        let mut steered = self.queued.session.clone();
        steered.rebase(&view)?;
        if let Some(feedback) = &self.feedback {
            steered.steer(&view, feedback)?;
        }
        let after_queue = self.queued.after_queue(&steered, catalog);
        let mut batch = after_queue.plan(&view, context, self.count, searcher)?;
        if self.fetched == Fetched::Failed {
            batch.degraded.push(Degraded::NoOrigin);
        }
        Ok((steered, batch))
    }

    fn finish(&self, catalog: &Catalog, steered: &Session, batch: &Batch) -> Result<Step> {
        let tracks = steered.describe(&self.queued.view(catalog), &batch.picks)?;
        let mut session = self.queued.clone();
        session.session = steered.clone();
        session.tail_budget = session.tail_budget.saturating_sub(self.count);
        session.push(batch.clone());
        Ok(Step::Done(Box::new(Planned { session, tracks })))
    }
}

/// Whether a batch relaxed a rule that more tracks would have kept.
fn ran_out_of_tracks(batch: &Batch) -> bool {
    use Degraded::{ArtistCap, ArtistSpacing, History, Mood, Short};
    batch
        .degraded
        .iter()
        .any(|reason| matches!(reason, ArtistSpacing | ArtistCap | Mood | History | Short))
}
