//! The audio files in a folder.

use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The last six are not decoded. They are taken so that they are reported.
const ENDINGS: [&str; 19] = [
    "mp3", "flac", "ogg", "oga", "m4a", "m4b", "mp4", "aac", "wav", "wave", "aif", "aiff", "aifc",
    "opus", "wma", "ape", "wv", "mpc", "webm",
];

#[derive(Default)]
pub struct Found {
    /// In the order of their names: each file, and its path within the folder that was named, or its own name.
    pub files: Vec<(PathBuf, PathBuf)>,
    /// What could not be looked into, and why.
    pub failures: Vec<(PathBuf, String)>,
}

impl Found {
    pub fn is_audio(path: &Path) -> bool {
        path.extension().is_some_and(|ending| {
            ENDINGS
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        })
    }
}

/// Links are followed and hidden names passed over. A path that is a file is taken whatever its name.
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
                Ok(entry)
                    if entry.file_type().is_file()
                        && (entry.depth() == 0 || Found::is_audio(entry.path())) =>
                {
                    let within = entry
                        .path()
                        .strip_prefix(path)
                        .ok()
                        .filter(|_| entry.depth() > 0);
                    found.files.push((
                        entry.path().to_owned(),
                        within.unwrap_or(entry.file_name().as_ref()).to_owned(),
                    ));
                }
                Ok(_) => {}
                Err(error) => {
                    let cause = error.io_error().map_or(
                        "it links to a folder that holds it".into(),
                        ToString::to_string,
                    );
                    found
                        .failures
                        .push((error.path().unwrap_or(path).to_owned(), cause));
                }
            }
        }
    }
    found
}
