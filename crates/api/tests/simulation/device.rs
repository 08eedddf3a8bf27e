//! A device that starts radios, steers them, and sends a request again if its reply is lost.

use crate::outcome::{LedgerAction, Outcome};
use crate::track::{ARTISTS, GENRES, SONGS, Track, has_live_version};
use fastrand::Rng;
use serde_json::json;
use std::collections::HashSet;
use std::ops::RangeInclusive;

const BATCH_LENGTHS: RangeInclusive<usize> = 1..=4;

#[derive(Clone)]
pub struct ApiRequest {
    pub path: &'static str,
    pub body: String,
}

/// What a device has asked of one radio, and what it has got.
#[derive(Default)]
pub struct Radio {
    pub seed: Option<Track>,
    pub no_explicit: bool,
    pub tempo: Option<RangeInclusive<u32>>,
    pub blocked_artists: Vec<u32>,
    pub blocked_tracks: Vec<Track>,
    /// The songs of the blocked tracks that a host has been able to look up.
    known_blocked_songs: HashSet<u32>,
    /// By the request that is under way.
    pub just_disliked: Option<Track>,
    pub count: usize,
    pub heard: Vec<Track>,
    /// `None` until its first batch arrives.
    pub cursor: Option<String>,
}

impl Radio {
    fn random(random: &mut Rng) -> Self {
        let min_tempo = random.u32(70..150);
        let tempo_span = if one_in(8, random) { 1 } else { 45 };
        Self {
            seed: (!one_in(8, random)).then(|| random_track(random)),
            no_explicit: one_in(3, random),
            tempo: one_in(8, random).then_some(min_tempo..=min_tempo + tempo_span),
            blocked_artists: (0..random.u8(..4)).map(|_| random.u32(..ARTISTS)).collect(),
            blocked_tracks: (0..random.u8(..4)).map(|_| random_track(random)).collect(),
            count: random.usize(BATCH_LENGTHS),
            ..Self::default()
        }
    }

    /// The songs that must not be in `outcome`'s batch. A host that has never seen a blocked track
    /// cannot know its other versions.
    pub fn blocked_songs(&self, outcome: &Outcome) -> HashSet<u32> {
        let mut songs = self.known_blocked_songs.clone();
        for track in &self.blocked_tracks {
            if outcome.bundle.tracks.contains(track) && !outcome.is_degraded("no_origin") {
                songs.insert(track.song);
            }
        }
        songs
    }

    /// One time in `times`, a track that it has played.
    fn maybe_heard_track(&self, times: u8, random: &mut Rng) -> Option<Track> {
        let track = *random.choice(&self.heard)?;
        one_in(times, random).then_some(track)
    }
}

pub struct Device {
    user_id: String,
    pub radio: Radio,
    /// The request that has had no reply yet.
    unanswered: Option<ApiRequest>,
    /// The batches that were planned for that request and never arrived.
    pub lost_batches: Vec<Vec<Track>>,
}

impl Device {
    pub fn new(user_id: String) -> Self {
        Self {
            user_id,
            radio: Radio::default(),
            unanswered: None,
            lost_batches: Vec::new(),
        }
    }

    /// It gives the same request until that is answered.
    pub fn request(&mut self, random: &mut Rng) -> ApiRequest {
        if let Some(request) = &self.unanswered {
            return request.clone();
        }
        let request = if self.radio.cursor.is_none() || one_in(5, random) {
            self.start(random)
        } else {
            self.next(random)
        };
        self.unanswered = Some(request.clone());
        request
    }

    pub fn receive(&mut self, outcome: &Outcome) {
        // A repeated reply was planned earlier, perhaps from another bundle.
        if outcome.ledger_action != LedgerAction::Repeated {
            self.radio.known_blocked_songs = self.radio.blocked_songs(outcome);
        }
        self.radio.heard.extend(outcome.tracks());
        self.radio.cursor = outcome.reply["cursor"].as_str().map(str::to_owned);
        self.unanswered = None;
        self.lost_batches.clear();
    }

    fn start(&mut self, random: &mut Rng) -> ApiRequest {
        self.radio = Radio::random(random);
        let radio = &self.radio;
        let seed_genres = match radio.seed {
            Some(_) => Vec::new(),
            None => vec![format!("style {}", random.u8(..GENRES))],
        };
        let filters = match &radio.tempo {
            Some(tempo) => json!({ "min_tempo": tempo.start(), "max_tempo": tempo.end() }),
            None => json!({}),
        };
        let body = json!({
            "user_id": self.user_id,
            "track_id": radio.seed.map(Track::id),
            "seed_genres": seed_genres,
            "count": radio.count,
            "no_explicit": radio.no_explicit,
            "filters": filters,
            "blocked_artists": artist_names(&radio.blocked_artists),
            "blocked_tracks": track_ids(&radio.blocked_tracks),
            "mood": one_in(16, random).then_some("energetic"),
            "preset": if one_in(10, random) { "textbook" } else { "default" },
        });
        ApiRequest {
            path: "/api/radio/start",
            body: body.to_string(),
        }
    }

    fn next(&mut self, random: &mut Rng) -> ApiRequest {
        let radio = &mut self.radio;
        let skipped = radio.maybe_heard_track(6, random);
        let disliked = radio.maybe_heard_track(10, random);
        let by_unwanted_artists = radio.maybe_heard_track(10, random);
        let blocked_artists = by_unwanted_artists.map(Track::artists).unwrap_or_default();

        radio.count = random.usize(BATCH_LENGTHS);
        radio.just_disliked = disliked;
        radio.blocked_tracks.extend(disliked);
        radio.blocked_artists.extend(&blocked_artists);
        let body = json!({
            "cursor": radio.cursor,
            "count": radio.count,
            "skipped": track_ids(skipped.as_slice()),
            "disliked": track_ids(disliked.as_slice()),
            "blocked_artists": artist_names(&blocked_artists),
        });
        ApiRequest {
            path: "/api/radio/next",
            body: body.to_string(),
        }
    }
}

fn one_in(times: u8, random: &mut Rng) -> bool {
    random.u8(..times) == 0
}

/// Mostly a popular one, as real listeners choose.
fn random_track(random: &mut Rng) -> Track {
    let song = (random.f64().powi(3) * f64::from(SONGS)) as u32;
    Track {
        song,
        live: has_live_version(song) && random.bool(),
    }
}

fn artist_names(artists: &[u32]) -> Vec<String> {
    let name = |artist| format!("act {artist}");
    artists.iter().map(name).collect()
}

fn track_ids(tracks: &[Track]) -> Vec<String> {
    tracks.iter().copied().map(Track::id).collect()
}
