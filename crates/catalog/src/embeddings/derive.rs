//! An embedding for catalogs that have none, from audio features, genre and era.
//!
//! Each feature is an angle, so that the cosine of two tracks is a weighted mean of how close their features are.
//! One that a track lacks is left at zero, and counts neither for nor against.

use super::genre_space::{self, GENRE_DIMS};
use super::npy::Matrix;
use crate::Result;
use crate::tracks::Item;
use rayon::prelude::*;
use songradio_core::{Feature, IdKey, fold};
use std::f32::consts::PI;

/// Each feature's share of the cosine.
const FEATURES: [(Feature, f32); 9] = [
    (Feature::Energy, 0.09),
    (Feature::Danceability, 0.07),
    (Feature::Valence, 0.06),
    (Feature::Acousticness, 0.06),
    (Feature::Speechiness, 0.05),
    (Feature::Instrumentalness, 0.05),
    (Feature::Tempo, 0.04),
    (Feature::Loudness, 0.04),
    (Feature::Year, 0.16),
];
const GENRE_SHARE: f32 = 0.36;
/// A small share, which keeps a track with nothing else known of it near its artist's others.
const ARTIST_SHARE: f32 = 0.02;
const ARTIST_DIMS: usize = 6;
const DIMS: usize = 2 * FEATURES.len() + GENRE_DIMS + ARTIST_DIMS;

/// Places a value from 0 to 1: half by its rank, which spreads skewed features, and half by its size, which keeps
/// the many near-zero values of such a feature together.
struct Scale(Vec<f32>);

impl Scale {
    fn new(items: &[Item], feature: Feature) -> Self {
        let mut values: Vec<f32> =
            items.iter().filter_map(|item| item.track.features.get(feature)).map(|value| value as f32).collect();
        values.par_sort_unstable_by(f32::total_cmp);
        Self(values)
    }

    fn place(&self, value: f32) -> f32 {
        let sorted = &self.0;
        let rank = (sorted.partition_point(|&other| other < value) + sorted.partition_point(|&other| other <= value))
            as f32
            / 2.0;
        let (low, high) = (sorted[sorted.len() / 100], sorted[sorted.len() - 1 - sorted.len() / 100]);
        let size = if high > low { ((value - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 };
        0.35 * rank / sorted.len() as f32 + 0.65 * size
    }
}

/// The embeddings by track, and a list in words of what they were made from.
pub fn derive(items: &[Item]) -> Result<(Matrix, String)> {
    let scales = FEATURES.map(|(feature, _)| Scale::new(items, feature));
    let genres = genre_space::place(items)?;
    let mut values = vec![0.0; items.len() * DIMS];
    values.par_chunks_mut(DIMS).zip(items).zip(&genres).for_each(|((vector, Item { track, .. }), genre)| {
        let (angles, rest) = vector.split_at_mut(2 * FEATURES.len());
        for ((pair, (feature, share)), scale) in angles.chunks_mut(2).zip(FEATURES).zip(&scales) {
            if let Some(value) = track.features.get(feature) {
                let (sin, cos) = (PI * scale.place(value as f32)).sin_cos();
                pair.copy_from_slice(&[sin * share.sqrt(), cos * share.sqrt()]);
            }
        }
        let (genre_part, artist_part) = rest.split_at_mut(GENRE_DIMS);
        genre_part.iter_mut().zip(genre).for_each(|(slot, value)| *slot = value * GENRE_SHARE.sqrt());
        let mut random = fastrand::Rng::with_seed(IdKey::new(&fold(track.artists.first().unwrap_or(&track.id))).0);
        artist_part.fill_with(|| (2.0 * random.f32() - 1.0) * (3.0 * ARTIST_SHARE / ARTIST_DIMS as f32).sqrt());
    });

    let (era, sound) = (&scales[FEATURES.len() - 1], &scales[..FEATURES.len() - 1]);
    let sources = [
        (sound.iter().any(|scale| !scale.0.is_empty()), "audio features"),
        (items.iter().any(|item| !item.track.genres.is_empty()), "genre"),
        (!era.0.is_empty(), "era"),
    ];
    let sources: Vec<&str> = sources.into_iter().filter(|source| source.0).map(|source| source.1).collect();
    let weak = "the artist alone, which makes a poor radio: add embeddings, audio features, genres or listens";
    Ok((Matrix { values, dims: DIMS }, if sources.is_empty() { weak.into() } else { sources.join(", ") }))
}
