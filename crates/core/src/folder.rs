//! The folders that a track's file lies in, and the folders that a request names.

use crate::{Track, fold};
use xxhash_rust::xxh64::xxh64;

/// Folders below this depth are not told apart.
const MAX_DEPTH: usize = 32;

/// One folder's name, however it is cased, accented or punctuated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FolderKey(pub u32);

impl FolderKey {
    /// `name` is one step of a path.
    pub fn new(name: &str) -> Self {
        Self(xxh64(fold(name).as_bytes(), 0) as u32)
    }
}

impl Track {
    /// The names of the folders in the path of its audio, or else of its id. The outermost is
    /// first.
    pub fn folders(&self) -> Vec<String> {
        let location = self.audio_url.as_deref().unwrap_or(&self.id);
        let (path, is_url) = match location.split_once("://") {
            Some((_, rest)) => {
                let (_host, path) = rest.split_once('/').unwrap_or_default();
                (path.split(['?', '#']).next().unwrap_or_default(), true)
            }
            None if location.starts_with("data:") => ("", false),
            None => (location, false),
        };
        let mut names: Vec<&str> = steps(path).collect();
        names.pop();
        names.truncate(MAX_DEPTH);
        let decode = |name: &str| match is_url {
            true => percent_encoding::percent_decode_str(name)
                .decode_utf8_lossy()
                .into_owned(),
            false => name.to_owned(),
        };
        names.into_iter().map(decode).collect()
    }
}

pub(crate) fn steps(path: &str) -> impl Iterator<Item = &str> {
    path.split(['/', '\\'])
        .filter(|name| !matches!(*name, "" | "."))
}

/// A folder as a request names it, such as `Jazz/Live`.
pub struct FolderPath {
    keys: Vec<FolderKey>,
    is_absolute: bool,
}

impl FolderPath {
    /// Either kind of slash parts the names.
    pub fn new(path: &str) -> Self {
        Self {
            keys: steps(path).map(FolderKey::new).collect(),
            is_absolute: matches!(
                path.as_bytes(),
                [b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..]
            ),
        }
    }

    /// Whether a track in these `folders` lies in this one, at any depth.
    ///
    /// A relative path may start anywhere among them. An absolute one must reach their start, and
    /// what comes before that is taken to be the place of the library.
    pub fn holds(&self, folders: impl Iterator<Item = FolderKey> + Clone) -> bool {
        let starts_with = |skipped: usize, keys: &[FolderKey]| {
            let own = folders.clone().skip(skipped).take(keys.len());
            own.eq(keys.iter().copied())
        };
        if self.keys.is_empty() {
            true
        } else if self.is_absolute {
            (0..self.keys.len()).any(|start| starts_with(0, &self.keys[start..]))
        } else {
            (0..folders.clone().count()).any(|skipped| starts_with(skipped, &self.keys))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn holds(folder: &str, location: &str) -> bool {
        let track = Track {
            audio_url: Some(location.into()),
            ..Track::default()
        };
        let names = track.folders();
        FolderPath::new(folder).holds(names.iter().map(|name| FolderKey::new(name)))
    }

    #[test]
    fn a_folder_holds_what_lies_in_it_at_any_depth() {
        for folder in ["Jazz", "jazz/", "./Jazz", "Jazz\\Live", "Live", "/Jazz"] {
            assert!(holds(folder, "Jazz/Live/1959/a.mp3"), "{folder}");
        }
        assert!(holds("/home/me/Music/Jazz", "Jazz/a.mp3"));
        assert!(holds("D:\\Music\\Jazz", "Jazz/a.mp3"));
        assert!(holds(
            "Café Music",
            "https://x.test/Caf%C3%A9%20Music/a?b=c/d"
        ));
    }

    #[test]
    fn a_folder_holds_nothing_else() {
        for folder in ["Jaz", "Live/Jazz", "Rock/Live", "/Live", "a.mp3"] {
            assert!(!holds(folder, "Jazz/Live/1959/a.mp3"), "{folder}");
        }
        assert!(!holds("Rock", "Rock and Roll/a.mp3"));
        assert!(!holds("x.test", "https://x.test/a.mp3"));
    }
}
