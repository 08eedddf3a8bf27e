//! Several builds of the catalog. Each lacks other tracks, and has its own hot set and model.

use crate::track::{CSV_HEADER, SONGS, Track, has_live_version};
use fastrand::Rng;
use songradio_builder::{HotSize, Inputs, Silent, build};
use songradio_core::Catalog;
use songradio_store::{self as store, Listeners};
use std::collections::HashSet;
use std::fs;

/// Unix time, in seconds.
pub const BUILT_AT: u32 = 20_000 * 86_400;
const BUNDLES: u64 = 3;
/// A bundle lacks one track in this many.
const MISSING_TRACK_ODDS: u8 = 30;
const LISTENS: usize = 1000;
const TRAINED_LISTENERS: usize = 20;

pub struct Bundle {
    pub tracks: HashSet<Track>,
    pub catalog: Catalog,
    pub listeners: Listeners,
}

pub fn build_all() -> Vec<Bundle> {
    (0..BUNDLES).map(build_one).collect()
}

fn build_one(seed: u64) -> Bundle {
    let mut random = Rng::with_seed(seed);
    let tracks = choose_tracks(&mut random);

    let folder = tempfile::tempdir().unwrap();
    let tracks_file = folder.path().join("tracks.csv");
    let listens_file = folder.path().join("listens.csv");
    fs::write(&tracks_file, tracks_csv(&tracks, &mut random)).unwrap();
    fs::write(&listens_file, listens_csv(&tracks, &mut random)).unwrap();

    let inputs = Inputs {
        tracks: vec![tracks_file],
        listens: vec![listens_file],
        hot: HotSize::Tracks(138),
        factors: Some(8),
        ..Inputs::default()
    };
    let out = folder.path().join("out");
    build(&inputs, &out, BUILT_AT, &Silent).unwrap();

    let catalog = store::open(&out).unwrap();
    Bundle {
        tracks: tracks.into_iter().collect(),
        listeners: Listeners::open(&out, &catalog).unwrap(),
        catalog,
    }
}

fn choose_tracks(random: &mut Rng) -> Vec<Track> {
    let mut tracks = Vec::new();
    for song in 0..SONGS {
        tracks.push(Track { song, live: false });
        if has_live_version(song) {
            tracks.push(Track { song, live: true });
        }
    }
    tracks.retain(|_| random.u8(..MISSING_TRACK_ODDS) > 0);
    tracks
}

/// Songs with low numbers are played more.
fn tracks_csv(tracks: &[Track], random: &mut Rng) -> String {
    let mut csv = CSV_HEADER.to_owned();
    for track in tracks {
        let plays = 2 * SONGS - track.song + random.u32(..80);
        csv += &track.csv_row(plays);
    }
    csv
}

fn listens_csv(tracks: &[Track], random: &mut Rng) -> String {
    let mut csv = "user_id,track_id\n".to_owned();
    for listen in 0..LISTENS {
        let track = random.choice(tracks).unwrap();
        csv += &format!("u{},{}\n", listen % TRAINED_LISTENERS, track.id());
    }
    csv
}
