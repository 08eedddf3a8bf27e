//! What one process of a station is to do.

use crate::broadcast::Pages;
use songradio_core::{Catalog, Request};
use std::net::SocketAddr;
use std::path::PathBuf;

/// The settings of [`run`](crate::run).
pub struct Options {
    /// What listeners see. It also names the station's keys in Redis.
    pub name: String,
    /// Where the stages find their input.
    pub source: Source,
    /// The stages that this process runs. With Redis, other processes may run the rest.
    pub stages: Vec<Stage>,
    /// How much sound is kept ready to send.
    pub buffer_seconds: u32,
    /// The web player that the broadcaster serves.
    pub pages: Pages,
}

/// A stage of the pipeline, with what it needs.
pub enum Stage {
    /// Chooses the tracks.
    Pick {
        /// The tracks to choose from.
        catalog: Box<Catalog>,
        /// The radio that the station plays.
        request: Box<Request>,
    },
    /// Plans the transition into each track.
    Plan {
        /// The folder of the music.
        media: PathBuf,
    },
    /// Mixes the tracks, and encodes the mix.
    Render {
        /// The folder of the music.
        media: PathBuf,
    },
    /// Sends the sound to subscribers, in real time.
    Broadcast {
        /// Where to serve HTTP. Port 0 takes any free port.
        address: SocketAddr,
    },
}

/// Where the stages find their input.
pub enum Source {
    /// Queues within this process.
    Memory {
        /// Keeps the count of each track's listeners between runs.
        heard_file: PathBuf,
    },
    /// Queues in Redis, which outlive the process.
    Redis {
        /// Such as `redis://127.0.0.1:6379`.
        url: String,
    },
    /// Another station's broadcast. There are no queues, so only [`Stage::Broadcast`] can run.
    Relay {
        /// That station's page, or its stream.
        url: String,
    },
}
