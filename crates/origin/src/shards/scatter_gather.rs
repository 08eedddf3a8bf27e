//! One request's calls to the shards: those that hold what it names, then those nearest its seeds.

use super::{ShardCall, Shards};
use crate::bundles::LoadedBundle;
use crate::clock::today;
use crate::metrics::Metrics;
use crate::searcher::with_searcher;
use songradio_core::bundle::TailFlags;
use songradio_core::record::Record;
use songradio_core::{
    Context, Feedback, IdKey, Result, Session, TailQuery, TailRequest, TailTracks,
};
use std::thread;

/// With fewer candidates than this, as under a narrow filter, the other shards are asked too.
const MIN_CANDIDATES: usize = 300;

/// What the shards gave.
#[derive(Default)]
pub struct Gathered {
    /// A shard that did not answer leaves an empty one, marked as partial.
    pub replies: Vec<TailTracks>,
    /// The shards that were asked for candidates.
    pub searched: Vec<usize>,
}

pub fn gather(
    shards: &Shards,
    bundle: &LoadedBundle,
    metrics: &Metrics,
    request: &TailRequest,
) -> Result<Gathered> {
    let caller = Caller {
        shards,
        bundle,
        metrics,
    };
    let hot = bundle.catalog.hot();
    let all = Vec::from_iter(1..=bundle.catalog.shards());

    let holders = match request.keys() {
        Some(keys) => caller.holders(keys)?,
        None => all.clone(),
    };
    let mut replies = caller.scatter(&holders, ShardCall::Named, request)?;
    let Some((session, context)) = request.steered(&hot.clone().with(&replies), today())? else {
        return Ok(Gathered {
            replies,
            ..Gathered::default()
        });
    };

    // The session has taken the feedback in, so the shards need not look up its tracks.
    let query = TailQuery::Candidates {
        session: session.clone().into(),
        feedback: Feedback::default(),
        taste: context.taste.cloned(),
        history: context.history.cloned(),
    };
    let steered = TailRequest { query, ..*request };
    let mut searched = caller.nearest_shards(&session, &context)?;
    replies.extend(caller.scatter(&searched, ShardCall::Shortlist, &steered)?);

    let mut found: usize = replies.iter().map(|reply| reply.rows() as usize).sum();
    if found < MIN_CANDIDATES {
        found += with_searcher(|searcher| session.shortlist(&hot, &context, searcher))?.len();
    }
    if found < MIN_CANDIDATES {
        let mut others = all;
        others.retain(|shard| !searched.contains(shard));
        replies.extend(caller.scatter(&others, ShardCall::Shortlist, &steered)?);
        searched.extend(others);
    }
    Ok(Gathered { replies, searched })
}

struct Caller<'a> {
    shards: &'a Shards,
    bundle: &'a LoadedBundle,
    metrics: &'a Metrics,
}

impl Caller<'_> {
    /// The shards that hold these tracks.
    fn holders(&self, keys: impl IntoIterator<Item = IdKey>) -> Result<Vec<usize>> {
        let mut shards = Vec::new();
        for key in keys {
            if let Some(part @ 1..) = self.bundle.catalog.holder_of(key)?
                && !shards.contains(&part)
            {
                shards.push(part);
            }
        }
        Ok(shards)
    }

    /// The seeds' own shards, then each seed's nearest in turn.
    fn nearest_shards(&self, session: &Session, context: &Context) -> Result<Vec<usize>> {
        let queries = session.audio_queries(&self.bundle.catalog.hot(), context)?;
        let rankings: Vec<Vec<usize>> = queries
            .iter()
            .map(|query| self.bundle.router.rank(query))
            .collect();
        let wanted = self.shards.fan_out.max(rankings.len());

        let mut shards = self.holders(session.seeds())?;
        for rank in 0..self.bundle.catalog.shards() {
            for ranking in &rankings {
                if shards.len() < wanted && !shards.contains(&ranking[rank]) {
                    shards.push(ranking[rank]);
                }
            }
        }
        Ok(shards)
    }

    /// Peers are asked all at once, while this thread searches the shards that are here.
    fn scatter(
        &self,
        shards: &[usize],
        call: ShardCall,
        request: &TailRequest,
    ) -> Result<Vec<TailTracks>> {
        let body = &request.to_bytes();
        let mut answers: Vec<Option<TailTracks>> = shards.iter().map(|_| None).collect();
        thread::scope(|scope| {
            let mut local = Vec::new();
            for (&shard, answer) in shards.iter().zip(&mut answers) {
                if self.shards.owns(shard) {
                    local.push((shard, answer));
                } else {
                    scope.spawn(move || *answer = self.call_replicas(shard, call, body));
                }
            }
            for (shard, answer) in local {
                let bytes = call.run(&self.bundle.catalog, shard, request)?;
                *answer = Some(TailTracks::decode(&self.bundle.catalog.hot(), &bytes)?);
            }
            Result::Ok(())
        })?;

        let mut replies = Vec::new();
        for (&shard, answer) in shards.iter().zip(answers) {
            let outcome = if answer.is_some() { "answered" } else { "lost" };
            self.metrics.shard_call(shard, call.name(), outcome);
            replies.push(answer.map_or_else(|| self.lost_reply(), Ok)?);
        }
        Ok(replies)
    }

    fn call_replicas(&self, shard: usize, call: ShardCall, body: &[u8]) -> Option<TailTracks> {
        let mut replicas = self.shards.replicas(shard);
        fastrand::shuffle(&mut replicas);
        let hot = self.bundle.catalog.hot();
        replicas
            .iter()
            .find_map(|peer| peer.call(shard, call, body, &hot))
    }

    fn lost_reply(&self) -> Result<TailTracks> {
        let hot = self.bundle.catalog.hot();
        TailTracks::decode(&hot, &TailTracks::encode(&hot, &[], TailFlags::PARTIAL)?)
    }
}
