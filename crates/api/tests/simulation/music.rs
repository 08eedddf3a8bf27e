//! A catalog whose truth is known from a track's id alone, in several editions.

use fastrand::Rng;
use songradio_builder::{HotSize, Inputs, Silent, build};
use songradio_core::Catalog;
use songradio_store::{self as store, Listeners};
use std::collections::HashSet;

/// Few enough that listeners use them up.
pub const SONGS: u32 = 120;
pub const ARTISTS: u32 = SONGS / 2;
pub const BUILT_AT: u32 = 20_000 * 86_400;

/// One version of a song.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Track {
    pub song: u32,
    pub live: bool,
}

impl Track {
    pub fn parse(id: &str) -> Self {
        Self {
            song: id[1..].parse().unwrap(),
            live: id.starts_with('l'),
        }
    }

    pub fn id(self) -> String {
        format!("{}{}", if self.live { 'l' } else { 's' }, self.song)
    }

    /// The lead, then any guest.
    pub fn artists(self) -> Vec<u32> {
        let guest = self
            .song
            .is_multiple_of(5)
            .then_some((self.song / 2 + 7) % ARTISTS);
        [self.song / 2].into_iter().chain(guest).collect()
    }

    pub fn is_explicit(self) -> bool {
        (self.song + u32::from(self.live)).is_multiple_of(7)
    }

    pub fn tempo(self) -> u32 {
        70 + (self.song * 37 + 11 * u32::from(self.live)) % 110
    }

    fn row(self, plays: u32) -> String {
        let (artists, song) = (self.artists(), self.song);
        let guest = artists
            .get(1)
            .map_or(String::new(), |guest| format!(" (feat. Act {guest})"));
        let title = format!(
            "Song {song}{guest}{}",
            if self.live { " - Live" } else { "" }
        );
        let (id, lead, explicit, tempo) = (self.id(), artists[0], self.is_explicit(), self.tempo());
        format!(
            "{id},{title},Act {lead},style {},{plays},{explicit},{tempo},0.{}\n",
            lead % 6,
            30 + song * 13 % 50
        )
    }
}

pub struct Edition {
    pub tracks: HashSet<Track>,
    pub catalog: Catalog,
    pub listeners: Listeners,
}

/// Each lacks other tracks, and has another hot set and another model. Songs of low numbers are played more.
pub fn editions() -> Vec<Edition> {
    let edition = |seed| {
        let (mut random, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let all = (0..SONGS).flat_map(|song| [false, true].map(|live| Track { song, live }));
        let tracks: Vec<Track> = all
            .filter(|track| (!track.live || track.song.is_multiple_of(3)) && random.u8(..30) > 0)
            .collect();
        let rows: String = tracks
            .iter()
            .map(|track| track.row(2 * SONGS - track.song + random.u32(..80)))
            .collect();
        let listen = |at| format!("u{},{}\n", at % 20, random.choice(&tracks).unwrap().id());
        let listens: String = (0..1000).map(listen).collect();
        let [tracks_file, listens_file, out] =
            ["tracks.csv", "listens.csv", "out"].map(|name| folder.path().join(name));
        std::fs::write(
            &tracks_file,
            format!("id,title,artist,genre,plays,explicit,tempo,energy\n{rows}"),
        )
        .unwrap();
        std::fs::write(&listens_file, format!("user_id,track_id\n{listens}")).unwrap();
        let (hot, factors) = (HotSize::Tracks(138), Some(8));
        let inputs = Inputs {
            tracks: vec![tracks_file],
            listens: vec![listens_file],
            hot,
            factors,
            ..Inputs::default()
        };
        build(&inputs, &out, BUILT_AT, &Silent).unwrap();
        let catalog = store::open(&out).unwrap();
        Edition {
            tracks: tracks.into_iter().collect(),
            listeners: Listeners::open(&out, &catalog).unwrap(),
            catalog,
        }
    };
    (0..3).map(edition).collect()
}
