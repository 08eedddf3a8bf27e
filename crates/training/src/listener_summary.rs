//! What is stored of a listener besides their factors.

use songradio_core::{GenreKey, IdKey};
use songradio_readers::listens::{Listen, Listens};
use songradio_readers::tracks::Item;
use std::collections::BTreeMap;

pub struct ListenerSummary {
    pub key: IdKey,
    /// How many plays they have.
    pub listens: u32,
    /// The genre that they play most.
    pub genre: Option<GenreKey>,
}

impl ListenerSummary {
    pub fn new(key: IdKey, listens: u32) -> Self {
        Self {
            key,
            listens,
            genre: None,
        }
    }

    /// One for each listener, in the order of their numbers. `summed` is [`Listens::summed`].
    pub fn of_all(listens: &Listens, summed: &[Listen], items: &[Item]) -> Vec<Self> {
        let track_genres: Vec<Option<GenreKey>> = items
            .iter()
            .map(|item| item.track.genres.first().map(|genre| GenreKey::new(genre)))
            .collect();
        let mut summaries: Vec<Self> = listens
            .listeners
            .iter()
            .map(|&key| Self::new(key, 0))
            .collect();

        for own_listens in summed.chunk_by(|a, b| a.listener == b.listener) {
            let mut plays_by_genre = BTreeMap::<Option<GenreKey>, f32>::new();
            for listen in own_listens.iter().filter(|listen| listen.weight > 0.0) {
                let genre = track_genres[listen.track as usize];
                *plays_by_genre.entry(genre).or_default() += listen.weight;
            }

            let summary = &mut summaries[own_listens[0].listener as usize];
            summary.listens = plays_by_genre.values().sum::<f32>() as u32;
            summary.genre = plays_by_genre
                .into_iter()
                .filter(|(genre, _)| genre.is_some())
                .max_by(|(_, a), (_, b)| a.total_cmp(b))
                .and_then(|(genre, _)| genre);
        }
        summaries
    }
}
