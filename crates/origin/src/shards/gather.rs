//! One request's round of the shards: those that hold what it names, then those nearest to its seeds.

use super::{Errand, Shards};
use crate::host::{today, with_searcher};
use crate::metrics::Metrics;
use crate::shelf::Bundle;
use songradio_core::bundle::TailFlags;
use songradio_core::record::Record;
use songradio_core::{
    Catalog, Context, Feedback, IdKey, Result, Session, TailQuery, TailRequest, TailTracks,
};
use std::thread;

/// With fewer candidates than this, as under a narrow filter, the other shards are asked too.
const ENOUGH: usize = 300;

impl Errand {
    /// The answer of a shard that is held here.
    pub fn run(self, catalog: &Catalog, shard: usize, ask: &TailRequest) -> Result<Vec<u8>> {
        match self {
            Self::Named => ask.answer_named(&catalog.shard(shard)),
            Self::Shortlist => with_searcher(|searcher| {
                ask.answer_shortlist(&catalog.shard(shard), today(), searcher)
            }),
        }
    }
}

pub struct Gathering<'a> {
    shards: &'a Shards,
    bundle: &'a Bundle,
    metrics: &'a Metrics,
    /// A shard that did not answer leaves an empty one, marked as partial.
    pub guests: Vec<TailTracks>,
    /// The shards that were searched.
    pub searched: Vec<usize>,
}

impl<'a> Gathering<'a> {
    pub fn of(
        shards: &'a Shards,
        bundle: &'a Bundle,
        metrics: &'a Metrics,
        ask: &TailRequest,
    ) -> Result<Self> {
        let mut own = Self {
            shards,
            bundle,
            metrics,
            guests: Vec::new(),
            searched: Vec::new(),
        };
        let (catalog, all) = (&bundle.catalog, 1..=bundle.catalog.shards());
        let holders = ask
            .keys()
            .map_or(Ok(all.clone().collect()), |keys| own.holders(keys))?;
        own.scatter(&holders, Errand::Named, ask)?;
        let Some((session, context)) = ask.steered(&catalog.hot().with(&own.guests), today())?
        else {
            return Ok(own);
        };

        let query = TailQuery::Candidates {
            session: session.clone().into(),
            feedback: Feedback::default(),
            taste: context.taste.cloned(),
            history: context.history.cloned(),
        };
        let (steered, nearest) = (
            TailRequest { query, ..*ask },
            own.nearest(&session, &context)?,
        );
        own.scatter(&nearest, Errand::Shortlist, &steered)?;
        let found = own
            .guests
            .iter()
            .map(|guest| guest.rows() as usize)
            .sum::<usize>();
        let in_hot_set =
            || with_searcher(|searcher| session.shortlist(&catalog.hot(), &context, searcher));
        if found < ENOUGH && found + in_hot_set()?.len() < ENOUGH {
            own.scatter(
                &all.filter(|shard| !nearest.contains(shard))
                    .collect::<Vec<_>>(),
                Errand::Shortlist,
                &steered,
            )?;
        }
        Ok(own)
    }

    fn holders(&self, keys: impl IntoIterator<Item = IdKey>) -> Result<Vec<usize>> {
        let mut shards = Vec::new();
        for key in keys {
            shards.extend(
                self.bundle
                    .catalog
                    .holder_of(key)?
                    .filter(|part| *part > 0 && !shards.contains(part)),
            );
        }
        Ok(shards)
    }

    /// The seeds' own shards, then each seed's nearest in turn.
    fn nearest(&self, session: &Session, context: &Context) -> Result<Vec<usize>> {
        let directions = session.audio_queries(&self.bundle.catalog.hot(), context)?;
        let rankings: Vec<Vec<usize>> = directions
            .iter()
            .map(|query| self.bundle.router.rank(query))
            .collect();
        let mut shards = self.holders(session.seeds())?;
        for rank in 0..self.bundle.catalog.shards() {
            for ranking in &rankings {
                let has_room = shards.len() < self.shards.fan_out.max(rankings.len());
                shards.extend(
                    Some(ranking[rank]).filter(|shard| has_room && !shards.contains(shard)),
                );
            }
        }
        Ok(shards)
    }

    /// Peers are asked all at once, while this thread searches the shards that are here.
    fn scatter(&mut self, shards: &[usize], errand: Errand, ask: &TailRequest) -> Result<()> {
        let (catalog, bytes, own) = (&self.bundle.catalog, &ask.to_bytes(), &*self);
        let guests = thread::scope(|scope| {
            let call = |shard| {
                (!own.shards.owns(shard))
                    .then(|| scope.spawn(move || own.ask_replicas(shard, errand, bytes)))
            };
            let calls: Vec<_> = shards.iter().copied().map(call).collect();
            let here = |&shard: &usize| {
                own.shards
                    .owns(shard)
                    .then(|| TailTracks::decode(&catalog.hot(), &errand.run(catalog, shard, ask)?))
            };
            let local: Vec<_> = shards.iter().map(here).collect();
            let answer = |(local, call): (
                Option<_>,
                Option<thread::ScopedJoinHandle<Option<TailTracks>>>,
            )| {
                let remote = call.and_then(|call| call.join().ok().flatten()).map(Ok);
                local.or(remote).unwrap_or_else(|| {
                    TailTracks::decode(
                        &catalog.hot(),
                        &TailTracks::encode(&catalog.hot(), &[], TailFlags::PARTIAL)?,
                    )
                })
            };
            local
                .into_iter()
                .zip(calls)
                .map(answer)
                .collect::<Result<Vec<TailTracks>>>()
        })?;
        for (&shard, guest) in shards.iter().zip(&guests) {
            self.metrics.shard_call(
                shard,
                errand.name(),
                if guest.is(TailFlags::PARTIAL) {
                    "lost"
                } else {
                    "answered"
                },
            );
        }
        self.guests.extend(guests);
        self.searched.extend(
            shards
                .iter()
                .filter(|_| matches!(errand, Errand::Shortlist)),
        );
        Ok(())
    }

    fn ask_replicas(&self, shard: usize, errand: Errand, ask: &[u8]) -> Option<TailTracks> {
        let mut replicas: Vec<_> = self
            .shards
            .peers
            .iter()
            .filter(|peer| peer.serves(shard))
            .collect();
        fastrand::shuffle(&mut replicas);
        replicas
            .iter()
            .find_map(|peer| peer.ask(shard, errand, ask, &self.bundle.catalog.hot()))
    }
}
