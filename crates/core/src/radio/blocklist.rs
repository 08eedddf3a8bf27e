//! The artists and tracks that one session must not play.

use super::request::{MAX_LIST, require};
use crate::{ArtistKey, IdKey, Result, SongKey, View};
use serde::{Deserialize, Serialize};

/// Of artists, of ids and of songs, each. Feedback may add as many as the request began with.
const MAX_BLOCKED: usize = 2 * MAX_LIST;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Blocklist {
    pub artists: Vec<ArtistKey>,
    /// Version 1 of the cursor has one list for ids and songs. [`IdKey::song`] tells them apart.
    ids_and_songs: Vec<IdKey>,
}

impl Blocklist {
    pub fn ids(&self) -> impl Iterator<Item = IdKey> {
        self.ids_and_songs
            .iter()
            .copied()
            .filter(|key| key.song().is_none())
    }

    /// The songs of the blocked ids that have been found.
    pub fn songs(&self) -> impl Iterator<Item = SongKey> {
        self.ids_and_songs.iter().filter_map(|key| key.song())
    }

    pub fn check_room(&self, artists: &[String], ids: &[String]) -> Result<()> {
        let artists_fit = self.artists.len() + artists.len() <= MAX_BLOCKED;
        let ids_fit = self.ids().count() + ids.len() <= MAX_BLOCKED;
        require(
            artists_fit && ids_fit,
            "a session can block at most 2,000 artists and 2,000 tracks",
        )
    }

    pub fn add(&mut self, artists: &[String], ids: &[String]) {
        self.artists
            .extend(artists.iter().map(|name| ArtistKey::new(name)));
        self.ids_and_songs
            .extend(ids.iter().map(|id| IdKey::new(id)));
    }

    /// Keeps the song of each blocked id in `view`, so that its other versions stay blocked when a
    /// later view lacks the id.
    pub fn remember_songs(&mut self, view: &View) {
        let mut songs = self.songs().count();
        for id in self.ids().collect::<Vec<_>>() {
            let Ok(Some(row)) = view.locate(id) else {
                continue;
            };
            let song = IdKey::of_song(view.entry(row).song());
            if songs < MAX_BLOCKED && !self.ids_and_songs.contains(&song) {
                self.ids_and_songs.push(song);
                songs += 1;
            }
        }
    }

    pub fn is_within_limits(&self) -> bool {
        let counts = [self.artists.len(), self.ids().count(), self.songs().count()];
        counts.iter().all(|&count| count <= MAX_BLOCKED)
    }
}
