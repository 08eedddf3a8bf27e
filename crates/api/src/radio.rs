//! `start` and `next`: gather what a batch needs, make it, and have the listener's ledger accept it.

use crate::access::Caller;
use crate::cursor::{self, Sealed};
use crate::ledger::digest;
use crate::{Commit, Error, Host, Reach, Result, Verdict};
use futures_util::future::join3;
use serde::{Deserialize, Serialize};
use songradio_core::bundle::{Chunk, Marks};
use songradio_core::{
    Ask, Batch, Bytes, Catalog, Context, Degraded, Feedback, Guest, History, IdKey, Listener, RadioTrack, Reply,
    Request, Session, Source, View, Want,
};

pub const MAX_COUNT: usize = 200;
/// After this many batches that others got in before, the next is recorded as it is.
const ATTEMPTS: usize = 64;

/// Asks for the next batch of a session.
#[derive(Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Next {
    cursor: String,
    /// From 1 to 200; as in the first request if left out.
    count: Option<u32>,
    #[serde(flatten)]
    feedback: Feedback,
}

pub fn view<'a>(catalog: &'a Catalog, reach: Reach, guests: &'a [Guest]) -> View<'a> {
    match reach {
        Reach::Whole => catalog.whole(),
        Reach::Hot | Reach::Shards => catalog.hot().with(guests),
        Reach::Nothing => catalog.bare().with(guests),
    }
}

/// One request for a batch.
struct Job<'a, H> {
    host: &'a H,
    listener: Option<&'a str>,
    feedback: Feedback,
    count: usize,
    reach: Reach,
    guests: Vec<Guest>,
    source: Source,
    lacking: Vec<Degraded>,
}

enum Beginning {
    New(Box<Request>),
    Resumed(Box<Session>),
}

pub async fn start(host: &impl Host, caller: &Caller, mut request: Request) -> Result<String> {
    let named = request.user_id.clone();
    let listener = caller.listener(named.as_deref())?;
    request.user_id = listener.or(named.as_deref()).map(str::to_owned);
    request.check()?;
    Job::new(host, listener, Feedback::default(), request.count())?.serve(Beginning::New(request.into()), None).await
}

pub async fn next(host: &impl Host, caller: &Caller, next: Next) -> Result<String> {
    let asked = Chunk::of(&serde_json::to_vec(&next).map_err(Error::invalid)?).hash;
    let sealed = Sealed::read(&next.cursor)?;
    let named = sealed.session.request().user_id.clone().filter(|_| matches!(caller, Caller::Trusted));
    let listener = caller.listener(named.as_deref())?;
    let session = sealed.open(host, listener)?;
    next.feedback.check()?;
    let count = next.count.map_or(session.request().count(), |count| count as usize);
    Job::new(host, listener, next.feedback, count)?.serve(Beginning::Resumed(session.into()), Some(asked)).await
}

/// A batch that is neither recorded nor continued.
pub async fn once(
    host: &impl Host,
    listener: Option<&str>,
    request: Request,
) -> Result<(Vec<RadioTrack>, Vec<Degraded>)> {
    let mut job = Job::new(host, listener, Feedback::default(), request.count())?;
    let (session, factors, _) = job.gather(Beginning::New(request.into()), false).await?;
    let (_, batch, tracks) = job.make(&session, factors.as_ref(), None).await?;
    Ok((tracks, job.degraded(batch)))
}

impl<'a, H: Host> Job<'a, H> {
    fn new(host: &'a H, listener: Option<&'a str>, feedback: Feedback, count: usize) -> Result<Self> {
        if !(1..=MAX_COUNT).contains(&count) {
            return Err(Error::invalid(format!("count must be from 1 to {MAX_COUNT}")));
        }
        Ok(Self {
            host,
            listener,
            feedback,
            count,
            reach: Reach::Nothing,
            guests: Vec::new(),
            source: H::SOURCE,
            lacking: Vec::new(),
        })
    }

    /// `asked` is the digest of a request that must get the same reply if it comes again.
    async fn serve(mut self, beginning: Beginning, asked: Option<u64>) -> Result<String> {
        let (json, degraded) = self.settle(beginning, asked).await?;
        self.host.served(&degraded);
        Ok(json)
    }

