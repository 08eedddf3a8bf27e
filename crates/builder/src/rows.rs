//! Joins each track with its embedding, its factors and its popularity.

use crate::popularity;
use songradio_core::bundle::{Flags, Row};
use songradio_core::search::Point;
use songradio_readers::embeddings::Embeddings;
use songradio_readers::listens::Plays;
use songradio_readers::tracks::Item;
use songradio_training::TrainedModel;

/// All that is known of the tracks. Each list is in the order of `items`.
pub struct Sources<'a> {
    pub items: Vec<Item>,
    pub embeddings: Embeddings,
    pub plays: Option<Plays>,
    pub trained: Option<&'a TrainedModel>,
    /// Unix time, in seconds.
    pub now: u32,
}

impl Sources<'_> {
    pub fn into_rows(self) -> Vec<Row> {
        let no_plays = || Plays {
            total: vec![0.0; self.items.len()],
            recent: vec![0.0; self.items.len()],
        };
        let plays = self.plays.unwrap_or_else(no_plays);
        let ranks = popularity_ranks(&self.items, &plays);

        let mut rows = Vec::with_capacity(self.items.len());
        for (index, (item, audio)) in self
            .items
            .into_iter()
            .zip(self.embeddings.points)
            .enumerate()
        {
            let mut row = Row {
                song: item.song,
                released: item.released.unwrap_or(0).clamp(0, u16::MAX.into()) as u16,
                popularity_rank: ranks[index],
                flags: flags(&item, &audio, plays.total[index].into(), self.now),
                audio,
                track: item.track,
                ..Row::default()
            };
            if let Some(trained) = self.trained {
                trained.fill_in(index, &mut row);
            }
            rows.push(row);
        }
        rows
    }
}

/// By the plays of the last 30 days, then by the catalog's own counts, then by all listens.
pub fn popularity_ranks(items: &[Item], plays: &Plays) -> Vec<u16> {
    popularity::ranks(items.iter().enumerate().map(|(index, item)| {
        let [stated_plays, stated_popularity] = popularity::stated(&item.track);
        [
            plays.recent[index].into(),
            stated_plays,
            stated_popularity,
            plays.total[index].into(),
        ]
    }))
}

fn flags(item: &Item, audio: &Point, listens: f64, now: u32) -> u8 {
    let mut flags = item.track.categories();
    if item.track.explicit == Some(true) {
        flags |= Flags::EXPLICIT;
    }
    if item.is_variant {
        flags |= Flags::VARIANT;
    }
    let is_new = item
        .released
        .is_some_and(|day| popularity::is_recent(day, now));
    if audio.is_empty() {
        flags |= Flags::NO_EMBEDDING;
    } else if is_new && popularity::is_little_played(&item.track, listens) {
        flags |= Flags::LITTLE_PLAYED;
    }
    flags
}
