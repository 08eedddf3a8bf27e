//! What a seed plays from once its track is gone from the catalog.

use super::query_vectors::QueryVectors;
use super::seed::{ResolvedSeed, SeedTarget, SeedTrack};
use crate::{IdKey, SongKey, View};

/// A seed's place in another space is taken from this many of the first songs of its radio.
const FIRST_SONGS: usize = 10;

/// What a session knew before it looked for its seeds again.
#[derive(Clone, Copy, Default)]
pub struct Earlier<'a> {
    pub seeds: &'a [ResolvedSeed],
    /// Those of their [`ResolvedSeeds`](super::seeds::ResolvedSeeds).
    pub categories: u8,
    /// The [`Index::space`](crate::bundle::Index::space) of their vectors.
    pub space: u64,
    /// Oldest first.
    pub played: &'a [SongKey],
}

/// A seed with no name for an id that `view` lacks, with its categories, if its sound is known.
pub fn find(view: &View, id: IdKey, earlier: Earlier) -> Option<(ResolvedSeed, u8)> {
    let has_id = |seed: &&ResolvedSeed| seed.track.is_some_and(|track| track.id == id);
    if let Some(seed) = earlier.seeds.iter().find(has_id)
        && let Some(vectors) = carried_over(view, seed, earlier)
    {
        let seed = ResolvedSeed {
            name: String::new(),
            target: SeedTarget::Near(vectors),
            ..seed.clone()
        };
        return Some((seed, earlier.categories));
    }

    let takedowns = &view.index().takedowns;
    let takedown = takedowns.iter().find(|takedown| takedown.id == id)?;
    let vectors = QueryVectors {
        audio: takedown.audio.clone(),
        factors: takedown.factors.clone(),
    };
    let song = takedown.song;
    let seed = ResolvedSeed {
        track: Some(SeedTrack { id, song }),
        ..ResolvedSeed::new(String::new(), SeedTarget::Near(vectors))
    };
    Some((seed, takedown.flags))
}

/// The seed's own vectors, where they still mean the same. After a new build they do not, and the
/// mean of the songs that its radio began with stands for them.
fn carried_over(view: &View, seed: &ResolvedSeed, earlier: Earlier) -> Option<QueryVectors> {
    let own = seed.vectors()?;
    let shape = view.index().shape;
    let has_same_dims = own.audio.0.len() == usize::from(shape.dims);
    if has_same_dims && earlier.space == view.index().space {
        return Some(own.clone());
    }

    let first_songs = &earlier.played[..earlier.played.len().min(FIRST_SONGS)];
    let mut tracks = view
        .row_refs()
        .filter(|&row| first_songs.contains(&view.entry(row).song()))
        .map(|row| (row, 1.0));
    let mean = QueryVectors::mean(view, &mut tracks);
    if !mean.audio.is_empty() {
        return Some(mean);
    }
    // Embeddings of one length most likely come from one encoder.
    has_same_dims.then(|| QueryVectors {
        audio: own.audio.clone(),
        ..QueryVectors::default()
    })
}
