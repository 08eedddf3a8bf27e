//! Looking tracks up, through the origin where the host does not hold them.

use crate::radio::view;
use crate::{Error, Host, Reach, Result};
use serde::Serialize;
use songradio_core::bundle::Marks;
use songradio_core::record::Record;
use songradio_core::{Ask, Bytes, Degraded, Guest, IdKey, Track, Want};

pub const MAX_RESULTS: usize = 50;
pub const MAX_QUERY_BYTES: usize = 512;

#[derive(Serialize, schemars::JsonSchema)]
pub struct Found {
    pub tracks: Vec<Track>,
    /// Nothing matched every word, and these come nearest.
    pub near: bool,
    pub degraded: Vec<Degraded>,
}

async fn from_origin(host: &impl Host, want: Want) -> Option<Found> {
    let bundle = host.compute(|catalog, _| Ok(catalog.hot().bundle_id())).await.ok()?;
    let answer = host.ask_origin(&Ask { bundle, hot_too: true, want }).await.ok()?;
    host.compute(|catalog, _| {
        let guest = Guest::decode(&catalog.hot(), &answer)?;
        let degraded = Vec::from_iter(guest.is(Marks::PARTIAL).then_some(Degraded::PartialCatalog));
        Ok(Found { tracks: guest.tracks()?, near: guest.is(Marks::NEAR), degraded })
    })
    .await
    .ok()
}

pub async fn search(host: &impl Host, text: &str, limit: usize) -> Result<Found> {
    if text.len() > MAX_QUERY_BYTES {
        return Err(Error::invalid("q is over 512 bytes"));
    }
    if host.reach(false).await? != Reach::Whole
        && let Some(found) = from_origin(host, Want::Search { text: text.to_owned(), limit: limit as u32 }).await
    {
        return Ok(found);
    }
    let reach = host.reach(true).await?;
    host.compute(|catalog, _| {
        let view = view(catalog, reach, &[]);
        let matches = view.find(text, limit)?;
        let (tracks, near) =
            (view.tracks(matches.iter().map(|found| found.spot))?, matches.iter().any(|found| found.near));
        Ok(Found { tracks, near, degraded: (reach == Reach::Hot).then_some(Degraded::NoOrigin).into_iter().collect() })
    })
    .await
}

pub async fn track(host: &impl Host, id: &str) -> Result<Track> {
    let (key, reach) = (IdKey::new(id), host.reach(true).await?);
    let held = host.compute(|catalog, _| {
        let view = view(catalog, reach, &[]);
        view.locate(key)?.map(|spot| view.track(spot)).transpose()
    });
    let found = match held.await? {
        None if reach != Reach::Whole => {
            let gone =
                || Error::unavailable("the track is not in the hot set, and the origin that holds it does not answer");
            let found = from_origin(host, Want::Tracks(vec![key])).await;
            found.filter(|found| found.degraded.is_empty()).ok_or_else(gone)?.tracks.pop()
        }
        held => held,
    };
    found.ok_or_else(|| Error::not_found("there is no track with this id"))
}

/// Long-tail candidates for a browser that ranks by itself.
pub async fn candidates(host: &impl Host, body: &[u8]) -> Result<Bytes> {
    host.ask_origin(&Ask::from_bytes(body).map_err(Error::invalid)?).await
}
