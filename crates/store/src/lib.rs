//! A bundle as a folder on disk.

mod error;
mod listeners;
mod mapped;
mod router;
mod writer;

pub use error::{Error, Result};
pub use listeners::Listeners;
pub use router::Router;
pub use writer::Writer;
pub use writer::replace_file;

use crate::error::InFile;
use songradio_core::bundle::Chunk;
use songradio_core::{Bytes, Catalog, ChunkId, Manifest};
use std::io::ErrorKind;
use std::path::Path;

/// What is in this folder of a bundle is never served.
pub const PRIVATE: &str = "private";

pub fn read_manifest(folder: &Path) -> Result<Manifest> {
    let path = folder.join(Manifest::FILE);
    let text = std::fs::read(&path).map_err(|cause| match cause.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => Error::file(
            folder,
            "there is no manifest.json, so this is not a bundle. Make one with 'songradio build'",
        ),
        _ => Error::file(&path, cause),
    })?;
    let damaged = |cause| {
        Error::file(
            &path,
            format!("the manifest is cut short or damaged: {cause}"),
        )
    };
    let value: serde_json::Value = serde_json::from_slice(&text).map_err(damaged)?;
    // A newer format may have changed the other fields, and should be told by its version.
    let version = value["version"]
        .as_u64()
        .and_then(|version| u32::try_from(version).ok());
    match version.filter(|&version| version > Manifest::VERSION) {
        Some(version) => Ok(Manifest {
            format: value["format"].as_str().unwrap_or("").into(),
            version,
            ..Manifest::default()
        }),
        None => serde_json::from_value(value).map_err(damaged),
    }
}

pub fn read_chunk(folder: &Path, chunk: Chunk) -> Result<Bytes> {
    let path = folder.join(chunk.path());
    mapped::read(&path).map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => Error::file(&path, "this chunk of the bundle is missing"),
        _ => Error::file(&path, cause),
    })
}

/// The bundle with none of its chunks loaded.
pub fn open_index(folder: &Path) -> Result<Catalog> {
    let manifest = read_manifest(folder)?;
    let index = read_chunk(folder, manifest.index_chunk().in_file(folder)?)?;
    Catalog::open(manifest, &index).in_file(folder)
}

/// The whole bundle, mapped into memory, with every checksum verified.
pub fn open(folder: &Path) -> Result<Catalog> {
    open_only(folder, |_| true)
}

/// The same with only the chunks that are `wanted`. The others need not be in the folder.
pub fn open_only(folder: &Path, wanted: impl Fn(&ChunkId) -> bool) -> Result<Catalog> {
    let mut catalog = open_index(folder)?;
    for id in catalog.chunk_ids().into_iter().filter(wanted) {
        let bytes = read_chunk(folder, catalog.chunk(id).in_file(folder)?)?;
        catalog.supply(id, bytes).in_file(folder)?;
    }
    Ok(catalog)
}
