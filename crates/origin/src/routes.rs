//! Sends each request to the API, the internal routes, the metrics or the files, and logs it.

use crate::host::{RequestContext, now, now_ms};
use crate::server::{Origin, PATIENCE};
use crate::{files, internal};
use axum::body::Body;
use axum::extract::{ConnectInfo, State};
use axum::http::{HeaderValue, Method, Request, Response, header};
use songradio_api::{Error, MAX_BODY_BYTES, Route, refusal, with_cors};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Instant;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

/// Logs and metrics hold a route's pattern, and never a listener, a track or a query.
pub async fn observe(
    State(origin): State<Arc<Origin>>,
    ConnectInfo(client): ConnectInfo<SocketAddr>,
    request: Request<Body>,
) -> Response<Body> {
    let (began, method, path) = (
        Instant::now(),
        request.method().clone(),
        request.uri().path(),
    );
    let groups = [
        "/api/",
        "/v1/",
        "/internal/",
        "/bundle/",
        "/media/",
        "/metrics",
    ];
    let route = Route::of(path).map_or_else(
        || {
            groups
                .into_iter()
                .find(|group| path.starts_with(group))
                .unwrap_or("/")
        },
        |route| route.1,
    );
    let response = answer(&origin, route, client, request).await;
    let status = response.status().as_u16();
    origin.metrics.request(route, status, began.elapsed());
    if origin.options.log_requests {
        tracing::info!(%method, route, status, ms = began.elapsed().as_micros() as f64 / 1000.0, "request");
    }
    response
}

async fn answer(
    origin: &Arc<Origin>,
    route: &'static str,
    client: SocketAddr,
    request: Request<Body>,
) -> Response<Body> {
    let (arrived_ms, headers) = (now_ms(), request.headers().clone());
    let refuse = |error| with_cors(&origin.config, &headers, refusal(error)).map(Body::from);
    match route {
        "/" | "/bundle/" | "/media/" | "/metrics"
            if !matches!(*request.method(), Method::GET | Method::HEAD) =>
        {
            return refuse(Error::not_found("there is no such route"));
        }
        "/" | "/bundle/" | "/media/" => {
            return with_cors(
                &origin.config,
                &headers,
                files::answer(origin, request).await,
            );
        }
        "/metrics"
            if origin.options.address.ip().is_loopback()
                || origin.config.admits_internal(&headers) =>
        {
            let mut response = Response::new(
                origin
                    .metrics
                    .text(origin.shelf.current().catalog.manifest(), now())
                    .into(),
            );
            let kind = HeaderValue::from_static(
                "application/openmetrics-text; version=1.0.0; charset=utf-8",
            );
            response.headers_mut().insert(header::CONTENT_TYPE, kind);
            return response;
        }
        "/metrics" => {
            return refuse(Error::unauthorized(
                "beyond loopback, metrics need SONGRADIO_ORIGIN_SECRET as a bearer token",
            ));
        }
        _ if songradio_api::declares_too_much(&headers) => return refuse(Error::too_large()),
        _ => {}
    }
    let (parts, body) = request.into_parts();
    let request = match timeout(PATIENCE, axum::body::to_bytes(body, MAX_BODY_BYTES)).await {
        Ok(Ok(body)) => Request::from_parts(parts, body),
        Ok(Err(_)) => return refuse(Error::too_large()),
        Err(_) => {
            return refuse(Error::new(
                408,
                "timeout",
                "the body did not arrive within 10 seconds",
            ));
        }
    };
    let _turn = origin.turns[usize::from(request.uri().path().starts_with("/internal/shards/"))]
        .acquire()
        .await;
    let own = origin.clone();
    let work = move || match route {
        "/internal/" => internal::answer(&own, &request).unwrap_or_else(refusal),
        _ => {
            let visit = RequestContext {
                origin: &own,
                bundle: own.shelf.current(),
                arrived_ms,
            };
            pollster::block_on(songradio_api::handle(
                &visit,
                &request,
                &client.ip().to_canonical().to_string(),
            ))
        }
    };
    spawn_blocking(work).await.map_or_else(
        |_| refuse(Error::new(500, "internal", "the request failed")),
        |response| response.map(Body::from),
    )
}
