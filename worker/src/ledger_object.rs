//! One Durable Object for each listener.
//! It accepts or refuses their batches, and writes their history behind to KV.

use crate::store::{Store, WRITE_INTERVAL_MS};
use crate::time::{now_ms, within};
use songradio_api::{Commit, CommitOutcome, Error, Ledger};
use songradio_core::IdKey;
use songradio_core::record::Record;
use std::time::Duration;
use worker::js_sys::Uint8Array;
use worker::wasm_bindgen::{self, JsCast};
use worker::{
    DurableObject, Env, Method, Request, RequestInit, Response, Result, State, durable_object,
};

const BINDING: &str = "LEDGERS";
const TIMEOUT_MS: u64 = 3000;
const WRITE_BEHIND: Duration = Duration::from_millis(WRITE_INTERVAL_MS);
const RETRY: Duration = Duration::from_secs(5);
const IDLE: Duration = Duration::from_secs(31 * 86_400);
const LEDGER: &str = "ledger";
/// The listener's key in hexadecimal, there only while KV lags behind.
const UNWRITTEN: &str = "unwritten";

pub fn is_bound(env: &Env) -> bool {
    env.durable_object(BINDING).is_ok()
}

/// `GET` gives the history, `POST` of a [`Commit`] gives a [`CommitOutcome`], and `DELETE` erases.
pub async fn call(
    env: &Env,
    listener: IdKey,
    method: Method,
    body: Option<Vec<u8>>,
) -> songradio_api::Result<Vec<u8>> {
    let name = format!("{:016x}", listener.0);
    let exchange = async {
        let mut init = RequestInit::new();
        init.with_method(method)
            .with_body(body.map(|body| Uint8Array::from(&body[..]).into()));
        let request = Request::new_with_init(&format!("https://ledger/{name}"), &init)?;
        let mut response = env
            .durable_object(BINDING)?
            .get_by_name(&name)?
            .fetch_with_request(request)
            .await?;
        if response.status_code() == 200 {
            response.bytes().await
        } else {
            Err("it refused".into())
        }
    };
    within(TIMEOUT_MS, exchange)
        .await
        .and_then(Result::ok)
        .ok_or_else(|| Error::unavailable("the listener's ledger does not answer"))
}

#[durable_object(alarm)]
pub struct ListenerLedger {
    state: State,
    env: Env,
}

impl ListenerLedger {
    async fn ledger(&self) -> Result<Option<Ledger>> {
        let stored = self
            .state
            .storage()
            .get_multiple(vec![LEDGER])
            .await?
            .get(&LEDGER.into());
        let bytes = stored
            .dyn_into::<Uint8Array>()
            .ok()
            .map(|bytes| bytes.to_vec());
        bytes
            .map(|bytes| Ledger::from_bytes(&bytes).map_err(|error| error.to_string().into()))
            .transpose()
    }

    async fn write_soon(&self, listener: &str) -> Result<()> {
        let storage = self.state.storage();
        if storage.get::<String>(UNWRITTEN).await?.is_none() {
            storage.put(UNWRITTEN, listener).await?;
            storage.set_alarm(WRITE_BEHIND).await?;
        }
        Ok(())
    }
}

impl DurableObject for ListenerLedger {
    fn new(state: State, env: Env) -> Self {
        Self { state, env }
    }

    // Only storage is awaited between reading the ledger and writing it, so no other request comes
    // between.
    async fn fetch(&self, mut request: Request) -> Result<Response> {
        let listener = request.path().trim_start_matches('/').to_owned();
        match request.method() {
            Method::Post => {
                let commit = Commit::from_bytes(&request.bytes().await?)
                    .map_err(|error| error.to_string())?;
                let mut ledger = self.ledger().await?.unwrap_or_default();
                let outcome = ledger.commit(commit, now_ms());
                if matches!(outcome, CommitOutcome::Accepted) {
                    self.state
                        .storage()
                        .put_raw(LEDGER, Uint8Array::from(&ledger.to_bytes()[..]))
                        .await?;
                    self.write_soon(&listener).await?;
                }
                Response::from_bytes(outcome.to_bytes())
            }
            Method::Delete => {
                self.state.storage().delete(LEDGER).await?;
                self.write_soon(&listener).await?;
                Response::from_bytes(Vec::new())
            }
            _ => Response::from_bytes(self.ledger().await?.unwrap_or_default().history.to_bytes()),
        }
    }

    async fn alarm(&self) -> Result<Response> {
        let storage = self.state.storage();
        let Some(listener) = storage.get::<String>(UNWRITTEN).await? else {
            if self
                .ledger()
                .await?
                .is_none_or(|ledger| ledger.may_expire())
            {
                storage.delete_all().await?;
            }
            return Response::empty();
        };
        let history = self.ledger().await?.map(|ledger| ledger.history);
        let key = IdKey(u64::from_str_radix(&listener, 16).unwrap_or(0));
        let store = Store::of(&self.env);
        let written = match &history {
            Some(history) => store.put_history(key, history).await,
            None => store.delete_history(key).await,
        };

        // Other requests ran while KV was awaited.
        let latest = self.ledger().await?.map(|ledger| ledger.history);
        if written.is_err() {
            storage.set_alarm(RETRY).await?;
        } else if latest != history {
            storage.set_alarm(WRITE_BEHIND).await?;
        } else if history.is_none() {
            storage.delete_all().await?;
        } else {
            storage.delete(UNWRITTEN).await?;
            storage.set_alarm(IDLE).await?;
        }
        Response::empty()
    }
}
