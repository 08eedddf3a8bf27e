//! What can go wrong with a bundle's folder.

use std::path::{Path, PathBuf};

/// The outcome of reading or writing a bundle.
pub type Result<T> = std::result::Result<T, Error>;

/// A failure to read or write a bundle. Each message starts with the file or folder.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The operating system refused a read or a write.
    #[error("{path}: {cause}")]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// The system's reason.
        cause: std::io::Error,
    },
    /// The engine refused the bytes that were read, as damaged or too new.
    #[error("{path}: {cause}")]
    Format {
        /// The file, or the bundle's folder if the cause names the file.
        path: PathBuf,
        /// The engine's reason.
        cause: songradio_core::Error,
    },
    /// The folder has no manifest.
    #[error(
        "{folder}: there is no manifest.json, so this is not a bundle. \
         Make one with 'songradio build'"
    )]
    NotABundle {
        /// Where the bundle was expected.
        folder: PathBuf,
    },
    /// The manifest is not JSON, or lacks a field.
    #[error("{path}: the manifest is cut short or damaged: {cause}")]
    DamagedManifest {
        /// The manifest's file.
        path: PathBuf,
        /// What the parser expected, and where.
        cause: serde_json::Error,
    },
    /// A new manifest could not be turned into JSON.
    #[error("{folder}: {cause}")]
    EncodeManifest {
        /// The bundle's folder.
        folder: PathBuf,
        /// The serialiser's reason.
        cause: serde_json::Error,
    },
    /// The index names a chunk whose file is not there.
    #[error("{path}: this chunk of the bundle is missing")]
    MissingChunk {
        /// Where the chunk was expected.
        path: PathBuf,
    },
    /// Writing a bundle here would overwrite another program's manifest.
    #[error("{folder}: it holds a manifest.json that is not songradio's: choose another folder")]
    ForeignManifest {
        /// Where the bundle was to be written.
        folder: PathBuf,
    },
    /// Another writer holds the folder's lock.
    #[error("{folder}: another build or update is writing to this folder")]
    Locked {
        /// The bundle's folder.
        folder: PathBuf,
    },
    /// A chunk is larger than [`songradio_core::bundle::MAX_CHUNK_BYTES`].
    #[error("{path}: this chunk would be over 24 MiB")]
    ChunkTooLarge {
        /// Where the chunk was to be written.
        path: PathBuf,
        /// The size that it would have had.
        bytes: usize,
    },
}

/// Adds the file's name to an error that lacks it.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T> InFile<T> for std::io::Result<T> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::Io {
            path: path.to_owned(),
            cause,
        })
    }
}

impl<T> InFile<T> for songradio_core::Result<T> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::Format {
            path: path.to_owned(),
            cause,
        })
    }
}