    async fn settle(&mut self, beginning: Beginning, asked: Option<u64>) -> Result<(String, Vec<Degraded>)> {
        let (host, key) = (self.host, self.listener.map(IdKey::new));
        let started_ms = matches!(beginning, Beginning::New(_)).then(|| host.now_ms());
        let (session, factors, mut history) = self.gather(beginning, true).await?;
        for attempt in 1.. {
            let (session, batch, tracks) = self.make(&session, factors.as_ref(), history.as_ref()).await?;
            // The whole session, so that batches served while the ledger was away reach it now.
            let songs = session.played().to_vec();
            let (session_id, cursor) = (format!("{:016x}", session.id()), cursor::seal(host, &session, self.listener)?);
            let mut reply = Reply { tracks, source: self.source, degraded: self.degraded(batch), session_id, cursor };
            let insist = attempt >= ATTEMPTS;
            reply.degraded.extend(insist.then_some(Degraded::UnconfirmedHistory));
            let json = serde_json::to_string(&reply).map_err(Error::unavailable)?;
            let Some(key) = key else { return Ok((json, reply.degraded)) };

            let made_from = (!insist).then(|| digest(history.as_ref().unwrap_or(&History::default())));
            let receipt = asked.map(|asked| (asked, json.clone()));
            match host
                .commit(key, Commit { made_from, session: session.id(), songs: songs.clone(), started_ms, receipt })
                .await
            {
                Ok(Verdict::Accepted) => return Ok((json, reply.degraded)),
                Ok(Verdict::Repeated(json)) => return Ok((json, Vec::new())),
                Ok(Verdict::Outdated(newest)) if !insist => history = Some(newest),
                _ => {
                    reply.degraded.retain(|&reason| reason != Degraded::UnconfirmedHistory);
                    reply.degraded.push(if history.is_some() {
                        Degraded::UnconfirmedHistory
                    } else {
                        Degraded::NoHistory
                    });
                    // A history that could not be read is not overwritten.
                    if let Some(history) = &mut history {
                        history.record(session.id(), songs, self.today());
                        host.keep_unconfirmed(key, history);
                    }
                    return Ok((serde_json::to_string(&reply).map_err(Error::unavailable)?, reply.degraded));
                }
            }
        }
        Err(Error::unavailable("the listener's history keeps changing"))
    }

    fn today(&self) -> u32 {
        (self.host.now_ms() / 86_400_000) as u32
    }

    fn degraded(&self, batch: Batch) -> Vec<Degraded> {
        [&batch.degraded[..], &self.lacking, if self.host.store_failed() { &[Degraded::NoStore] } else { &[] }].concat()
    }

    /// Reads the listener's state while the seeds are found, at the origin if need be.
    async fn gather(
        &mut self,
        beginning: Beginning,
        with_history: bool,
    ) -> Result<(Session, Option<Listener>, Option<History>)> {
        let (host, key) = (self.host, self.listener.map(IdKey::new));
        let factors = async { host.factors(key?).await.ok()? };
        let history = async { host.history(key.filter(|_| with_history)?, false).await.ok() };
        let (session, factors, history) = join3(self.locate(beginning), factors, history).await;
        Ok((session?, factors, history))
    }

    async fn locate(&mut self, beginning: Beginning) -> Result<Session> {
        self.reach = self.host.reach(false).await?;
        let (was, session) = (self.reach, self.resolve(&beginning).await?);
        // The origin failed a cold host, which has now loaded its hot set and can tell what that lacks.
        if self.reach == was { Ok(session) } else { self.resolve(&beginning).await }
    }

    async fn resolve(&mut self, beginning: &Beginning) -> Result<Session> {
        let (reach, id) = (self.reach, self.host.random());
        let resolve = |catalog: &Catalog, _: &mut _| {
            let view = view(catalog, reach, &[]);
            let mut session = match beginning {
                Beginning::New(request) => Session::start(&view, Request::clone(request), id)?,
                Beginning::Resumed(session) => Session::clone(session),
            };
            session.rebase(&view)?;
            Ok((
                reach == Reach::Nothing || (reach == Reach::Hot && session.needs_long_tail(&view, &self.feedback)?),
                session,
            ))
        };
        let (needs_origin, session) = self.host.compute(resolve).await?;
        if needs_origin {
            self.invite(&session, None, None, matches!(beginning, Beginning::New(_))).await?;
        }
        Ok(session)
    }

