//! A request's seeds, resolved against a catalog into values that a session can carry anywhere.

use super::Request;
use super::degraded::{Degraded, DegradedSet};
use super::query_vectors::QueryVectors;
use crate::bundle::Flags;
use crate::missing::MissingChunks;
use crate::search::Point;
use crate::{ArtistKey, Feature, GenreKey, IdKey, Result, SongKey, View};
use serde::{Deserialize, Serialize};

/// In an artist's mean, an unplayed track has this weight, and the most played has one more.
const UNPLAYED_WEIGHT: f32 = 0.2;

/// Which tracks a seed stands for.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum SeedTarget {
    /// Those near these vectors.
    Near(QueryVectors),
    /// The most played of a genre. Without one, of the listener's genre, or of all.
    Popular(Option<GenreKey>),
}

/// The track that a seed names.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct SeedTrack {
    pub id: IdKey,
    pub song: SongKey,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResolvedSeed {
    /// The title, artist or genre, for reasons.
    pub name: String,
    pub target: SeedTarget,
    /// `None` for an artist or a genre.
    pub track: Option<SeedTrack>,
    pub artist: Option<ArtistKey>,
    pub valence: Option<f32>,
    pub tempo: Option<f32>,
}

impl ResolvedSeed {
    fn new(name: String, target: SeedTarget) -> Self {
        Self {
            name,
            target,
            track: None,
            artist: None,
            valence: None,
            tempo: None,
        }
    }

    pub fn vectors(&self) -> Option<&QueryVectors> {
        match &self.target {
            SeedTarget::Near(vectors) => Some(vectors),
            SeedTarget::Popular(_) => None,
        }
    }

    fn lacks_embedding(&self) -> bool {
        let should_have_one = self.track.is_some() || self.artist.is_some();
        should_have_one && self.vectors().is_none()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResolvedSeeds {
    /// Never empty. On a path, its start and its end.
    pub list: Vec<ResolvedSeed>,
    pub is_path: bool,
    flags: u32,
}

impl ResolvedSeeds {
    // Cursors store these bits.
    const UNKNOWN_SEED: u32 = 1 << 9;
    const NO_EMBEDDING: u32 = 1 << 10;

    pub fn resolve(view: &View, request: &Request) -> Result<Self> {
        let tracks = request.tracks().map(|id| of_track(view, id));
        let artists = request
            .seed_artists
            .iter()
            .map(|name| of_artist(view, name));
        let genres = request.seed_genres.iter().map(|name| of_genre(view, name));
        let destination = request.to.iter().map(|id| of_track(view, id));
        let found = MissingChunks::all(tracks.chain(artists).chain(genres).chain(destination))?;

        let mut flags = 0;
        if found.iter().any(Option::is_none) {
            flags |= Self::UNKNOWN_SEED;
        }
        let mut list: Vec<ResolvedSeed> = found.into_iter().flatten().collect();
        if list.iter().any(ResolvedSeed::lacks_embedding) {
            flags |= Self::NO_EMBEDDING;
        }
        let is_path = request.to.is_some() && list.len() == 2;
        if list.is_empty() {
            list.push(ResolvedSeed::new(String::new(), SeedTarget::Popular(None)));
        }
        Ok(Self {
            list,
            is_path,
            flags,
        })
    }

    /// Whether the request names a seed that was not found.
    pub fn has_unknown(&self) -> bool {
        self.flags & Self::UNKNOWN_SEED != 0
    }

    /// Why some seeds could not be used as they were meant.
    pub fn degraded(&self) -> DegradedSet {
        Degraded::UnknownSeed.when(self.has_unknown())
            | Degraded::NoEmbedding.when(self.flags & Self::NO_EMBEDDING != 0)
    }

    /// The seeds that are tracks.
    pub fn tracks(&self) -> impl Iterator<Item = SeedTrack> {
        self.list.iter().filter_map(|seed| seed.track)
    }
}

fn of_track(view: &View, id: &str) -> Result<Option<ResolvedSeed>> {
    let id = IdKey::new(id);
    let Some(row) = view.locate(id)? else {
        return Ok(None);
    };
    let entry = view.entry(row);
    let track = view.track(row)?;
    let seed = if entry.is(Flags::NO_EMBEDDING) {
        let genre = track.genres.first().cloned().unwrap_or_default();
        ResolvedSeed::new(genre, SeedTarget::Popular(entry.genre()))
    } else {
        let vectors = QueryVectors::of_track(view, row);
        ResolvedSeed::new(track.short_title().to_owned(), SeedTarget::Near(vectors))
    };
    Ok(Some(ResolvedSeed {
        track: Some(SeedTrack {
            id,
            song: entry.song(),
        }),
        artist: entry.artists().next(),
        valence: entry.feature(Feature::Valence),
        tempo: entry.feature(Feature::Tempo),
        ..seed
    }))
}

/// The mean of an artist's tracks, weighted towards those that they lead and those most played.
fn of_artist(view: &View, name: &str) -> Result<Option<ResolvedSeed>> {
    let artist = ArtistKey::new(name);
    let shape = view.index().shape;
    let mut audio = vec![0.0; shape.dims.into()];
    let mut factors = vec![0.0; shape.factors.into()];
    let mut first_row = None;
    for row in view.row_refs() {
        let entry = view.entry(row);
        let Some(billing) = entry.artists().position(|credited| credited == artist) else {
            continue;
        };
        let popularity = f32::from(entry.popularity_rank()) / f32::from(u16::MAX);
        let weight = (UNPLAYED_WEIGHT + popularity) / (billing + 1) as f32;
        let vectors = QueryVectors::of_track(view, row);
        vectors.audio.add_to(&mut audio, weight);
        vectors.factors.add_to(&mut factors, weight);
        first_row.get_or_insert(row);
    }
    let Some(first_row) = first_row else {
        return Ok(None);
    };

    let credits = view.track(first_row)?.artists;
    let catalog_spelling = credits
        .into_iter()
        .find(|name| ArtistKey::new(name) == artist);
    let mean = QueryVectors {
        audio: Point::new(&audio),
        factors: Point::new(&factors),
    };
    let seed = if mean.audio.is_empty() {
        ResolvedSeed::new(
            String::new(),
            SeedTarget::Popular(view.entry(first_row).genre()),
        )
    } else {
        ResolvedSeed::new(catalog_spelling.unwrap_or_default(), SeedTarget::Near(mean))
    };
    Ok(Some(ResolvedSeed {
        artist: Some(artist),
        ..seed
    }))
}

fn of_genre(view: &View, name: &str) -> Result<Option<ResolvedSeed>> {
    let key = GenreKey::new(name);
    let genre = view.genres()?.into_iter().find(|genre| genre.key() == key);
    Ok(genre.map(|genre| ResolvedSeed::new(genre.name, SeedTarget::Popular(Some(key)))))
}
