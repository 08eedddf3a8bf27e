//! Replaces a file so that no reader ever sees half of it.

use crate::error::{InFile, Result};
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;

/// Ends the name of a file that is still being written.
pub(crate) const UNFINISHED_SUFFIX: &str = ".unfinished";

/// When a file's bytes are forced onto the disk.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Flush {
    BeforeRename,
    /// The caller will use [`sync_file`].
    Later,
}

/// Puts `bytes` at `path` in one step, and on the disk before it returns.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    write_then_rename(path, bytes, Flush::BeforeRename)?;
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => sync_folder(parent),
        _ => sync_folder(Path::new(".")),
    }
}

pub(crate) fn write_then_rename(path: &Path, bytes: &[u8], flush: Flush) -> Result<()> {
    let mut unfinished = path.as_os_str().to_owned();
    unfinished.push(UNFINISHED_SUFFIX);
    let unfinished = Path::new(&unfinished);

    let outcome = write(unfinished, bytes, flush).and_then(|()| fs::rename(unfinished, path));
    if outcome.is_err() {
        let _ = fs::remove_file(unfinished);
    }
    outcome.in_file(path)
}

fn write(path: &Path, bytes: &[u8], flush: Flush) -> std::io::Result<()> {
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    if flush == Flush::BeforeRename {
        file.sync_all()?;
    }
    Ok(())
}

pub(crate) fn sync_file(path: &Path) -> Result<()> {
    let file = File::options().write(true).open(path).in_file(path)?;
    file.sync_all().in_file(path)
}

/// Forces the folder's renames onto the disk. Only Unix has a way to.
pub(crate) fn sync_folder(folder: &Path) -> Result<()> {
    if cfg!(unix) {
        let handle = File::open(folder).in_file(folder)?;
        handle.sync_all().in_file(folder)?;
    }
    Ok(())
}
