//! From an HTTP request to its handler, and back.

use crate::access::Caller;
use crate::error::ErrorReply;
use crate::{
    Config, Error, Health, Host, Result, events, listener, openapi, radio, spotify, tracks,
};
use http::header::{self, HeaderMap, HeaderValue};
use http::{Method, Request, Response, StatusCode};
use serde::{Serialize, de::DeserializeOwned};
use songradio_core::Bytes;

/// A host refuses a longer body with [`Error::too_large`], without reading on.
pub const MAX_BODY_BYTES: usize = 256 * 1024;
const JSON: &str = "application/json";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Route {
    Start,
    Next,
    Events,
    Search,
    Track,
    Listener,
    Candidates,
    Health,
    Recommendations,
    GenreSeeds,
    OpenApi,
}

impl Route {
    /// Each route, its path and its methods.
    pub(crate) const ALL: [(Self, &str, &str); 11] = [
        (Self::Start, "/api/radio/start", "POST"),
        (Self::Next, "/api/radio/next", "POST"),
        (Self::Events, "/api/events", "POST"),
        (Self::Search, "/api/search", "GET"),
        (Self::Track, "/api/tracks/{id}", "GET"),
        (Self::Listener, "/api/listener", "GET, POST, DELETE"),
        (Self::Candidates, "/api/candidates", "POST"),
        (Self::Health, "/api/health", "GET"),
        (Self::Recommendations, "/v1/recommendations", "GET"),
        (
            Self::GenreSeeds,
            "/v1/recommendations/available-genre-seeds",
            "GET",
        ),
        (Self::OpenApi, "/openapi.json", "GET"),
    ];

    pub fn of(path: &str) -> Option<(Self, &'static str, &'static str)> {
        let pattern = if path.starts_with("/api/tracks/") {
            "/api/tracks/{id}"
        } else {
            path.strip_suffix('/').unwrap_or(path)
        };
        Self::ALL.into_iter().find(|route| route.1 == pattern)
    }
}

pub(crate) struct Query(pub Vec<(String, String)>);

impl Query {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0
            .iter()
            .find(|pair| pair.0 == name)
            .map(|pair| pair.1.as_str())
    }

    pub fn count(&self, name: &str, default: usize, most: usize) -> Result<usize> {
        let count = self
            .get(name)
            .map_or(Some(default), |count| count.parse().ok());
        count
            .filter(|count| (1..=most).contains(count))
            .ok_or_else(|| Error::invalid(format!("{name} must be from 1 to {most}")))
    }
}

/// Whether a request says that its body is too long.
pub fn declares_too_much(headers: &HeaderMap) -> bool {
    let length = headers
        .get(header::CONTENT_LENGTH)
        .and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    length.is_some_and(|length| length > MAX_BODY_BYTES as u64)
}

/// Whether a host name or an address, with or without a port, is this machine.
fn is_loopback(authority: &str) -> bool {
    let authority = authority.parse::<http::uri::Authority>();
    let host = authority
        .as_ref()
        .map_or("", |authority| authority.host())
        .trim_matches(['[', ']']);
    host == "localhost"
        || host
            .parse::<std::net::IpAddr>()
            .is_ok_and(|address| address.is_loopback())
}

/// The demo mode holds only for requests that are addressed to this machine, come from it, and are not sent by
/// another site's page.
fn is_open(config: &Config, headers: &HeaderMap, client: &str) -> bool {
    let text = |name| {
        headers
            .get(name)
            .map(|value: &HeaderValue| value.to_str().unwrap_or(""))
    };
    let own_page = text(header::ORIGIN).is_none_or(|origin| {
        origin
            .split_once("://")
            .is_some_and(|(_, site)| is_loopback(site))
    });
    let local_client = client
        .parse::<std::net::IpAddr>()
        .is_ok_and(|address| address.is_loopback());
    config.open && local_client && text(header::HOST).is_some_and(is_loopback) && own_page
}

/// Answers a request from the address `client`.
pub async fn handle(host: &impl Host, request: &Request<Bytes>, client: &str) -> Response<Bytes> {
    let mut response = answer(host, request, client).await.unwrap_or_else(refusal);
    if let (StatusCode::METHOD_NOT_ALLOWED, Some((_, _, methods))) =
        (response.status(), Route::of(request.uri().path()))
    {
        response
            .headers_mut()
            .insert(header::ALLOW, HeaderValue::from_static(methods));
    }
    with_cors(host.config(), request.headers(), response)
}