    fn ask(&self, bundle: u64, session: &Session, listener: Option<&Listener>, history: Option<&History>) -> Ask {
        let want = Want::Candidates {
            session: session.clone().into(),
            feedback: self.feedback.clone(),
            listener: listener.cloned(),
            history: history.cloned(),
        };
        Ask { bundle, hot_too: self.reach == Reach::Nothing, want }
    }

    /// Brings in the origin's candidates, else those last seen for the same seeds. A `first` batch may reuse those.
    async fn invite(
        &mut self,
        session: &Session,
        listener: Option<&Listener>,
        history: Option<&History>,
        first: bool,
    ) -> Result<()> {
        let (host, hot_too) = (self.host, self.reach == Reach::Nothing);
        let bundle = host.compute(|catalog, _| Ok(catalog.hot().bundle_id())).await?;
        let impersonal = Request { user_id: None, count: None, ..session.request().clone() };
        let key = Chunk::of(&serde_json::to_vec(&(bundle, impersonal, session.blocks())).map_err(Error::invalid)?).hash;
        let recalled = host.recall(key).filter(|_| !hot_too);
        let decode = async |answer: Option<Bytes>| {
            let answer = answer?;
            host.compute(|catalog, _| Guest::decode(&catalog.hot(), &answer)).await.ok()
        };
        if first && recalled.is_some() {
            (self.guests, self.source) = (Vec::from_iter(decode(recalled).await), Source::Origin);
            return Ok(());
        }
        let answer = host.ask_origin(&self.ask(bundle, session, listener, history)).await.ok();
        if let Some((guest, answer)) = decode(answer.clone()).await.zip(answer) {
            if first && !hot_too && !guest.is(Marks::PARTIAL) {
                host.memorise(key, answer);
            }
            (self.guests, self.source) = (vec![guest], Source::Origin);
        } else if hot_too {
            self.reach = host.reach(true).await?;
        } else {
            if self.guests.is_empty() {
                self.guests.extend(decode(recalled).await);
            }
            self.lacking = vec![Degraded::NoOrigin];
        }
        Ok(())
    }

    /// Makes a batch, and makes it once more with the origin's help if what is at hand is thin or used up.
    async fn make(
        &mut self,
        session: &Session,
        listener: Option<&Listener>,
        history: Option<&History>,
    ) -> Result<(Session, Batch, Vec<RadioTrack>)> {
        if self.reach == Reach::Shards {
            let bundle = self.host.compute(|catalog, _| Ok(catalog.hot().bundle_id())).await?;
            self.guests = self.host.ask_shards(&self.ask(bundle, session, listener, history)).await?;
            return self.plan(session, listener, history).await;
        }
        let made = self.plan(session, listener, history).await?;
        let seed_may_be_in_the_tail = made.1.degraded.contains(&Degraded::UnknownSeed) && self.guests.is_empty();
        if self.reach == Reach::Whole || !self.lacking.is_empty() || !(made.1.is_thin() || seed_may_be_in_the_tail) {
            return Ok(made);
        }
        self.invite(session, listener, history, false).await?;
        self.plan(session, listener, history).await
    }

    async fn plan(
        &self,
        session: &Session,
        listener: Option<&Listener>,
        history: Option<&History>,
    ) -> Result<(Session, Batch, Vec<RadioTrack>)> {
        let context = Context { today: self.today(), listener, history };
        let plan = |catalog: &Catalog, searcher: &mut _| {
            let (view, mut session) = (view(catalog, self.reach, &self.guests), session.clone());
            session.rebase(&view)?;
            session.steer(&view, &self.feedback)?;
            let batch = session.plan(&view, &context, self.count, searcher)?;
            let tracks = session.describe(&view, &batch.picks)?;
            session.accept(&view, &batch.picks);
            Ok((session, batch, tracks))
        };
        self.host.compute(plan).await
    }
}
