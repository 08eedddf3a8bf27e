//! A request's "only" and "never" for genres and folders.

use super::Request;
use crate::bundle::Entry;
use crate::{FolderPath, GenreKey};

pub struct Selection {
    only_genres: Vec<GenreKey>,
    blocked_genres: Vec<GenreKey>,
    only_folders: Vec<FolderPath>,
    blocked_folders: Vec<FolderPath>,
}

impl Selection {
    /// `None` if the request names no genre and no folder.
    pub fn of(request: &Request) -> Option<Self> {
        let genres = |names: &[String]| names.iter().map(|name| GenreKey::new(name)).collect();
        let folders = |paths: &[String]| paths.iter().map(|path| FolderPath::new(path)).collect();
        request.genres_and_folders().next().map(|_| Self {
            only_genres: genres(&request.only_genres),
            blocked_genres: genres(&request.blocked_genres),
            only_folders: folders(&request.only_folders),
            blocked_folders: folders(&request.blocked_folders),
        })
    }

    /// Any of a track's genres counts, and a block outweighs an "only".
    pub fn allows(&self, entry: &Entry) -> bool {
        let has_any = |genres: &[GenreKey]| entry.genres().any(|own| genres.contains(&own));
        let is_in_any = |paths: &[FolderPath]| paths.iter().any(|path| path.holds(entry.folders()));
        (self.only_genres.is_empty() || has_any(&self.only_genres))
            && (self.only_folders.is_empty() || is_in_any(&self.only_folders))
            && !has_any(&self.blocked_genres)
            && !is_in_any(&self.blocked_folders)
    }
}