async fn answer(
    host: &impl Host,
    request: &Request<Bytes>,
    client: &str,
) -> Result<Response<Bytes>> {
    let (path, method, body) = (request.uri().path(), request.method(), request.body());
    let (route, _, methods) =
        Route::of(path).ok_or_else(|| Error::not_found("there is no such route"))?;
    if method == Method::OPTIONS {
        return Ok(reply(204, JSON, Bytes::new()));
    }
    if !methods.split(", ").any(|allowed| allowed == method) {
        return Err(Error::new(
            405,
            "method_not_allowed",
            format!("this route takes {methods}"),
        ));
    }
    let open = is_open(host.config(), request.headers(), client);
    let caller = Caller::identify(host, request.headers(), open).await;
    let counted_as = match &caller {
        Ok(Caller::Verified(listener)) => {
            format!("listener {:x}", songradio_core::IdKey::new(listener).0)
        }
        _ => format!("address {client}"),
    };
    if !open && route != Route::Health && !host.allows(&counted_as).await {
        return Err(Error::new(
            429,
            "rate_limited",
            "too many requests: try again in a minute",
        ));
    }
    let (caller, query) = (
        caller?,
        Query(
            form_urlencoded::parse(request.uri().query().unwrap_or("").as_bytes())
                .into_owned()
                .collect(),
        ),
    );
    let own = || caller.required_listener(query.get("user_id"));
    match route {
        Route::Start => Ok(reply(
            200,
            JSON,
            radio::start(host, &caller, parse(body)?).await?.into(),
        )),
        Route::Next => Ok(reply(
            200,
            JSON,
            radio::next(host, &caller, parse(body)?).await?.into(),
        )),
        Route::Events => json(&events::add(host, &caller, parse(body)?).await?),
        Route::Search => {
            let text = query
                .get("q")
                .ok_or_else(|| Error::invalid("give the text to search for as q"))?;
            json(&tracks::search(host, text, query.count("limit", 10, tracks::MAX_RESULTS)?).await?)
        }
        Route::Track => {
            let id = percent_encoding::percent_decode_str(
                path.strip_prefix("/api/tracks/").unwrap_or(""),
            )
            .decode_utf8_lossy();
            json(&tracks::track(host, &id).await?)
        }
        Route::Listener if method == Method::DELETE => host
            .erase(own()?)
            .await
            .map(|()| reply(204, JSON, Bytes::new())),
        Route::Listener if method == Method::POST => {
            json(&listener::merge(host, own()?, parse(body)?).await?)
        }
        Route::Listener => json(&listener::state(host, own()?).await),
        Route::Candidates => Ok(reply(
            200,
            "application/octet-stream",
            tracks::candidates(host, body).await?,
        )),
        Route::Recommendations => json(
            &spotify::recommendations(host, caller.listener(query.get("user_id"))?, &query).await?,
        ),
        Route::GenreSeeds => json(&spotify::genre_seeds(host).await?),
        Route::OpenApi => json(&openapi::openapi()),
        Route::Health => json(&Health::of(host, open).await?),
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    if !body.trim_ascii_start().starts_with(b"{") {
        return Err(Error::invalid("the body must be a JSON object"));
    }
    let parsed = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(body));
    parsed.map_err(|cause| Error::invalid(cause.to_string().chars().take(600).collect::<String>()))
}

fn json(value: &impl Serialize) -> Result<Response<Bytes>> {
    Ok(reply(
        200,
        JSON,
        serde_json::to_vec(value)
            .map_err(Error::unavailable)?
            .into(),
    ))
}

fn reply(status: u16, kind: &'static str, body: Bytes) -> Response<Bytes> {
    let mut response = Response::new(body);
    *response.status_mut() =
        StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let headers = [
        (header::CONTENT_TYPE, kind),
        (header::CACHE_CONTROL, "no-store"),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    let extra = [
        (401, header::WWW_AUTHENTICATE, "Bearer"),
        (429, header::RETRY_AFTER, "60"),
    ];
    let extra = extra
        .into_iter()
        .filter(|extra| extra.0 == status)
        .map(|(_, name, value)| (name, value));
    response.headers_mut().extend(
        headers
            .into_iter()
            .chain(extra)
            .map(|(name, value)| (name, HeaderValue::from_static(value))),
    );
    response
}

pub fn refusal(error: Error) -> Response<Bytes> {
    reply(
        error.status,
        JSON,
        serde_json::to_vec(&ErrorReply { error })
            .unwrap_or_default()
            .into(),
    )
}

/// Lets the page that sent `request` read the response, if its site is on the allow-list.
pub fn with_cors<B>(
    config: &Config,
    request: &HeaderMap,
    mut response: Response<B>,
) -> Response<B> {
    let headers = response.headers_mut();
    headers.append(header::VARY, HeaderValue::from_static("Origin"));
    let allowed = |origin: &&HeaderValue| {
        config
            .cors_origins
            .iter()
            .any(|allowed| allowed == "*" || *origin == allowed)
    };
    if let Some(origin) = request.get(header::ORIGIN).filter(allowed) {
        headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone());
        headers.insert(
            header::ACCESS_CONTROL_ALLOW_METHODS,
            HeaderValue::from_static("GET, POST, DELETE"),
        );
        headers.insert(
            header::ACCESS_CONTROL_ALLOW_HEADERS,
            HeaderValue::from_static("Authorization, Content-Type"),
        );
        headers.insert(
            header::ACCESS_CONTROL_MAX_AGE,
            HeaderValue::from_static("7200"),
        );
    }
    response
}
