//! Writes a bundle over an old one so that, whenever it stops, one of the two is whole.

use crate::error::{Error, InFile, Result};
use crate::{PRIVATE, listeners, open_index, read_manifest};
use rayon::prelude::*;
use songradio_core::Manifest;
use songradio_core::bundle::{Chunk, MAX_CHUNK_BYTES};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

const UNFINISHED: &str = ".unfinished";

/// Puts `bytes` at `path` in one step, and on the disk before it returns.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    write_then_rename(path, bytes, true)?;
    sync_folder(
        path.parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(".".as_ref()),
    )
}

fn write_then_rename(path: &Path, bytes: &[u8], sync: bool) -> Result<()> {
    let mut unfinished = path.as_os_str().to_owned();
    unfinished.push(UNFINISHED);
    let written = File::create(&unfinished).and_then(|mut file| {
        file.write_all(bytes)?;
        if sync { file.sync_all() } else { Ok(()) }
    });
    written
        .and_then(|()| fs::rename(&unfinished, path))
        .inspect_err(|_| drop(fs::remove_file(&unfinished)))
        .in_file(path)
}

fn sync_folder(folder: &Path) -> Result<()> {
    if cfg!(unix) {
        File::open(folder)
            .and_then(|folder| folder.sync_all())
            .in_file(folder)
    } else {
        Ok(())
    }
}

pub struct Writer {
    folder: PathBuf,
    /// The files of the old bundle and the new. The old stay for one more build, for readers that still have it open.
    kept: HashSet<PathBuf>,
    written: Vec<PathBuf>,
    /// Files that were not there before. A build that fails takes them away, lest they keep a disk full.
    added: Vec<PathBuf>,
    old_model: Option<u64>,
    failure: Option<Error>,
    pub bytes: usize,
    /// Of chunks that were not there already.
    pub new_bytes: usize,
    _lock: File,
}

impl Writer {
    pub fn begin(folder: &Path) -> Result<Self> {
        if read_manifest(folder).is_ok_and(|manifest| manifest.format != Manifest::FORMAT) {
            return Err(Error::file(
                folder,
                "it holds a manifest.json that is not songradio's: choose another folder",
            ));
        }
        let private = folder.join(PRIVATE);
        fs::create_dir_all(folder.join(Chunk::FOLDER))
            .and_then(|()| fs::create_dir_all(&private))
            .in_file(folder)?;
        #[cfg(unix)]
        fs::set_permissions(
            &private,
            std::os::unix::fs::PermissionsExt::from_mode(0o700),
        )
        .in_file(&private)?;
        let lock = File::create(private.join("build.lock")).in_file(&private)?;
        lock.try_lock().map_err(|_| {
            Error::file(folder, "another build or update is writing to this folder")
        })?;

        let old = open_index(folder).ok();
        let mut kept = HashSet::new();
        if let Some(old) = &old {
            let chunks = old
                .chunk_ids()
                .into_iter()
                .map(|id| old.chunk(id))
                .chain([old.manifest().index_chunk()]);
            kept.extend(chunks.flatten().map(|chunk| folder.join(chunk.path())));
        }
        let old_model = old.and_then(|old| Some(old.hot().model()?.id));
        Ok(Self {
            folder: folder.to_owned(),
            kept,
            written: Vec::new(),
            added: Vec::new(),
            old_model,
            failure: None,
            bytes: 0,
            new_bytes: 0,
            _lock: lock,
        })
    }

    /// A failure is kept for [`Self::commit`] to give.
    pub fn put(&mut self, chunk: Chunk, bytes: &[u8]) {
        let path = self.folder.join(chunk.path());
        self.bytes += bytes.len();
        if bytes.len() > MAX_CHUNK_BYTES {
            self.failure
                .get_or_insert(Error::file(&path, "this chunk would be over 24 MiB"));
        }
        if self.failure.is_none() && !fs::read(&path).is_ok_and(|there| there == bytes) {
            self.new_bytes += bytes.len();
            self.added
                .extend((!path.exists() && !self.kept.contains(&path)).then(|| path.clone()));
            // A chunk of the old bundle is mended on the disk at once. New ones are flushed together, which is quicker.
            self.failure = write_then_rename(&path, bytes, self.kept.contains(&path)).err();
        }
        self.written.push(path);
    }

    /// Writes the private files, then the manifest, and only then removes what neither bundle needs.
    pub fn commit(
        mut self,
        manifest: &Manifest,
        listeners: Option<(u64, Vec<u8>)>,
        report: &str,
    ) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        let flush = |path: &PathBuf| {
            File::options()
                .write(true)
                .open(path)
                .and_then(|file| file.sync_all())
                .in_file(path)
        };
        self.written.par_iter().try_for_each(flush)?;
        sync_folder(&self.folder.join(Chunk::FOLDER))?;
        let private = self.folder.join(PRIVATE);
        let listeners_path = listeners
            .as_ref()
            .map(|(model, bytes)| private.join(listeners::file_name(*model, bytes)));
        if let Some((path, (_, bytes))) = listeners_path.as_ref().zip(listeners.as_ref()) {
            self.added.extend((!path.exists()).then(|| path.clone()));
            replace_file(path, bytes)?;
        }
        replace_file(&private.join("report.txt"), report.as_bytes())?;
        let json = serde_json::to_string_pretty(manifest).in_file(&self.folder)? + "\n";
        write_then_rename(&self.folder.join(Manifest::FILE), json.as_bytes(), true)?;
        self.added.clear();
        sync_folder(&self.folder)?;

        self.kept
            .extend(self.written.drain(..).chain(listeners_path));
        let old_model = self
            .old_model
            .filter(|&old| listeners.is_none_or(|(new, _)| new != old));
        for entry in [self.folder.join(Chunk::FOLDER), private]
            .iter()
            .flat_map(fs::read_dir)
            .flatten()
            .flatten()
        {
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_chunk = Chunk::hash_in(&format!("{}/{name}", Chunk::FOLDER)).is_some();
            let is_stale_model =
                listeners::model_of(&name).is_some_and(|model| Some(model) != old_model);
            if (is_chunk || is_stale_model || name.ends_with(UNFINISHED))
                && !self.kept.contains(&entry.path())
            {
                // What cannot be removed now is tried again by the next build.
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.added
            .iter()
            .for_each(|path| drop(fs::remove_file(path)));
    }
}
