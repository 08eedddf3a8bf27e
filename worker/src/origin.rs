//! Calls to the origin, behind a circuit breaker, and the answers that it gave lately.

use crate::host::variable;
use crate::store::{patience_for, receive};
use crate::waiting::{now_ms, within};
use futures_util::StreamExt;
use songradio_api::{Error, Result};
use songradio_core::Bytes;
use songradio_core::bundle::Chunk;
use std::cell::RefCell;
use std::collections::VecDeque;
use worker::js_sys::Uint8Array;
use worker::{AbortController, Env, Fetch, Method, Request, RequestInit, Response};

const DEFAULT_TIMEOUT_MS: u64 = 1500;
const MEDIA_TIMEOUT_MS: u64 = 30_000;
const MAX_REPLY_BYTES: usize = 8 << 20;
/// After this many failures in a row, only one call in each pause is let through.
const FAILURES: u32 = 3;
const PAUSE_MS: u64 = 5000;
const REMEMBERED: usize = 100;
const REMEMBERED_BYTES: usize = 12 << 20;

#[derive(Default)]
struct Memory {
    failures: u32,
    closed_until: u64,
    /// The most recently used last.
    answers: VecDeque<(u64, Bytes)>,
}

thread_local! {
    static MEMORY: RefCell<Memory> = RefCell::default();
}

pub fn recall(key: u64) -> Option<Bytes> {
    let answer = MEMORY.with_borrow(|memory| {
        memory
            .answers
            .iter()
            .find(|answer| answer.0 == key)
            .map(|answer| answer.1.clone())
    });
    answer.inspect(|answer| memorise(key, answer.clone()))
}

pub fn memorise(key: u64, answer: Bytes) {
    MEMORY.with_borrow_mut(|Memory { answers, .. }| {
        answers.retain(|known| known.0 != key);
        answers.push_back((key, answer));
        while answers.len() > REMEMBERED
            || answers.iter().map(|answer| answer.1.len()).sum::<usize>() > REMEMBERED_BYTES
        {
            answers.pop_front();
        }
    });
}

pub async fn body_of(mut response: Response) -> Result<Bytes> {
    let declared = response
        .headers()
        .get("content-length")
        .ok()
        .flatten()
        .and_then(|length| length.parse::<usize>().ok());
    let (mut body, mut pieces) = (
        Vec::with_capacity(declared.unwrap_or(0).min(MAX_REPLY_BYTES)),
        response.stream().map_err(Error::unavailable)?,
    );
    while let Some(piece) = pieces.next().await {
        body.extend(piece.map_err(Error::unavailable)?);
        if body.len() > MAX_REPLY_BYTES {
            return Err(Error::unavailable("the reply is too long"));
        }
    }
    Ok(body.into())
}

pub struct Origin {
    url: String,
    secret: String,
    timeout_ms: u64,
}

impl Origin {
    pub fn of(env: &Env) -> Result<Self> {
        let origin =
            variable(env, "SONGRADIO_ORIGIN_URL").zip(variable(env, "SONGRADIO_ORIGIN_SECRET"));
        let (url, secret) = origin.ok_or_else(|| {
            Error::new(
                503,
                "no_origin",
                "this needs an origin: set SONGRADIO_ORIGIN_URL and SONGRADIO_ORIGIN_SECRET",
            )
        })?;
        let timeout_ms = variable(env, "SONGRADIO_ORIGIN_TIMEOUT_MS")
            .and_then(|ms| ms.parse().ok())
            .unwrap_or(DEFAULT_TIMEOUT_MS);
        Ok(Self {
            url: url.trim_end_matches('/').to_owned(),
            secret,
            timeout_ms,
        })
    }

    /// `read` takes a reply of status 200 apart. If it cannot, the origin has failed as much as if it were silent.
    pub async fn call<T>(
        &self,
        method: Method,
        path: &str,
        body: Option<&[u8]>,
        read: impl AsyncFnOnce(Response) -> Result<T>,
    ) -> Result<T> {
        self.call_within(self.timeout_ms, method, path, body, read)
            .await
    }

    async fn call_within<T>(
        &self,
        ms: u64,
        method: Method,
        path: &str,
        body: Option<&[u8]>,
        read: impl AsyncFnOnce(Response) -> Result<T>,
    ) -> Result<T> {
        let silent = || Error::unavailable("the origin does not answer");
        let paused = MEMORY.with_borrow_mut(|memory| {
            let paused = memory.failures >= FAILURES && now_ms() < memory.closed_until;
            memory.closed_until = if paused {
                memory.closed_until
            } else {
                now_ms() + ms + PAUSE_MS
            };
            paused
        });
        if paused {
            return Err(silent());
        }
        let abort = AbortController::default();
        let exchange = async {
            let mut init = RequestInit::new();
            init.with_method(method)
                .with_body(body.map(|body| Uint8Array::from(body).into()));
            init.headers
                .set("authorization", &format!("Bearer {}", self.secret))
                .map_err(Error::unavailable)?;
            let request = Request::new_with_init(&format!("{}{path}", self.url), &init)
                .map_err(Error::unavailable)?;
            let response = Fetch::Request(request)
                .send_with_signal(&abort.signal())
                .await
                .map_err(Error::unavailable)?;
            match response.status_code() {
                200 => read(response).await,
                // One caller's bad request must not close the way for the others.
                status @ (400 | 409 | 413) => Err(Error::new(
                    status,
                    "invalid_request",
                    "the origin refused the request, or holds another bundle",
                )),
                status => Err(Error::unavailable(format!("it answered {status}"))),
            }
        };
        let outcome = within(ms, exchange)
            .await
            .unwrap_or_else(|| Err(Error::unavailable("it is too slow")));
        let failure = outcome.as_ref().err().filter(|error| error.status >= 500);
        MEMORY.with_borrow_mut(|memory| {
            memory.failures = if failure.is_some() {
                memory.failures.saturating_add(1)
            } else {
                0
            }
        });
        let Some(failure) = failure else {
            return outcome;
        };
        abort.abort();
        worker::console_warn!("the origin failed: {}", failure.message);
        Err(silent())
    }

    /// Stores something at the origin.
    pub async fn store(&self, method: Method, path: &str, body: Option<&[u8]>) -> Result<()> {
        let confirmed = async |response| match body_of(response).await? == songradio_api::DONE {
            true => Ok(()),
            false => Err(Error::unavailable("it did not confirm")),
        };
        self.call(method, path, body, confirmed).await
    }

    /// Streams a public file through. It is slow by nature, so it neither meets nor trips the breaker.
    pub async fn media(&self, path: &str, range: Option<&http::HeaderValue>) -> Result<Response> {
        let init = RequestInit::new();
        if let Some(range) = range.and_then(|range| range.to_str().ok()) {
            init.headers.set("range", range).map_err(Error::invalid)?;
        }
        let request = Request::new_with_init(&format!("{}{path}", self.url), &init)
            .map_err(Error::invalid)?;
        let response = within(MEDIA_TIMEOUT_MS, Fetch::Request(request).send()).await;
        response
            .and_then(|response| response.ok())
            .ok_or_else(|| Error::unavailable("the origin does not answer"))
    }

    pub async fn chunk(&self, chunk: Chunk) -> Result<Bytes> {
        let path = format!("/bundle/{}", chunk.path());
        self.call_within(
            patience_for(chunk),
            Method::Get,
            &path,
            None,
            async |response| receive(response, chunk).await,
        )
        .await
    }
}
