//! What the queues hold. With Redis these outlive a process, and a relay reads packets from another machine.

use serde::{Deserialize, Serialize};
use songradio_audio::mix::Transition;
use songradio_audio::{RATE, encode};
use songradio_core::record::Record;
use songradio_core::{Feature, Track};

/// MP3 frames in a packet: half a second.
pub const PACKET_FRAMES: usize = 19;
pub const PACKET_SECONDS: f64 = (PACKET_FRAMES * encode::MP3_FRAME) as f64 / RATE as f64;

/// A track, as listeners are told of it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Billing {
    pub id: String,
    pub title: String,
    pub artist: String,
    pub album: Option<String>,
    pub tempo: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Pick {
    pub billing: Billing,
    pub audio_url: String,
}

impl From<Track> for Pick {
    fn from(
        Track {
            id,
            title,
            artist,
            album,
            features,
            audio_url,
            ..
        }: Track,
    ) -> Self {
        let billing = Billing {
            id,
            title,
            artist,
            album,
            tempo: features.get(Feature::Tempo),
        };
        Self {
            billing,
            audio_url: audio_url.unwrap_or_default(),
        }
    }
}

/// Where the picker is: the hash of the request that it serves, and its session.
#[derive(Serialize, Deserialize)]
pub struct Picked(pub u64, pub Vec<u8>);

/// A track and the way into it. The last one is the planner's checkpoint.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Plan {
    pub pick: Pick,
    pub pick_number: u64,
    pub transition: Transition,
}

/// A track's entrance in the mix, from which all sound after its overlap can be rendered again, the same.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Entrance {
    pub plan_number: u64,
    pub transition: Transition,
    /// A frame of the mix.
    pub start: i64,
}

/// The track that a packet belongs to.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Airing {
    #[serde(rename = "track")]
    pub billing: Billing,
    /// When it takes over, in seconds of the station's sound.
    pub start: f64,
    pub duration: f64,
    /// `matched`, `fade` or `cut`.
    pub transition: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Packet {
    /// From 1.
    pub number: u64,
    pub airing: Airing,
    pub mp3: Vec<u8>,
}

impl Packet {
    /// In seconds of the station's sound.
    pub fn start(&self) -> f64 {
        self.number.saturating_sub(1) as f64 * PACKET_SECONDS
    }
}

macro_rules! records {
    ($($type:ty: $name:literal),*) => {$(
        impl Record for $type {
            const NAME: &'static str = $name;
            const VERSION: u8 = 1;
        }
    )*};
}

records!(Pick: "station's pick", Picked: "picker's checkpoint", Plan: "station's plan", Entrance: "renderer's checkpoint", Packet: "station's packet");
