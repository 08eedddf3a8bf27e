//! The API at the edge: the hot set in this isolate's memory, listeners in KV, and the origin for the long tail.

mod files;
mod host;
mod ledger_object;
mod origin;
mod shelf;
mod store;
mod waiting;

use futures_util::StreamExt;
use host::RequestContext;
use origin::Origin;
use songradio_api::{Config, Error, MAX_BODY_BYTES, refusal, with_cors};
use songradio_core::Bytes;
use worker::{Context, Env, Request, Response, event};

#[event(fetch)]
async fn fetch(mut request: Request, env: Env, context: Context) -> worker::Result<Response> {
    let config = match Config::read(|name| host::variable(&env, name)) {
        Ok(config) => config,
        Err(cause) => return respond(refusal(Error::new(503, "not_configured", cause))),
    };
    let Ok(mut asked) = head_of(&request) else {
        return respond(refusal(Error::invalid(
            "the request's address cannot be read",
        )));
    };
    let visit = RequestContext::new(env, context, config);
    let refuse =
        |error, asked: &http::Request<_>| with_cors(&visit.config, asked.headers(), refusal(error));
    if let Some(name) = asked
        .uri()
        .path()
        .strip_prefix("/bundle/")
        .filter(|_| asked.method() == http::Method::GET)
    {
        return match files::answer(&visit, name).await {
            Ok(response) => {
                let (parts, body) =
                    with_cors(&visit.config, asked.headers(), response).into_parts();
                Ok(Response::builder()
                    .with_headers((&parts.headers).into())
                    .body(body))
            }
            Err(error) => respond(refuse(error, &asked)),
        };
    }
    if asked.uri().path().starts_with("/media/") && asked.method() == http::Method::GET {
        let passed = async {
            Origin::of(&visit.env)?
                .media(asked.uri().path(), asked.headers().get("range"))
                .await
        };
        return passed.await.or_else(|error| respond(refuse(error, &asked)));
    }
    if songradio_api::declares_too_much(asked.headers()) {
        return respond(refuse(Error::too_large(), &asked));
    }
    let (mut body, mut pieces) = (Vec::new(), request.stream().ok());
    while let Some(pieces) = &mut pieces
        && let Some(piece) = pieces.next().await
    {
        body.extend(piece?);
        if body.len() > MAX_BODY_BYTES {
            return respond(refuse(Error::too_large(), &asked));
        }
    }
    *asked.body_mut() = body.into();
    let client = request
        .headers()
        .get("cf-connecting-ip")?
        .unwrap_or_default();
    respond(songradio_api::handle(&visit, &asked, &client).await)
}

fn head_of(request: &Request) -> Result<http::Request<Bytes>, http::Error> {
    let head = http::Request::builder()
        .method(request.inner().method().as_str())
        .uri(request.inner().url());
    let mut head = head.body(Bytes::new())?;
    for (name, value) in request.headers().entries() {
        if let (Ok(name), Ok(value)) = (name.parse::<http::HeaderName>(), value.parse()) {
            head.headers_mut().append(name, value);
        }
    }
    Ok(head)
}

fn respond(response: http::Response<Bytes>) -> worker::Result<Response> {
    let (parts, body) = response.into_parts();
    let builder = Response::builder()
        .with_status(parts.status.as_u16())
        .with_headers((&parts.headers).into());
    Ok(if parts.status == 204 {
        builder.empty()
    } else {
        builder.fixed(body.into())
    })
}
