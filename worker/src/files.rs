//! The hot set's files, from KV, for browsers that rank by themselves.

use crate::host::RequestContext;
use crate::store::Store;
use http::header::{CACHE_CONTROL, CONTENT_TYPE};
use songradio_api::{Error, Result};
use songradio_core::Manifest;
use songradio_core::bundle::Chunk;
use worker::ResponseBody;

type FileResponse = http::Response<ResponseBody>;

/// `name` is the path within the bundle.
pub async fn answer(host: &RequestContext, name: &str) -> Result<FileResponse> {
    if name == Manifest::FILE {
        let manifest = host
            .loader
            .compute(None, |catalog, _| Ok(catalog.manifest().clone()))
            .await?;
        let json = serde_json::to_vec(&manifest).map_err(Error::unavailable)?;
        return file(ResponseBody::Body(json), "application/json", "no-cache");
    }

    let missing = || Error::not_found("there is no such file");
    let hash = Chunk::hash_in(name).ok_or_else(missing)?;
    let stream = Store::of(&host.env).chunk_stream(hash).await?;
    let body = ResponseBody::Stream(stream.ok_or_else(missing)?);
    file(
        body,
        "application/octet-stream",
        "public, max-age=31536000, immutable",
    )
}

fn file(body: ResponseBody, content_type: &str, cache_control: &str) -> Result<FileResponse> {
    http::Response::builder()
        .header(CONTENT_TYPE, content_type)
        .header(CACHE_CONTROL, cache_control)
        .body(body)
        .map_err(Error::unavailable)
}
