//! Why a station, or one of its stages, fails.

use std::io;
use std::net::SocketAddr;
use std::path::PathBuf;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure of the station. Most only make one stage start again.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The broadcaster could not bind its address.
    #[error("cannot listen on {address} (choose another with --port)")]
    Listen {
        /// The address that it was given.
        address: SocketAddr,
        /// The system's reason.
        source: io::Error,
    },
    /// A stage's thread panicked.
    #[error("the {stage} stage crashed")]
    StageCrashed {
        /// The stage's name.
        stage: &'static str,
    },
    /// A relay was given a stage that needs queues, which it does not have.
    #[error("a relay only broadcasts")]
    RelayHasNoQueues,
    /// A relay could not read the station that it repeats.
    #[error("{url}")]
    Relay {
        /// The address of that station's packets.
        url: String,
        /// What went wrong there.
        source: RelayError,
    },

    /// The engine refused to start a session from the station's request.
    #[error(transparent)]
    BadRequest(songradio_core::Error),
    /// The session has no track to give.
    #[error("no track but the seed passes the filters")]
    NothingToPick,
    /// Too many picks in a row had no audio that could be played.
    #[error("{count} tracks in a row could not be played. The last: {last}")]
    UnplayableTracks {
        /// How many make the stage fail.
        count: usize,
        /// Why the last of them could not be played.
        last: UnplayableTrack,
        /// Whether any track has ever been planned. If none has, the set-up is at fault.
        has_planned: bool,
    },

    /// A queue in memory was offered an entry other than its next.
    #[error("entry {number} of {queue} is out of turn")]
    OutOfTurn {
        /// The queue's name.
        queue: &'static str,
        /// The number of the entry that was offered.
        number: u64,
    },
    /// The same in Redis, where the likely cause is a second process.
    #[error("entry {number} of {queue} is out of turn: does this stage run twice?")]
    OutOfTurnInRedis {
        /// The queue's name.
        queue: &'static str,
        /// The number of the entry that was offered.
        number: u64,
    },
    /// A queue is behind its consumer, as after Redis has lost its data.
    #[error("the queue of {queue} has lost entries")]
    LostEntries {
        /// The queue's name.
        queue: &'static str,
    },
    /// The file that counts each track's listeners could not be used.
    #[error("{}", path.display())]
    HeardFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        source: HeardFileError,
    },

    /// The URL of Redis could not be parsed.
    #[error("--redis needs a URL such as redis://127.0.0.1:6379")]
    RedisUrl(#[source] redis::RedisError),
    /// No connection to Redis could be made.
    #[error("Redis at {address}")]
    RedisUnreachable {
        /// The host and port, without any password.
        address: String,
        /// The client's reason.
        source: redis::RedisError,
    },
    /// Redis named a stream, and gave no entry of it.
    #[error("an empty reply")]
    EmptyRedisReply,
    /// A stream in Redis holds an entry that no station wrote.
    #[error("the entry {id} is not ours")]
    ForeignRedisEntry {
        /// The entry's id, which should be a number followed by `-0`.
        id: String,
        /// Why it is no such number.
        source: std::num::ParseIntError,
    },
    /// A command to Redis failed.
    #[error(transparent)]
    Redis(#[from] redis::RedisError),
    /// A reply from Redis had an unexpected shape.
    #[error(transparent)]
    RedisReply(#[from] redis::ParsingError),

    /// The engine failed, or a stored entry could not be decoded.
    #[error(transparent)]
    Engine(#[from] songradio_core::Error),
    /// Sound could not be mixed or encoded.
    #[error(transparent)]
    Audio(#[from] songradio_audio::Error),
    /// A file could not be replaced.
    #[error(transparent)]
    Store(#[from] songradio_store::Error),
    /// A value could not be written as JSON.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// The system's clock is before 1970.
    #[error(transparent)]
    Clock(#[from] std::time::SystemTimeError),
    /// The system refused a resource, such as a socket.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    /// Whether starting the stage again would only fail in the same way.
    pub(crate) fn is_fatal(&self) -> bool {
        match self {
            Self::RelayHasNoQueues | Self::BadRequest(_) | Self::NothingToPick => true,
            Self::UnplayableTracks { has_planned, .. } => !has_planned,
            _ => false,
        }
    }

    /// The message, followed by that of each of its sources.
    pub(crate) fn with_causes(&self) -> String {
        let mut message = self.to_string();
        let mut source = std::error::Error::source(self);
        while let Some(cause) = source {
            message += &format!(": {cause}");
            source = cause.source();
        }
        message
    }
}

/// Why a picked track is passed over.
#[derive(Debug, thiserror::Error)]
pub enum UnplayableTrack {
    /// Its audio could not be found or decoded.
    #[error(transparent)]
    Unreadable(Box<dyn std::error::Error + Send + Sync>),
    /// It would end too soon.
    #[error("it is shorter than {minimum_seconds} seconds")]
    TooShort {
        /// The least that a track may last.
        minimum_seconds: f64,
    },
}

/// What is wrong with the file that counts each track's listeners.
#[derive(Debug, thiserror::Error)]
pub enum HeardFileError {
    /// It has a format that this build does not know.
    #[error("it is of version {found}, which needs a newer songradio")]
    UnknownVersion {
        /// The version that the file states.
        found: u32,
    },
    /// It is not the JSON that a station writes.
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    /// It could not be read, or its folder could not be made.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a relay could not read a packet.
#[derive(Debug, thiserror::Error)]
pub enum RelayError {
    /// The reply began with a length that no packet has.
    #[error("it is not a songradio station")]
    NotAStation {
        /// That length, in bytes.
        length: usize,
    },
    /// The packet could not be decoded.
    #[error(transparent)]
    Packet(#[from] songradio_core::Error),
    /// The request failed.
    #[error(transparent)]
    Request(#[from] ureq::Error),
    /// The connection broke.
    #[error(transparent)]
    Io(#[from] io::Error),
}
