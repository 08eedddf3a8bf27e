//! The engine's errors.

mod damage;
mod request;

pub use damage::{BundleError, RecordError};
pub use request::RequestError;

use crate::bundle::ChunkId;

/// The result of any call into the engine.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. [`Error::code`] sorts these into the cases that a caller tells apart.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// Not a fault: supply these chunks and call again.
    #[error("some chunks of the bundle are not loaded")]
    Missing(Vec<ChunkId>),

    /// The caller asked for something that cannot be served.
    #[error("{0}")]
    Request(RequestError),

    /// A chunk is not as long as the index says.
    #[error(
        "{file} has {found} bytes where {expected} were expected: it was cut short or \
         replaced"
    )]
    ChunkSize {
        /// Its path in the bundle.
        file: String,
        /// The length in the index.
        expected: usize,
        /// The length supplied.
        found: usize,
    },

    /// A chunk has the right length and other bytes.
    #[error("{file} does not match its checksum: it was altered or damaged")]
    Checksum {
        /// Its path in the bundle, which holds the expected checksum.
        file: String,
        /// The checksum of the bytes supplied.
        found: u64,
    },

    /// A bundle's files do not fit together.
    #[error("the bundle is damaged: {0}")]
    Bundle(BundleError),

    /// A record's bytes cannot be read.
    #[error("the {what} is damaged: {cause}")]
    Record {
        /// The record's [name](crate::record::Record::NAME).
        what: &'static str,
        /// What is wrong with its bytes.
        cause: RecordError,
    },

    /// A value was read, and then failed its own [check](crate::record::Record::check).
    #[error("the {what} is damaged: {cause}")]
    Damaged {
        /// What was read, such as "cursor".
        what: &'static str,
        /// The invariant that it breaks.
        cause: &'static str,
    },

    /// A later release wrote this.
    #[error(
        "the {what} has format version {found}, and this songradio reads up to {supported}: \
         upgrade songradio"
    )]
    Newer {
        /// What was being read, such as "bundle".
        what: &'static str,
        /// Its version.
        found: u32,
        /// The latest version that this release reads.
        supported: u32,
    },
}

impl Error {
    /// A request that breaks a fixed rule, which `message` states.
    pub fn invalid(message: &'static str) -> Self {
        RequestError::Invalid(message).into()
    }

    /// A stable name for programs to match on.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Missing(_) => "not_loaded",
            Self::Request(_) => RequestError::CODE,
            Self::ChunkSize { .. }
            | Self::Checksum { .. }
            | Self::Bundle(_)
            | Self::Record { .. }
            | Self::Damaged { .. } => "damaged",
            Self::Newer { .. } => "newer_format",
        }
    }
}

// Not `#[from]`, which would make each a `source` too, so that a report would show its text twice.
impl From<BundleError> for Error {
    fn from(error: BundleError) -> Self {
        Self::Bundle(error)
    }
}

impl From<RequestError> for Error {
    fn from(error: RequestError) -> Self {
        Self::Request(error)
    }
}
