//! Turns Spotify's parameters into a radio's request, and its first batch into Spotify's reply.

use super::ids::id_to_name;
use super::objects::track_object;
use crate::auth::Caller;
use crate::handlers::radio;
use crate::request::{Limit, QueryParameters};
use crate::request_error::RequestError;
use crate::{Host, Result};
use serde_json::{Value, json};
use songradio_core::{Degraded, Filters, Request};

pub const RECOMMENDATIONS_LIMIT: Limit = Limit {
    default: 20,
    max: 100,
};
const MAX_SEEDS: usize = 5;
/// Spotify gave the size of its pool of candidates. Ours is about this.
const POOL_SIZE: usize = 500;
const FILTER_PREFIXES: [&str; 3] = ["min_", "max_", "target_"];

/// The seeds as the caller wrote them.
struct Seeds {
    artists: Vec<String>,
    genres: Vec<String>,
    tracks: Vec<String>,
}

impl Seeds {
    fn parse(query: &QueryParameters) -> Result<Self> {
        let seeds = Self {
            artists: query.list("seed_artists"),
            genres: query.list("seed_genres"),
            tracks: query.list("seed_tracks"),
        };
        let count = seeds.artists.len() + seeds.genres.len() + seeds.tracks.len();
        if !(1..=MAX_SEEDS).contains(&count) {
            return Err(RequestError::SeedCount { max: MAX_SEEDS }.into());
        }
        Ok(seeds)
    }

    fn to_objects(&self, filtered_pool_size: usize) -> Vec<Value> {
        let by_kind = [
            ("ARTIST", &self.artists),
            ("TRACK", &self.tracks),
            ("GENRE", &self.genres),
        ];
        let mut objects = Vec::new();
        for (kind, ids) in by_kind {
            for id in ids {
                objects.push(json!({
                    "id": id,
                    "type": kind,
                    "href": null,
                    "initialPoolSize": POOL_SIZE,
                    "afterFilteringSize": filtered_pool_size,
                    "afterRelinkingSize": filtered_pool_size,
                }));
            }
        }
        objects
    }
}

/// `/v1/recommendations`: one batch, which does not enter the listener's history.
pub async fn recommendations(
    host: &impl Host,
    caller: &Caller,
    query: &QueryParameters,
) -> Result<Value> {
    let listener = caller.listener(query.get("user_id"))?;
    let seeds = Seeds::parse(query)?;
    let request = Request {
        seed_artists: seeds.artists.iter().map(|id| id_to_name(id)).collect(),
        seed_genres: seeds.genres.clone(),
        seed_tracks: seeds.tracks.clone(),
        count: Some(query.limit(RECOMMENDATIONS_LIMIT)? as u32),
        filters: parse_filters(query)?,
        user_id: listener.map(str::to_owned),
        ..Request::default()
    };
    let batch = radio::single_batch(host, listener, request).await?;

    let filtered_pool_size = if batch.degraded.contains(&Degraded::Short) {
        batch.tracks.len()
    } else {
        POOL_SIZE
    };
    let tracks = batch.tracks.iter().map(|pick| track_object(&pick.track));
    Ok(json!({
        "tracks": tracks.collect::<Vec<_>>(),
        "seeds": seeds.to_objects(filtered_pool_size),
        "degraded": batch.degraded,
    }))
}

/// The catalog's genres, written as Spotify wrote them: in lower case, with hyphens.
pub async fn genre_seeds(host: &impl Host) -> Result<Value> {
    // The scope does not matter here, but asking for it starts a cold Worker's load.
    host.scope().await?;
    let genres = host.compute(|catalog, _| catalog.hot().genres()).await?;
    let mut seeds: Vec<String> = genres
        .iter()
        .map(|genre| genre.name.to_lowercase().replace([' ', ','], "-"))
        .collect();
    seeds.sort();
    Ok(json!({ "genres": seeds }))
}

/// The engine checks the features' names and ranges.
fn parse_filters(query: &QueryParameters) -> Result<Filters> {
    let is_filter = |name: &str| {
        FILTER_PREFIXES
            .iter()
            .any(|prefix| name.starts_with(prefix))
    };
    let parse = |(name, value): (&str, &str)| {
        let parameter = name.to_owned();
        match value.parse() {
            Ok(number) => Ok((parameter, number)),
            Err(_) => Err(RequestError::NotANumber { parameter }.into()),
        }
    };
    let filters = query.iter().filter(|(name, _)| is_filter(name)).map(parse);
    Ok(Filters(filters.collect::<Result<_>>()?))
}
