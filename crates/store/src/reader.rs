//! Opens a bundle, whole or in part.

use crate::error::{Error, InFile, Result};
use crate::mapped;
use songradio_core::bundle::Chunk;
use songradio_core::{Bytes, Catalog, ChunkId, Manifest};
use std::io::ErrorKind;
use std::path::Path;

/// The folder, within a bundle's, whose files are never served.
pub const PRIVATE_FOLDER: &str = "private";

/// Opens the whole bundle, mapped into memory, with every checksum verified.
pub fn open(folder: &Path) -> Result<Catalog> {
    open_only(folder, |_| true)
}

/// Like [`open`], with only the chunks that are `wanted`. The others need not be in the folder.
pub fn open_only(folder: &Path, wanted: impl Fn(&ChunkId) -> bool) -> Result<Catalog> {
    let mut catalog = open_index(folder)?;
    for id in catalog.chunk_ids().into_iter().filter(wanted) {
        let chunk = catalog.chunk(id).in_file(folder)?;
        let bytes = read_chunk(folder, chunk)?;
        catalog.supply(id, bytes).in_file(folder)?;
    }
    Ok(catalog)
}

/// Opens the bundle with none of its chunks loaded.
pub fn open_index(folder: &Path) -> Result<Catalog> {
    let manifest = read_manifest(folder)?;
    let index_chunk = manifest.index_chunk().in_file(folder)?;
    let index = read_chunk(folder, index_chunk)?;
    Catalog::open(manifest, &index).in_file(folder)
}

/// Reads `manifest.json`. Of a newer format's manifest, only the format and the version are read.
pub fn read_manifest(folder: &Path) -> Result<Manifest> {
    let path = folder.join(Manifest::FILE);
    let text = match std::fs::read(&path) {
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Err(Error::NotABundle {
                folder: folder.to_owned(),
            });
        }
        read => read.in_file(&path)?,
    };
    parse_manifest(&text).map_err(|cause| Error::DamagedManifest { path, cause })
}

fn parse_manifest(text: &[u8]) -> serde_json::Result<Manifest> {
    let json: serde_json::Value = serde_json::from_slice(text)?;

    // A newer format may have changed the other fields, and should be refused for its version.
    if let Some(version) = json["version"].as_u64()
        && let Ok(version) = u32::try_from(version)
        && version > Manifest::VERSION
    {
        return Ok(Manifest {
            format: json["format"].as_str().unwrap_or("").into(),
            version,
            ..Manifest::default()
        });
    }
    serde_json::from_value(json)
}

/// Reads one chunk's file, without verifying its checksum.
pub fn read_chunk(folder: &Path, chunk: Chunk) -> Result<Bytes> {
    let path = folder.join(chunk.path());
    mapped::read(&path).map_err(|cause| match cause.kind() {
        ErrorKind::NotFound => Error::MissingChunk { path },
        _ => Error::Io { path, cause },
    })
}
