//! The routes that only the Worker and other origins may call.

use crate::host::{now, stored, with_searcher};
use crate::server::Origin;
use crate::shards::Errand;
use axum::http::{Method, Request, Response};
use songradio_api::{Error, Event, Result};
use songradio_core::record::Record;
use songradio_core::{Bytes, Context, Feedback, IdKey, Session, TailQuery, TailRequest};

const NEAREST: usize = 500;

pub fn answer(origin: &Origin, request: &Request<Bytes>) -> Result<Response<Bytes>> {
    if !origin.config.admits_internal(request.headers()) {
        return Err(Error::unauthorized(
            "this route needs SONGRADIO_ORIGIN_SECRET, set on both sides",
        ));
    }
    let key = |hex| {
        u64::from_str_radix(hex, 16)
            .map(IdKey)
            .map_err(Error::invalid)
    };
    let ask = || TailRequest::from_bytes(request.body()).map_err(Error::invalid);
    let body = match (
        request.method(),
        &request.uri().path().split('/').skip(2).collect::<Vec<_>>()[..],
    ) {
        (&Method::POST, ["candidates"]) => origin.answer(&ask()?)?,
        (&Method::POST, ["shards", shard, errand]) => of_shard(origin, shard, errand, &ask()?)?,
        (&Method::POST, ["nearest"]) => nearest(
            origin,
            str::from_utf8(request.body()).map_err(Error::invalid)?,
        )?,
        (&Method::POST, ["listeners", listener]) => {
            let events: Vec<Event> =
                serde_json::from_slice(request.body()).map_err(Error::invalid)?;
            stored(origin.database.add_events(key(listener)?, &events))
                .map(|()| songradio_api::DONE.into())?
        }
        (&Method::DELETE, ["listeners", listener]) => {
            stored(origin.database.erase(key(listener)?, now()))
                .map(|()| songradio_api::DONE.into())?
        }
        _ => return Err(Error::not_found("there is no such route")),
    };
    Ok(Response::new(body))
}

fn of_shard(origin: &Origin, shard: &str, errand: &str, ask: &TailRequest) -> Result<Bytes> {
    let bundle = origin.bundle_of(ask)?;
    let is_here = |shard: &usize| {
        (1..=bundle.catalog.shards()).contains(shard)
            && origin
                .shelf
                .shards
                .as_ref()
                .is_none_or(|shards| shards.owns(*shard))
    };
    let (shard, errand) = (
        shard.parse().ok().filter(is_here),
        Errand::ALL.into_iter().find(|known| known.name() == errand),
    );
    let (shard, errand) = shard
        .zip(errand)
        .ok_or_else(|| Error::not_found("this origin does not serve that shard"))?;
    Ok(errand.run(&bundle.catalog, shard, ask)?.into())
}

/// The candidates by sound that a radio from this track starts from, and the shards searched, to measure their recall.
fn nearest(origin: &Origin, id: &str) -> Result<Bytes> {
    let bundle = origin.shelf.current();
    let request = songradio_core::Request {
        track_id: Some(id.into()),
        ..Default::default()
    };
    let session = Session::start(&bundle.catalog.hot(), request, 0)?.into();
    let query = TailQuery::Candidates {
        session,
        feedback: Feedback::default(),
        taste: None,
        history: None,
    };
    let ask = TailRequest {
        bundle: bundle.catalog.hot().bundle_id(),
        include_hot: true,
        query,
    };
    origin.reaching(&bundle, &ask, |view, searched| {
        let row_refs = match ask.steered(view, 0)? {
            Some((session, _)) => with_searcher(|searcher| session.shortlist(view, &Context::default(), searcher))?,
            None => Vec::new(),
        };
        let ids = row_refs.iter().take(NEAREST).map(|&row_ref| view.part(row_ref).track_id(row_ref.row()));
        Ok(serde_json::json!({ "ids": ids.collect::<songradio_core::Result<Vec<_>>>()?, "shards": searched })
            .to_string()
            .into())
    })
}
