//! Looking tracks up, through the origin where the host does not hold them.

use crate::{Error, Host, Result, Scope};
use serde::Serialize;
use songradio_core::bundle::TailFlags;
use songradio_core::record::Record;
use songradio_core::{Bytes, Degraded, IdKey, TailQuery, TailRequest, TailTracks, Track};

pub const MAX_RESULTS: usize = 50;
pub const MAX_QUERY_BYTES: usize = 512;

#[derive(Serialize, schemars::JsonSchema)]
pub struct Found {
    pub tracks: Vec<Track>,
    /// Nothing matched every word, and these come nearest.
    pub near: bool,
    pub degraded: Vec<Degraded>,
}

async fn from_origin(host: &impl Host, query: TailQuery) -> Option<Found> {
    let bundle = host
        .compute(|catalog, _| Ok(catalog.hot().bundle_id()))
        .await
        .ok()?;
    let answer = host
        .query_origin(&TailRequest {
            bundle,
            include_hot: true,
            query,
        })
        .await
        .ok()?;
    host.compute(|catalog, _| {
        let guest = TailTracks::decode(&catalog.hot(), &answer)?;
        let degraded = Vec::from_iter(
            guest
                .is(TailFlags::PARTIAL)
                .then_some(Degraded::PartialCatalog),
        );
        Ok(Found {
            tracks: guest.tracks()?,
            near: guest.is(TailFlags::NEAR),
            degraded,
        })
    })
    .await
    .ok()
}

pub async fn search(host: &impl Host, text: &str, limit: usize) -> Result<Found> {
    if text.len() > MAX_QUERY_BYTES {
        return Err(Error::invalid("q is over 512 bytes"));
    }
    if host.scope(false).await? != Scope::Whole
        && let Some(found) = from_origin(
            host,
            TailQuery::Search {
                text: text.to_owned(),
                limit: limit as u32,
            },
        )
        .await
    {
        return Ok(found);
    }
    let scope = host.scope(true).await?;
    host.compute(|catalog, _| {
        let view = scope.view(catalog);
        let matches = view.find(text, limit)?;
        let (tracks, near) = (
            view.tracks(matches.iter().map(|found| found.row_ref))?,
            matches.iter().any(|found| found.near),
        );
        Ok(Found {
            tracks,
            near,
            degraded: (scope == Scope::HotSet)
                .then_some(Degraded::NoOrigin)
                .into_iter()
                .collect(),
        })
    })
    .await
}

pub async fn track(host: &impl Host, id: &str) -> Result<Track> {
    let (key, scope) = (IdKey::new(id), host.scope(true).await?);
    let held = host.compute(|catalog, _| {
        let view = scope.view(catalog);
        view.locate(key)?
            .map(|row_ref| view.track(row_ref))
            .transpose()
    });
    let found = match held.await? {
        None if scope != Scope::Whole => {
            let gone = || {
                Error::unavailable(
                    "the track is not in the hot set, and the origin that holds it does not answer",
                )
            };
            let found = from_origin(host, TailQuery::Tracks(vec![key])).await;
            found
                .filter(|found| found.degraded.is_empty())
                .ok_or_else(gone)?
                .tracks
                .pop()
        }
        held => held,
    };
    found.ok_or_else(|| Error::not_found("there is no track with this id"))
}

/// Long-tail candidates for a browser that ranks by itself.
pub async fn candidates(host: &impl Host, body: &[u8]) -> Result<Bytes> {
    host.query_origin(&TailRequest::from_bytes(body).map_err(Error::invalid)?)
        .await
}
