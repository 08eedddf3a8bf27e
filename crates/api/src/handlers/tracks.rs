//! Looks tracks up, through the origin where the host does not hold them.

use crate::request::{Limit, QueryParameters};
use crate::request_error::RequestError;
use crate::{Error, Host, Result};
use serde::Serialize;
use songradio_core::bundle::TailFlags;
use songradio_core::record::Record;
use songradio_core::{
    Bytes, Catalog, Degraded, IdKey, Scope, SongKey, TailQuery, TailRequest, TailTracks, Track,
    View,
};
use std::collections::HashMap;

pub const SEARCH_LIMIT: Limit = Limit {
    default: 10,
    max: 50,
};
pub const MAX_SEARCH_BYTES: usize = 512;

#[derive(Serialize, schemars::JsonSchema)]
pub struct Found {
    tracks: Vec<Track>,
    /// Nothing matched every word, and these come nearest.
    near: bool,
    degraded: Vec<Degraded>,
}

/// `/api/search`. If the origin fails, the tracks that the host holds are searched.
pub async fn search(host: &impl Host, query: &QueryParameters) -> Result<Found> {
    let text = query.get("q").ok_or(RequestError::NoSearchText)?;
    let limit = query.limit(SEARCH_LIMIT)?;
    if text.len() > MAX_SEARCH_BYTES {
        let max_bytes = MAX_SEARCH_BYTES;
        return Err(RequestError::SearchTextTooLong { max_bytes }.into());
    }

    if host.scope().await? != Scope::Whole {
        let search = TailQuery::Search {
            text: text.to_owned(),
            limit: limit as u32,
        };
        if let Ok(found) = find_at_origin(host, search).await {
            return Ok(found);
        }
    }

    let scope = host.wait_for_hot_set().await?;
    host.compute(|catalog, _| search_locally(catalog, scope, text, limit))
        .await
}

/// `/api/tracks/{id}`.
pub async fn by_id(host: &impl Host, id: &str) -> Result<Track> {
    let key = IdKey::new(id);
    let scope = host.wait_for_hot_set().await?;
    let mut track = host
        .compute(|catalog, _| look_up_locally(catalog, scope, key))
        .await?;
    if track.is_none() && scope != Scope::Whole {
        track = look_up_at_origin(host, key).await?;
    }
    track.ok_or_else(|| Error::not_found("there is no track with this id"))
}

/// `/api/candidates`: passes on the [`TailRequest`] of a browser that ranks by itself.
pub async fn candidates(host: &impl Host, body: &[u8]) -> Result<Bytes> {
    let request = TailRequest::from_bytes(body).map_err(Error::invalid)?;
    host.query_origin(&request).await
}

/// The songs of those tracks that the host holds, or that its origin gives in time.
pub(super) async fn songs_of(host: &impl Host, tracks: &[IdKey]) -> HashMap<IdKey, SongKey> {
    let mut songs = HashMap::new();
    if tracks.is_empty() {
        return songs;
    }
    let Ok(scope) = host.scope().await else {
        return songs;
    };
    let add = |songs: &mut HashMap<_, _>, view: View, tracks: &[IdKey]| {
        for &track in tracks {
            songs.extend(view.song_of(track)?.map(|song| (track, song)));
        }
        Ok(())
    };
    let held = host.compute(|catalog, _| add(&mut songs, scope.view(catalog), tracks));
    held.await.ok();

    let mut others = tracks.to_vec();
    others.retain(|track| scope != Scope::Whole && !songs.contains_key(track));
    for tracks in others.chunks(TailRequest::MAX_TRACKS) {
        let Ok(answer) = ask_origin(host, TailQuery::Tracks(tracks.to_vec())).await else {
            break;
        };
        let answered = host.compute(|catalog, _| {
            let tail = TailTracks::decode(&catalog.hot(), &answer)?;
            add(&mut songs, catalog.empty().with([&tail]), tracks)
        });
        answered.await.ok();
    }
    songs
}

fn search_locally(
    catalog: &Catalog,
    scope: Scope,
    text: &str,
    limit: usize,
) -> songradio_core::Result<Found> {
    let view = scope.view(catalog);
    let matches = view.find(text, limit)?;
    let mut degraded = Vec::new();
    if scope == Scope::HotSet {
        degraded.push(Degraded::NoOrigin);
    }
    Ok(Found {
        tracks: view.tracks(matches.iter().map(|found| found.row_ref))?,
        near: matches.iter().any(|found| found.near),
        degraded,
    })
}

fn look_up_locally(
    catalog: &Catalog,
    scope: Scope,
    key: IdKey,
) -> songradio_core::Result<Option<Track>> {
    let view = scope.view(catalog);
    let row_ref = view.locate(key)?;
    row_ref.map(|row_ref| view.track(row_ref)).transpose()
}

/// An answer that lacks a shard is a failure too, since that shard may hold the track.
async fn look_up_at_origin(host: &impl Host, key: IdKey) -> Result<Option<Track>> {
    match find_at_origin(host, TailQuery::Tracks(vec![key])).await {
        Ok(mut found) if found.degraded.is_empty() => Ok(found.tracks.pop()),
        _ => Err(Error::unavailable(
            "the track is not in the hot set, and the origin that holds it does not answer",
        )),
    }
}

async fn find_at_origin(host: &impl Host, query: TailQuery) -> Result<Found> {
    let answer = ask_origin(host, query).await?;
    host.compute(|catalog, _| decode_answer(catalog, &answer))
        .await
}

async fn ask_origin(host: &impl Host, query: TailQuery) -> Result<Bytes> {
    let bundle = host
        .compute(|catalog, _| Ok(catalog.hot().bundle_id()))
        .await?;
    let request = TailRequest {
        bundle,
        include_hot: true,
        query,
    };
    host.query_origin(&request).await
}

fn decode_answer(catalog: &Catalog, answer: &[u8]) -> songradio_core::Result<Found> {
    let tail = TailTracks::decode(&catalog.hot(), answer)?;
    let mut degraded = Vec::new();
    if tail.is(TailFlags::PARTIAL) {
        degraded.push(Degraded::PartialCatalog);
    }
    Ok(Found {
        tracks: tail.tracks()?,
        near: tail.is(TailFlags::NEAR),
        degraded,
    })
}
