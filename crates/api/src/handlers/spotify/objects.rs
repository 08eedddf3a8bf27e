//! Spotify's JSON objects. A field that a catalog cannot fill gets a value that clients accept.

use super::ids::name_to_id;
use serde_json::{Value, json};
use songradio_core::{Feature, Track};

pub fn track_object(track: &Track) -> Value {
    let whole_number = |feature| track.features.get(feature).unwrap_or(0.0) as u32;
    let artists: Vec<Value> = track
        .artists
        .iter()
        .map(|name| artist_object(name))
        .collect();
    let fields = json!({
        "album": album_object(track),
        "artists": artists,
        "available_markets": [],
        "disc_number": 1,
        "duration_ms": whole_number(Feature::DurationMs),
        "explicit": track.explicit == Some(true),
        "external_ids": {},
        "is_local": false,
        "is_playable": true,
        "popularity": whole_number(Feature::Popularity),
        "preview_url": track.audio_url,
        "track_number": 1,
    });
    let mut object = with_common_fields(fields, "track", &track.id, &track.title);
    if let Some(url) = &track.url {
        object["external_urls"] = json!({ "spotify": url });
    }
    object
}

fn artist_object(name: &str) -> Value {
    with_common_fields(json!({}), "artist", &name_to_id(name), name)
}

fn album_object(track: &Track) -> Value {
    let lead_artist = track.artists.first().map(|name| artist_object(name));
    let image = track.image_url.as_deref().map(image_object);
    let fields = json!({
        "album_type": "album",
        "artists": lead_artist.as_slice(),
        "available_markets": [],
        "images": image.as_slice(),
        "release_date": track.release_date,
        "release_date_precision": track.release_date.as_deref().map(date_precision),
        "total_tracks": 0,
    });
    let name = track.album.as_deref().unwrap_or("");
    with_common_fields(fields, "album", &name_to_id(name), name)
}

fn image_object(url: &str) -> Value {
    json!({ "url": url, "height": null, "width": null })
}

fn date_precision(date: &str) -> &'static str {
    match date.matches('-').count() {
        0 => "year",
        1 => "month",
        _ => "day",
    }
}

fn with_common_fields(mut object: Value, kind: &str, id: &str, name: &str) -> Value {
    object["id"] = json!(id);
    object["name"] = json!(name);
    object["type"] = json!(kind);
    object["uri"] = json!(format!("spotify:{kind}:{id}"));
    object["href"] = Value::Null;
    object["external_urls"] = json!({});
    object
}
