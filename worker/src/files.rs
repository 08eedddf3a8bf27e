//! The hot set's files, from KV, for browsers that rank by themselves.

use crate::host::RequestContext;
use crate::store::Store;
use http::header::{CACHE_CONTROL, CONTENT_TYPE};
use songradio_api::{Error, Result};
use songradio_core::Manifest;
use songradio_core::bundle::Chunk;
use worker::ResponseBody;

pub async fn answer(visit: &RequestContext, name: &str) -> Result<http::Response<ResponseBody>> {
    let missing = || Error::not_found("there is no such file");
    let (body, kind, cache) = if name == Manifest::FILE {
        let manifest = visit
            .supplier
            .compute(None, |catalog, _| Ok(catalog.manifest().clone()))
            .await?;
        (
            ResponseBody::Body(serde_json::to_vec(&manifest).map_err(Error::unavailable)?),
            "application/json",
            "no-cache",
        )
    } else {
        let stream = Store::of(&visit.env)
            .chunk_stream(Chunk::hash_in(name).ok_or_else(missing)?)
            .await?;
        (
            ResponseBody::Stream(stream.ok_or_else(missing)?),
            "application/octet-stream",
            "public, max-age=31536000, immutable",
        )
    };
    http::Response::builder()
        .header(CONTENT_TYPE, kind)
        .header(CACHE_CONTROL, cache)
        .body(body)
        .map_err(Error::unavailable)
}
