//! What the queues hold, and the checkpoints that are written beside it.
//!
//! These are stored formats: with Redis they outlive a process, and a relay reads packets from
//! another machine. Their fields must keep their order.

use serde::{Deserialize, Serialize};
use songradio_audio::RATE;
use songradio_audio::encode::MP3_FRAME;
use songradio_audio::mix::Transition;
use songradio_core::record::Record;
use songradio_core::{Feature, Track};

/// The MP3 frames in a packet, which last half a second.
pub const MP3_FRAMES_PER_PACKET: usize = 19;
/// A packet's length in frames of the mix, which are pairs of samples.
pub const PACKET_FRAMES: i64 = (MP3_FRAMES_PER_PACKET * MP3_FRAME) as i64;
pub const PACKET_SECONDS: f64 = PACKET_FRAMES as f64 / RATE as f64;

/// What listeners are told of a track.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct TrackInfo {
    pub id: String,
    pub title: String,
    pub artist: String,
    pub album: Option<String>,
    pub tempo: Option<f64>,
}

/// An entry of the queue of picks: a track that is to play.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pick {
    pub track: TrackInfo,
    /// Empty if the catalog names no audio.
    pub audio_url: String,
}

impl From<Track> for Pick {
    fn from(track: Track) -> Self {
        Self {
            audio_url: track.audio_url.unwrap_or_default(),
            track: TrackInfo {
                tempo: track.features.get(Feature::Tempo),
                id: track.id,
                title: track.title,
                artist: track.artist,
                album: track.album,
            },
        }
    }
}

impl Record for Pick {
    const NAME: &'static str = "station's pick";
    const VERSION: u8 = 1;
}

/// Where the pick stage goes on from.
#[derive(Serialize, Deserialize)]
pub struct PickCheckpoint {
    /// The hash of the request that the session was started from.
    pub request_hash: u64,
    /// The encoded [`Session`](songradio_core::Session).
    pub session: Vec<u8>,
}

impl Record for PickCheckpoint {
    const NAME: &'static str = "picker's checkpoint";
    const VERSION: u8 = 1;
}

/// An entry of the queue of plans: a track and the transition into it.
///
/// The latest plan is also the plan stage's checkpoint.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    pub pick: Pick,
    pub pick_number: u64,
    pub transition: Transition,
}

impl Record for Plan {
    const NAME: &'static str = "station's plan";
    const VERSION: u8 = 1;
}

/// Where and how a track starts in the mix. This is the render stage's checkpoint.
///
/// All the sound after the track's overlap can be rendered again from it, sample for sample.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TrackStart {
    pub plan_number: u64,
    pub transition: Transition,
    /// The frame of the mix at which the transition begins.
    pub frame: i64,
}

impl Record for TrackStart {
    const NAME: &'static str = "renderer's checkpoint";
    const VERSION: u8 = 1;
}

/// One play of a track on the station.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Airing {
    pub track: TrackInfo,
    /// When it takes over from the track before, in seconds of the station's sound.
    pub start: f64,
    /// The track's whole length, in seconds.
    pub duration: f64,
    /// `matched`, `fade` or `cut`.
    pub transition: String,
}

/// An entry of the queue of sound: half a second of MP3.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Packet {
    /// Counted from 1.
    pub number: u64,
    /// The track that this sound belongs to.
    pub airing: Airing,
    pub mp3: Vec<u8>,
}

impl Packet {
    /// When it begins, in seconds of the station's sound.
    pub fn start(&self) -> f64 {
        self.number.saturating_sub(1) as f64 * PACKET_SECONDS
    }
}

impl Record for Packet {
    const NAME: &'static str = "station's packet";
    const VERSION: u8 = 1;
}
