//! The parameters and replies of Spotify's retired recommendations endpoint.

use crate::routes::Query;
use crate::{Error, Host, Result, radio};
use serde_json::{Value, json};
use songradio_core::{Degraded, Feature, Filters, RadioTrack, Request};

pub const MAX_LIMIT: usize = 100;
pub const DEFAULT_LIMIT: usize = 20;
/// Spotify gave the size of its pool of candidates. Ours is about this.
const POOL: usize = 500;

/// Clients insist that an id is letters and digits, so a name is written in hexadecimal.
fn id_of(name: &str) -> String {
    name.bytes()
        .fold(String::from("x"), |id, byte| id + &format!("{byte:02x}"))
}

/// The name behind one of our ids. Any other text is taken as a name already.
fn name_of(id: &str) -> String {
    let decode = || {
        let digits = id
            .rsplit(':')
            .next()?
            .strip_prefix('x')
            .filter(|digits| digits.len() >= 2)?;
        let byte = |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
        String::from_utf8(
            (0..digits.len())
                .step_by(2)
                .map(byte)
                .collect::<Option<_>>()?,
        )
        .ok()
    };
    decode().unwrap_or_else(|| id.to_owned())
}

fn object(kind: &str, id: &str, name: &str, mut more: Value) -> Value {
    let common = [
        ("id", json!(id)),
        ("name", json!(name)),
        ("type", json!(kind)),
        ("uri", json!(format!("spotify:{kind}:{id}"))),
    ];
    for (field, value) in common
        .into_iter()
        .chain([("href", Value::Null), ("external_urls", json!({}))])
    {
        more[field] = value;
    }
    more
}

fn track_object(RadioTrack { track, .. }: &RadioTrack) -> Value {
    let artists: Vec<Value> = track
        .artists
        .iter()
        .map(|name| object("artist", &id_of(name), name, json!({})))
        .collect();
    let precision = track
        .release_date
        .as_ref()
        .map(|date| ["year", "month", "day"][date.matches('-').count().min(2)]);
    let images: Vec<Value> = track
        .image_url
        .iter()
        .map(|url| json!({ "url": url, "height": null, "width": null }))
        .collect();
    let album = json!({
        "album_type": "album", "artists": artists[..artists.len().min(1)], "available_markets": [], "images": images,
        "release_date": track.release_date, "release_date_precision": precision, "total_tracks": 0,
    });
    let (name, whole) = (track.album.as_deref().unwrap_or(""), |feature| {
        track.features.get(feature).unwrap_or(0.0) as u32
    });
    let fields = json!({
        "album": object("album", &id_of(name), name, album), "artists": artists, "available_markets": [], "disc_number": 1,
        "duration_ms": whole(Feature::DurationMs), "explicit": track.explicit == Some(true), "external_ids": {},
        "is_local": false, "is_playable": true, "popularity": whole(Feature::Popularity), "preview_url": track.audio_url,
        "track_number": 1,
    });
    let mut object = object("track", &track.id, &track.title, fields);
    object["external_urls"] = track
        .url
        .as_ref()
        .map_or(json!({}), |url| json!({ "spotify": url }));
    object
}

pub async fn recommendations(
    host: &impl Host,
    listener: Option<&str>,
    query: &Query,
) -> Result<Value> {
    let list = |name: &str| {
        query
            .get(name)
            .unwrap_or("")
            .split(',')
            .map(str::trim)
            .filter(|seed| !seed.is_empty())
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let (artists, genres, tracks) = (
        list("seed_artists"),
        list("seed_genres"),
        list("seed_tracks"),
    );
    if !(1..=5).contains(&(artists.len() + genres.len() + tracks.len())) {
        return Err(Error::invalid(
            "give from 1 to 5 seeds in seed_artists, seed_genres and seed_tracks together",
        ));
    }
    let bounds = query.0.iter().filter(|(name, _)| {
        ["min_", "max_", "target_"]
            .iter()
            .any(|prefix| name.starts_with(prefix))
    });
    let filter = |(name, value): &(String, String)| {
        Ok((
            name.clone(),
            value
                .parse()
                .map_err(|_| Error::invalid(format!("{name} must be a number")))?,
        ))
    };
    let request = Request {
        seed_artists: artists.iter().map(|id| name_of(id)).collect(),
        seed_genres: genres.clone(),
        seed_tracks: tracks.clone(),
        count: Some(query.count("limit", DEFAULT_LIMIT, MAX_LIMIT)? as u32),
        filters: Filters(bounds.map(filter).collect::<Result<_>>()?),
        user_id: listener.map(str::to_owned),
        ..Request::default()
    };
    let crate::planning::ServedBatch {
        tracks: found,
        degraded,
        ..
    } = radio::once(host, listener, request).await?;
    let pool = if degraded.contains(&Degraded::Short) {
        found.len()
    } else {
        POOL
    };
    let seed = |kind: &str, id: &String| json!({ "id": id, "type": kind, "href": null, "initialPoolSize": POOL, "afterFilteringSize": pool, "afterRelinkingSize": pool });
    let seeds = [("ARTIST", &artists), ("TRACK", &tracks), ("GENRE", &genres)];
    let seeds: Vec<Value> = seeds
        .iter()
        .flat_map(|(kind, ids)| ids.iter().map(|id| seed(kind, id)))
        .collect();
    Ok(
        json!({ "tracks": found.iter().map(track_object).collect::<Vec<_>>(), "seeds": seeds, "degraded": degraded }),
    )
}

/// Written as Spotify wrote them: in lower case, with hyphens.
pub async fn genre_seeds(host: &impl Host) -> Result<Value> {
    host.scope(false).await?;
    let genres = host.compute(|catalog, _| catalog.hot().genres()).await?;
    let mut seeds: Vec<String> = genres
        .iter()
        .map(|genre| genre.name.to_lowercase().replace([' ', ','], "-"))
        .collect();
    seeds.sort();
    Ok(json!({ "genres": seeds }))
}
