use crate::convert::{Packed, parse, record, thrown};
use crate::engine::Engine;
use songradio_core::record::Record;
use songradio_core::{Ask, Context, Feedback, Guest, History, Pick, Request, Session, Want};
use std::rc::Rc;
use wasm_bindgen::prelude::*;

/// A session, with the tracks that it has planned and not yet played.
#[wasm_bindgen]
pub struct Station {
    session: Session,
    /// Each with the guest that its spot may lie in.
    queue: Vec<(Pick, Option<Rc<Guest>>)>,
    guest: Option<Rc<Guest>>,
}

impl From<Session> for Station {
    fn from(session: Session) -> Self {
        Self { session, queue: Vec::new(), guest: None }
    }
}

fn accept(session: &mut Session, engine: &Engine, queue: &[(Pick, Option<Rc<Guest>>)]) {
    for run in queue.chunk_by(|a, b| a.1.as_ref().map(Rc::as_ptr) == b.1.as_ref().map(Rc::as_ptr)) {
        session.accept(
            &engine.catalog.hot().with(run[0].1.as_deref()),
            &run.iter().map(|queued| queued.0).collect::<Vec<_>>(),
        );
    }
}

#[wasm_bindgen]
impl Station {
    pub fn start(engine: &Engine, request: &[u8], id: u64) -> Result<Self, JsValue> {
        let (request, order) = parse(request)?;
        Ok(Session::start(&engine.catalog.hot(), Request { order, ..request }, id).map_err(thrown)?.into())
    }

    /// Takes over a session from the edge's cursor.
    pub fn resume(session: &[u8]) -> Result<Self, JsValue> {
        Ok(Session::from_bytes(session).map_err(thrown)?.into())
    }

    pub fn id(&self) -> u64 {
        self.session.id()
    }

    pub fn played(&self) -> Vec<u32> {
        self.session.played().iter().map(|song| song.0).collect()
    }

    /// Whether the pages around the seeds are enough to play from.
    pub fn surround(&self, engine: &Engine) -> Result<bool, JsValue> {
        self.session.require_surroundings(&engine.catalog.hot()).map_err(thrown)
    }

    #[wasm_bindgen(js_name = needsLongTail)]
    pub fn needs_long_tail(&self, engine: &Engine, feedback: &[u8]) -> Result<bool, JsValue> {
        self.session.needs_long_tail(&engine.catalog.hot(), &parse(feedback)?).map_err(thrown)
    }

    /// The request for long-tail candidates.
    pub fn ask(
        &self,
        engine: &Engine,
        feedback: &[u8],
        listener: Option<Vec<u8>>,
        history: Option<Vec<u8>>,
    ) -> Result<Vec<u8>, JsValue> {
        let session = Box::new(self.ahead(engine));
        let want = Want::Candidates {
            session,
            feedback: parse(feedback)?,
            listener: record(listener)?,
            history: record(history)?,
        };
        Ok(Ask { bundle: engine.catalog.hot().bundle_id(), hot_too: false, want }.to_bytes())
    }

    pub fn invite(&mut self, engine: &Engine, answer: &[u8]) -> Result<(), JsValue> {
        self.guest = Some(Guest::decode(&engine.catalog.hot(), answer).map_err(thrown)?.into());
        Ok(())
    }

    pub fn steer(&mut self, engine: &Engine, feedback: &[u8]) -> Result<(), JsValue> {
        let view = engine.catalog.hot().with(self.guest.as_deref());
        self.session.rebase(&view).map_err(thrown)?;
        self.session.steer(&view, &parse::<Feedback>(feedback)?).map_err(thrown)
    }

    /// Keeps the first `count` queued tracks.
    pub fn truncate(&mut self, count: usize) {
        self.queue.truncate(count);
    }

    /// How many queued tracks come before the first that another session has played since it was planned.
    pub fn unheard(&self, history: Option<Vec<u8>>, today: u32) -> Result<usize, JsValue> {
        let history = record::<History>(history)?.unwrap_or_default();
        let window = history.seen_from(self.session.id(), today, true);
        Ok(self.queue.iter().take_while(|(pick, _)| !pick.is_fresh() || window.recency(pick.song) == 0).count())
    }

    /// Adds to the queue, and gives `[degraded, thin]`.
    pub fn plan(
        &mut self,
        engine: &mut Engine,
        count: usize,
        today: u32,
        listener: Option<Vec<u8>>,
        history: Option<Vec<u8>>,
    ) -> Result<JsValue, JsValue> {
        let (listener, history) = (record(listener)?, record(history)?);
        let view = engine.catalog.hot().with(self.guest.as_deref());
        self.session.rebase(&view).map_err(thrown)?;
        let context = Context { today, listener: listener.as_ref(), history: history.as_ref() };
        let batch = self.ahead(engine).plan(&view, &context, count, &mut engine.searcher).map_err(thrown)?;
        self.queue.extend(batch.picks.iter().map(|&pick| (pick, self.guest.clone())));
        let degraded: Vec<&str> = batch.degraded.iter().map(|reason| reason.name()).collect();
        Ok(serde_wasm_bindgen::to_value(&(degraded, batch.is_thin()))?)
    }

    /// The tracks just planned, from place `from` in the queue. It is a call of its own so that fetching their titles
    /// does not mean planning them again.
    pub fn describe(&self, engine: &Engine, from: usize) -> Result<JsValue, JsValue> {
        let picks: Vec<Pick> = self.queue.iter().skip(from).map(|queued| queued.0).collect();
        let mut packed = Packed::default();
        for played in
            self.session.describe(&engine.catalog.hot().with(self.guest.as_deref()), &picks).map_err(thrown)?
        {
            packed.push(&played.track, &played.reason, played.score);
        }
        Ok(packed.finish(&JsValue::NULL))
    }

    /// The session as it will be once the queue has played.
    fn ahead(&self, engine: &Engine) -> Session {
        let mut ahead = self.session.clone();
        accept(&mut ahead, engine, &self.queue);
        ahead
    }

    /// Marks the first `count` queued tracks as played, and gives their songs.
    pub fn take(&mut self, engine: &Engine, count: usize) -> Vec<u32> {
        let taken: Vec<_> = self.queue.drain(..count.min(self.queue.len())).collect();
        accept(&mut self.session, engine, &taken);
        taken.iter().map(|(pick, _)| pick.song.0).collect()
    }
}
