//! A request's seeds, resolved against a catalog into values that a session can carry anywhere.

use super::Request;
use super::degraded::{Degraded, DegradedSet};
use super::query_vectors::QueryVectors;
use super::seed::{ResolvedSeed, SeedTarget, SeedTrack};
use super::stand_in::{self, Earlier};
use crate::bundle::Flags;
use crate::category;
use crate::missing::MissingChunks;
use crate::{ArtistKey, Feature, GenreKey, IdKey, Result, View};
use serde::{Deserialize, Serialize};

/// In an artist's mean, an unplayed track has this weight, and the most played has one more.
const UNPLAYED_WEIGHT: f32 = 0.2;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ResolvedSeeds {
    /// Never empty. On a path, its start and its end.
    pub list: Vec<ResolvedSeed>,
    pub is_path: bool,
    flags: u32,
    /// The [`Flags::CATEGORIES`] that the seeds are of.
    #[serde(skip)]
    pub categories: u8,
}

impl ResolvedSeeds {
    // Cursors store these bits.
    const UNKNOWN_SEED: u32 = 1 << 9;
    const NO_EMBEDDING: u32 = 1 << 10;

    /// A track that is not found counts as unknown, even where something stands in for it.
    pub fn resolve(view: &View, request: &Request, earlier: Earlier) -> Result<Self> {
        let mut has_unknown = false;
        let mut missing = MissingChunks::default();
        let mut found = Vec::new();
        let mut add = |seed: Result<Option<Found>>, id: Option<&String>| -> Result<()> {
            let seed = missing.note(seed)?.flatten();
            has_unknown |= seed.is_none();
            found.extend(seed.or_else(|| stand_in::find(view, IdKey::new(id?), earlier)));
            Ok(())
        };
        for id in request.tracks() {
            add(of_track(view, id), Some(id))?;
        }
        for name in &request.seed_artists {
            add(of_artist(view, name), None)?;
        }
        for name in &request.seed_genres {
            add(of_genre(view, name), None)?;
        }
        if let Some(id) = &request.to {
            add(of_track(view, id), Some(id))?;
        }
        missing.finish()?;

        let mut seeds = Self {
            list: Vec::new(),
            is_path: request.to.is_some() && found.len() == 2,
            flags: if has_unknown { Self::UNKNOWN_SEED } else { 0 },
            categories: 0,
        };
        if found.is_empty() {
            let charts = ResolvedSeed::new(String::new(), SeedTarget::Popular(None));
            found.push((charts, view.index().usual_categories));
        }
        for (seed, flags) in found {
            if seed.lacks_embedding() {
                seeds.flags |= Self::NO_EMBEDDING;
            }
            seeds.categories |= flags & Flags::CATEGORIES;
            seeds.list.push(seed);
        }
        Ok(seeds)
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

/// A seed, and [`Flags`] that say what categories it is of.
type Found = (ResolvedSeed, u8);

fn of_track(view: &View, id: &str) -> Result<Option<Found>> {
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
    let seed = ResolvedSeed {
        track: Some(SeedTrack {
            id,
            song: entry.song(),
        }),
        artist: entry.artists().next(),
        valence: entry.feature(Feature::Valence),
        tempo: entry.feature(Feature::Tempo),
        ..seed
    };
    Ok(Some((seed, entry.flags())))
}

/// The mean of an artist's tracks, weighted towards those that they lead and those most played.
fn of_artist(view: &View, name: &str) -> Result<Option<Found>> {
    let artist = ArtistKey::new(name);
    let weighted = |row| {
        let entry = view.entry(row);
        let billing = entry.artists().position(|credited| credited == artist)?;
        let popularity = f32::from(entry.popularity_rank()) / f32::from(u16::MAX);
        Some((row, (UNPLAYED_WEIGHT + popularity) / (billing + 1) as f32))
    };
    let tracks: Vec<_> = view.row_refs().filter_map(weighted).collect();
    let Some(&(first_row, _)) = tracks.first() else {
        return Ok(None);
    };

    let credits = view.track(first_row)?.artists;
    let catalog_spelling = credits
        .into_iter()
        .find(|name| ArtistKey::new(name) == artist);
    let mean = QueryVectors::mean(view, &mut tracks.iter().copied());
    let seed = if mean.audio.is_empty() {
        ResolvedSeed::new(
            String::new(),
            SeedTarget::Popular(view.entry(first_row).genre()),
        )
    } else {
        ResolvedSeed::new(catalog_spelling.unwrap_or_default(), SeedTarget::Near(mean))
    };
    let seed = ResolvedSeed {
        artist: Some(artist),
        ..seed
    };
    let flags = tracks.iter().map(|&(row, _)| view.entry(row).flags());
    Ok(Some((seed, Flags::usual_categories(flags))))
}

fn of_genre(view: &View, name: &str) -> Result<Option<Found>> {
    let key = GenreKey::new(name);
    let genre = view.genres()?.into_iter().find(|genre| genre.key() == key);
    Ok(genre.map(|genre| {
        let seed = ResolvedSeed::new(genre.name, SeedTarget::Popular(Some(key)));
        (seed, category::of_name(name))
    }))
}
