//! Rows of track files, before rows of one id are merged.

use crate::location::SourceLocation;
use crate::table::WrittenDate;
use songradio_core::Track;
use std::path::PathBuf;

/// One row that was kept.
pub struct Draft {
    pub location: SourceLocation,
    /// Its number among the rows of all track files, which is its row in a file of embeddings.
    pub row: usize,
    pub track: Track,
    /// Days since 1970. It is set once the whole column has shown how to read `written_date`.
    pub released: Option<i64>,
    pub written_date: Option<WrittenDate>,
    pub embedding: Option<Vec<f32>>,
}

/// What the track files read so far have given.
#[derive(Default)]
pub struct Drafts {
    pub kept: Vec<Draft>,
    /// With those that were set aside.
    pub rows: usize,
    pub has_embeddings: bool,
    pub files_with_playlists: Vec<PathBuf>,
    pub column_names: Vec<String>,
}
