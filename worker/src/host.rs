//! The Worker as a host of the API.

use crate::ledger_object;
use crate::origin::{self, Origin, body_of};
use crate::shelf::Supplier;
use crate::store::Store;
use crate::waiting::{now_ms, within};
use songradio_api::{Commit, CommitOutcome, Config, Error, Event, Host, KeySet, Result, Scope, kv};
use songradio_core::record::Record;
use songradio_core::{
    Bytes, Catalog, History, IdKey, Searcher, Source, TailRequest, TailTracks, Taste,
};
use std::cell::{Cell, RefCell};
use worker::{Context, Env, Fetch, Method};

thread_local! {
    static KEY_SET: RefCell<KeySet> = RefCell::default();
}

/// A variable or a secret, as text whatever its type. An empty one counts as missing.
pub fn variable(env: &Env, name: &str) -> Option<String> {
    let value = worker::js_sys::Reflect::get(env, &name.into()).ok()?;
    let text = value
        .as_string()
        .or(value.as_f64().map(|number| number.to_string()))
        .or(value.as_bool().map(|truth| truth.to_string()));
    text.filter(|text| !text.is_empty())
}

pub struct RequestContext {
    pub env: Env,
    pub config: Config,
    pub supplier: Supplier,
    context: Context,
    /// This request was told that the hot set is loaded.
    counts_on_hot_set: Cell<bool>,
}

impl RequestContext {
    pub fn new(env: Env, context: Context, config: Config) -> Self {
        Self {
            supplier: Supplier::new(&env),
            env,
            config,
            context,
            counts_on_hot_set: Cell::new(false),
        }
    }
}

fn internal_path(listener: IdKey) -> String {
    format!("/internal/listeners/{:016x}", listener.0)
}

impl Host for RequestContext {
    const SOURCE: Source = Source::Edge;

    fn config(&self) -> &Config {
        &self.config
    }

    fn now_ms(&self) -> u64 {
        now_ms()
    }

    fn random(&self) -> u64 {
        getrandom::u64().unwrap_or_else(|_| now_ms())
    }

    /// A limiter that is missing or failing lets the request through.
    async fn allows(&self, caller: &str) -> bool {
        let Ok(limiter) = self.env.rate_limiter("LIMITER") else {
            return true;
        };
        limiter
            .limit(caller.to_owned())
            .await
            .map_or(true, |outcome| outcome.success)
    }

    async fn key_set(&self, url: &str, doubted: bool) -> Result<String> {
        if KEY_SET.with_borrow_mut(|cache| cache.claim_refresh(now_ms(), doubted)) {
            let fetch = async {
                String::from_utf8(
                    body_of(Fetch::Url(url.parse().ok()?).send().await.ok()?)
                        .await
                        .ok()?
                        .into(),
                )
                .ok()
            };
            let fetched = within(5000, fetch).await.flatten();
            KEY_SET.with_borrow_mut(|cache| cache.store(fetched));
        }
        KEY_SET.with_borrow(KeySet::get)
    }

    async fn scope(&self, wait: bool) -> Result<Scope> {
        self.supplier
            .scope(&self.context, wait)
            .await
            .inspect(|&reach| self.counts_on_hot_set.set(reach != Scope::Loading))
    }

    async fn compute<T>(
        &self,
        work: impl FnMut(&Catalog, &mut Searcher) -> songradio_core::Result<T>,
    ) -> Result<T> {
        self.supplier
            .compute(self.counts_on_hot_set.get().then_some(&self.context), work)
            .await
    }

    async fn factors(&self, listener: IdKey) -> Result<Option<Taste>> {
        let Some(model) = self
            .supplier
            .compute(None, |catalog, _| {
                Ok(catalog.hot().model().map(|model| model.id))
            })
            .await?
        else {
            return Ok(None);
        };
        Store::of(&self.env)
            .record(&kv::factors(listener, &format!("{model:016x}")))
            .await
    }

    async fn history(&self, listener: IdKey, newest: bool) -> Result<History> {
        if newest
            && let Ok(bytes) = ledger_object::call(&self.env, listener, Method::Get, None).await
        {
            return Ok(History::from_bytes(&bytes)?);
        }
        let history = Store::of(&self.env).record(&kv::history(listener)).await;
        Ok(history
            .inspect_err(|_| self.supplier.store_failed.set(true))?
            .unwrap_or_default())
    }

    async fn commit(&self, listener: IdKey, commit: Commit) -> Result<CommitOutcome> {
        Ok(CommitOutcome::from_bytes(
            &ledger_object::call(&self.env, listener, Method::Post, Some(commit.to_bytes()))
                .await?,
        )?)
    }

    async fn add_events(&self, listener: IdKey, events: &[Event]) -> Result<()> {
        let body = serde_json::to_vec(events).map_err(Error::invalid)?;
        Origin::of(&self.env)?
            .store(Method::Post, &internal_path(listener), Some(&body))
            .await
    }

    async fn erase(&self, listener: IdKey) -> Result<()> {
        if ledger_object::is_bound(&self.env) {
            ledger_object::call(&self.env, listener, Method::Delete, None).await?;
        }
        let store = Store::of(&self.env);
        store.put_history_patiently(listener, None).await?;
        store.erase_factors(listener, now_ms() / 1000).await?;
        match Origin::of(&self.env) {
            Ok(origin) => {
                origin
                    .store(Method::Delete, &internal_path(listener), None)
                    .await
            }
            Err(_) => Ok(()),
        }
    }

    async fn query_origin(&self, ask: &TailRequest) -> Result<Bytes> {
        let verified = async |response| {
            let answer = body_of(response).await?;
            // A browser may hold another bundle than ours, and then verifies the answer itself.
            let check = |catalog: &Catalog, _: &mut _| match catalog.hot() {
                view if view.bundle_id() == ask.bundle => {
                    TailTracks::decode(&view, &answer).map(drop)
                }
                _ => Ok(()),
            };
            self.supplier.compute(None, check).await.map(|()| answer)
        };
        Origin::of(&self.env)?
            .call(
                Method::Post,
                "/internal/candidates",
                Some(&ask.to_bytes()),
                verified,
            )
            .await
    }

    fn keep_unconfirmed(&self, listener: IdKey, history: &History) {
        let (store, history) = (Store::of(&self.env), history.clone());
        // No second try: by then it could overwrite a newer history.
        self.context
            .wait_until(async move { drop(store.put_history(listener, Some(&history)).await) });
    }

    fn cached_answer(&self, key: u64) -> Option<Bytes> {
        origin::recall(key)
    }

    fn cache_answer(&self, key: u64, answer: Bytes) {
        origin::memorise(key, answer);
    }

    fn store_failed(&self) -> bool {
        self.supplier.store_failed.get()
    }

    #[cfg(target_arch = "wasm32")]
    fn memory_bytes(&self) -> Option<usize> {
        Some(core::arch::wasm32::memory_size::<0>() << 16)
    }
}
