//! A device that starts radios, steers them, and sends a request again if its reply is lost.

use crate::music::{ARTISTS, SONGS, Track};
use fastrand::Rng;
use serde_json::json;
use std::collections::HashSet;

#[derive(Clone)]
pub struct Sent {
    pub path: &'static str,
    pub body: String,
}

/// What a device has asked of one radio, and what it has got.
#[derive(Default)]
pub struct Radio {
    pub seed: Option<Track>,
    pub no_explicit: bool,
    pub tempo: Option<(u32, u32)>,
    pub blocked_artists: Vec<u32>,
    pub blocked_tracks: Vec<Track>,
    /// The songs of the blocked tracks that a host has been able to look up.
    pub blocked_songs: HashSet<u32>,
    pub count: usize,
    pub heard: Vec<Track>,
    /// `None` until its first batch arrives.
    pub cursor: Option<String>,
}

pub struct Device {
    user: String,
    pub radio: Radio,
    /// The request that has had no reply yet.
    pub waiting: Option<Sent>,
    /// The batches that were made for it and never arrived.
    pub lost: Vec<Vec<Track>>,
}

fn any_track(random: &mut Rng) -> Track {
    // Mostly the much played, as in life.
    let song = (random.f64().powi(3) * f64::from(SONGS)) as u32;
    Track {
        song,
        live: song.is_multiple_of(3) && random.bool(),
    }
}

fn names(artists: &[u32]) -> Vec<String> {
    artists
        .iter()
        .map(|artist| format!("act {artist}"))
        .collect()
}

impl Device {
    pub fn new(user: String) -> Self {
        Self {
            user,
            radio: Radio::default(),
            waiting: None,
            lost: Vec::new(),
        }
    }

    pub fn request(&mut self, random: &mut Rng) -> Sent {
        let sent = match self.waiting.take() {
            Some(again) => again,
            None if self.radio.cursor.is_some() && random.u8(..5) > 0 => self.next(random),
            None => self.start(random),
        };
        self.waiting.insert(sent).clone()
    }

    fn start(&mut self, random: &mut Rng) -> Sent {
        let (slowest, span) = (
            random.u32(70..150),
            if random.u8(..8) == 0 { 1 } else { 45 },
        );
        let radio = Radio {
            seed: (random.u8(..8) > 0).then(|| any_track(random)),
            no_explicit: random.u8(..3) == 0,
            tempo: (random.u8(..8) == 0).then_some((slowest, slowest + span)),
            blocked_artists: (0..random.u8(..4)).map(|_| random.u32(..ARTISTS)).collect(),
            blocked_tracks: (0..random.u8(..4)).map(|_| any_track(random)).collect(),
            count: random.usize(1..=4),
            ..Radio::default()
        };
        let body = json!({
            "user_id": self.user,
            "track_id": radio.seed.map(Track::id),
            "seed_genres": if radio.seed.is_none() { vec![format!("style {}", random.u8(..6))] } else { Vec::new() },
            "count": radio.count,
            "no_explicit": radio.no_explicit,
            "filters": radio.tempo.map_or(json!({}), |(min, max)| json!({ "min_tempo": min, "max_tempo": max })),
            "blocked_artists": names(&radio.blocked_artists),
            "blocked_tracks": radio.blocked_tracks.iter().map(|track| track.id()).collect::<Vec<_>>(),
            "mood": (random.u8(..16) == 0).then_some("energetic"),
            "preset": if random.u8(..10) == 0 { "textbook" } else { "default" },
        });
        self.radio = radio;
        Sent {
            path: "/api/radio/start",
            body: body.to_string(),
        }
    }

    fn next(&mut self, random: &mut Rng) -> Sent {
        let radio = &mut self.radio;
        let [skipped, disliked, tired_of] = [6, 10, 10].map(|one_in| {
            random
                .choice(&radio.heard)
                .copied()
                .filter(|_| random.u8(..one_in) == 0)
        });
        let blocked_artists: Vec<u32> = tired_of.iter().flat_map(|track| track.artists()).collect();
        radio.count = random.usize(1..=4);
        radio.blocked_tracks.extend(disliked);
        radio.blocked_artists.extend(&blocked_artists);
        let body = json!({
            "cursor": radio.cursor,
            "count": radio.count,
            "skipped": Vec::from_iter(skipped.map(Track::id)),
            "disliked": Vec::from_iter(disliked.map(Track::id)),
            "blocked_artists": names(&blocked_artists),
        });
        Sent {
            path: "/api/radio/next",
            body: body.to_string(),
        }
    }
}
