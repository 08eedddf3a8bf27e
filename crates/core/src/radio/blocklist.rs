//! The artists and tracks that one session must not play.

use super::request::{MAX_LIST, require};
use crate::{ArtistKey, IdKey, Result, SongKey, View};
use serde::{Deserialize, Serialize};

/// Of artists, of ids and of songs, each. Feedback may add as many as the request began with.
const MAX_BLOCKED: usize = 2 * MAX_LIST;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Blocklist {
    pub artists: Vec<ArtistKey>,
    pub ids: Vec<IdKey>,
    /// The songs of the blocked ids that have been found.
    #[serde(skip)]
    pub songs: Vec<SongKey>,
}

impl Blocklist {
    pub fn check_room(&self, artists: &[String], ids: &[String]) -> Result<()> {
        let artists_fit = self.artists.len() + artists.len() <= MAX_BLOCKED;
        let ids_fit = self.ids.len() + ids.len() <= MAX_BLOCKED;
        require(
            artists_fit && ids_fit,
            "a session can block at most 2,000 artists and 2,000 tracks",
        )
    }

    pub fn add(&mut self, artists: &[String], ids: &[String]) {
        self.artists
            .extend(artists.iter().map(|name| ArtistKey::new(name)));
        self.ids.extend(ids.iter().map(|id| IdKey::new(id)));
    }

    /// Keeps the song of each blocked id in `view`, so that its other versions stay blocked when a
    /// later view lacks the id.
    pub fn remember_songs(&mut self, view: &View) {
        for &id in &self.ids {
            let Ok(Some(row)) = view.locate(id) else {
                continue;
            };
            let song = view.entry(row).song();
            if self.songs.len() < MAX_BLOCKED && !self.songs.contains(&song) {
                self.songs.push(song);
            }
        }
    }

    pub fn is_within_limits(&self) -> bool {
        let counts = [self.artists.len(), self.ids.len(), self.songs.len()];
        counts.iter().all(|&count| count <= MAX_BLOCKED)
    }
}
