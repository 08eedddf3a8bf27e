//! What can stop a build, an update or an evaluation.

use songradio_core::bundle::MAX_ROWS;
use songradio_readers::report::{count, counted};
use std::path::{Path, PathBuf};

/// The outcome of building, updating or inspecting a bundle.
pub type Result<T> = std::result::Result<T, Error>;

/// Why no bundle was made or changed. A `report` says what was read, and starts on a new line.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A user's file could not be read.
    #[error(transparent)]
    Read(#[from] songradio_readers::Error),
    /// The bundle's folder could not be read or written.
    #[error(transparent)]
    Store(#[from] songradio_store::Error),
    /// The model could not be trained, imported or scored.
    #[error(transparent)]
    Training(#[from] songradio_training::Error),
    /// The engine refused a bundle that is in memory.
    #[error(transparent)]
    Engine(#[from] songradio_core::Error),
    /// The engine refused the bundle in a folder.
    #[error("{folder}: {cause}")]
    Bundle {
        /// The bundle's folder.
        folder: PathBuf,
        /// The engine's reason.
        cause: songradio_core::Error,
    },
    /// A generated file could not be written.
    #[error("{path}: {cause}")]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        cause: std::io::Error,
    },

    /// The hot set or a shard would have more rows than the format can number.
    #[error(
        "a part would have {}, and the limit is {}: build with more --shards",
        counted(*tracks, "track"),
        count(MAX_ROWS)
    )]
    PartTooLarge {
        /// The tracks that it would have.
        tracks: usize,
    },
    /// Some shards would be empty.
    #[error(
        "--shards {shards}: shards hold the long tail, and it has {}. Give a smaller --hot, or \
         no --shards",
        counted(*tail_tracks, "track")
    )]
    TooManyShards {
        /// The shards asked for.
        shards: usize,
        /// The tracks outside the hot set.
        tail_tracks: usize,
    },

    /// An evaluation has no listens.
    #[error("there are no listens of these tracks to score by: give --listens FILE{report}")]
    NoListensToScore {
        /// What was read.
        report: String,
    },
    /// An evaluation has no listener with enough listens.
    #[error("no listener likes four tracks or more, so nothing can be hidden")]
    NothingToHide,

    /// An update names one id among both its tracks and its takedowns.
    #[error("the id {0} is both added and taken down")]
    AddedAndTakenDown(String),
    /// The list of takedowns is likely the catalog, given by mistake.
    #[error(
        "{folder}: this would take down {} tracks, which is most of them: if so, build again",
        count(*tracks)
    )]
    TooManyTakedowns {
        /// The bundle's folder.
        folder: PathBuf,
        /// The tracks that would go.
        tracks: usize,
    },
    /// An update would leave the bundle in this folder empty.
    #[error("{0}: this would take down every track")]
    NoTracksLeft(PathBuf),
    /// An update's listens are all of other tracks.
    #[error("--listens: no row is of a track in the bundle{report}")]
    NoListensOfBundle {
        /// What was read.
        report: String,
    },
    /// An update's listens have no times.
    #[error("--listens: the hot set goes by when tracks were played, and no row has a time")]
    UndatedListens,
}

impl Error {
    /// Names the bundle's folder in an error of the engine. Other errors stay as they are.
    pub(crate) fn in_bundle(self, folder: &Path) -> Self {
        match self {
            Self::Engine(cause) => Self::Bundle {
                folder: folder.to_owned(),
                cause,
            },
            other => other,
        }
    }
}
