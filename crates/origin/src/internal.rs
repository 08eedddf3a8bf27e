//! The routes that only the Worker may call.

use crate::host::{now, stored};
use crate::server::Origin;
use axum::http::{Method, Request, Response};
use songradio_api::{Error, Event, Result};
use songradio_core::record::Record;
use songradio_core::{Ask, Bytes, IdKey};

pub fn answer(origin: &Origin, request: &Request<Bytes>) -> Result<Response<Bytes>> {
    if !origin.config.admits_internal(request.headers()) {
        return Err(Error::unauthorized("this route needs SONGRADIO_ORIGIN_SECRET, set on both sides"));
    }
    let key = |hex| u64::from_str_radix(hex, 16).map(IdKey).map_err(Error::invalid);
    let body = match (request.method(), &request.uri().path().split('/').skip(2).collect::<Vec<_>>()[..]) {
        (&Method::POST, ["candidates"]) => origin.answer(&Ask::from_bytes(request.body()).map_err(Error::invalid)?)?,
        (&Method::POST, ["listeners", listener]) => {
            let events: Vec<Event> = serde_json::from_slice(request.body()).map_err(Error::invalid)?;
            stored(origin.database.add_events(key(listener)?, &events)).map(|()| songradio_api::DONE.into())?
        }
        (&Method::DELETE, ["listeners", listener]) => {
            stored(origin.database.erase(key(listener)?, now())).map(|()| songradio_api::DONE.into())?
        }
        _ => return Err(Error::not_found("there is no such route")),
    };
    Ok(Response::new(body))
}
