//! Reads a file into aligned memory, by mapping it if it is large.

#![allow(unsafe_code)]

use songradio_core::Bytes;
use songradio_core::search::Aligned;
use std::io::Read;
use std::path::Path;

/// Smaller files are copied, which is quicker than mapping them.
const MIN_MAPPED_BYTES: u64 = 64 * 1024;

pub fn read(path: &Path) -> std::io::Result<Bytes> {
    let mut file = std::fs::File::open(path)?;
    let length = file.metadata()?.len();
    if length >= MIN_MAPPED_BYTES {
        // SAFETY: a bundle's files are named by their content. We replace or remove them, and
        // never write into one.
        let mapping = unsafe { memmap2::Mmap::map(&file) }?;
        return Ok(Bytes::from_owner(mapping));
    }

    let mut buffer = Aligned::with_capacity(length as usize);
    file.read_exact(buffer.grow(length as usize))?;
    Ok(buffer.freeze())
}
