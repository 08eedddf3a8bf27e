//! The audio files in a folder.

use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// The last six are not decoded. They are taken so that they are reported.
const ENDINGS: [&str; 19] = [
    "mp3", "flac", "ogg", "oga", "m4a", "m4b", "mp4", "aac", "wav", "wave", "aif", "aiff", "aifc",
    "opus", "wma", "ape", "wv", "mpc", "webm",
];

/// What a search of some folders found.
#[derive(Default)]
pub struct Found {
    /// In the order of their names: each file, and its path within the folder that was named, or
    /// its own name.
    pub files: Vec<(PathBuf, PathBuf)>,
    /// What could not be looked into, and why.
    pub failures: Vec<(PathBuf, String)>,
}

impl Found {
    fn add(&mut self, root: &Path, entry: &DirEntry) {
        if !entry.file_type().is_file() {
            return;
        }
        let path = entry.path();
        if entry.depth() == 0 {
            self.files.push((path.to_owned(), entry.file_name().into()));
        } else if Self::is_audio(path) {
            let within = path.strip_prefix(root).unwrap_or(path);
            self.files.push((path.to_owned(), within.to_owned()));
        }
    }

    fn add_failure(&mut self, root: &Path, error: &walkdir::Error) {
        let cause = match error.io_error() {
            Some(cause) => cause.to_string(),
            None => "it links to a folder that holds it".into(),
        };
        self.failures
            .push((error.path().unwrap_or(root).to_owned(), cause));
    }

    /// Whether the ending of a file's name is that of an audio format.
    pub fn is_audio(path: &Path) -> bool {
        path.extension().is_some_and(|ending| {
            ENDINGS
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        })
    }
}

/// Links are followed and hidden names passed over.
/// A path that is a file is taken whatever its name.
pub fn find(paths: &[PathBuf]) -> Found {
    let mut found = Found::default();
    for path in paths {
        let walk = WalkDir::new(path)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        for entry in walk.filter_entry(|entry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        }) {
            match entry {
                Ok(entry) => found.add(path, &entry),
                Err(error) => found.add_failure(path, &error),
            }
        }
    }
    found
}
