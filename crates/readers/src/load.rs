//! Reads all the files of a build.

use crate::embeddings::{self, Embeddings};
use crate::listens::{self, ListenField, Listens};
use crate::table::{ColumnError, Field, ReadOptions, simplify};
use crate::tracks::{self, TrackField, Tracks};
use crate::{Error, Progress, Report, Result};
use std::path::PathBuf;

/// `--column none=NAME` gives a column to this field, which nothing reads.
const IGNORED_FIELD: &str = "none";

/// The files to read. A PostgreSQL URL may stand for any table.
#[derive(Debug, Clone, Default)]
pub struct Files {
    /// Tables of tracks, which are read as if joined end to end.
    pub tracks: Vec<PathBuf>,
    /// A `.npy` with a vector for each row of those tables.
    pub embeddings: Option<PathBuf>,
    /// Each a file, or `NAME=FILE` for a file of one listener's history.
    pub listens: Vec<PathBuf>,
    /// Take the playlists of the track files as listeners.
    pub playlists_as_listeners: bool,
    /// These apply to every file.
    pub read: ReadOptions,
}

/// What a build's files hold.
pub struct Loaded {
    /// At least one.
    pub tracks: Tracks,
    /// In the order of the tracks.
    pub embeddings: Embeddings,
    /// `None` if no listen is of a known track.
    pub listens: Option<Listens>,
}

/// Reads the tracks, gives each an embedding, and matches the listens to them.
pub fn load(files: &Files, report: &mut Report, progress: &dyn Progress) -> Result<Loaded> {
    files.read.check_fields()?;

    progress.stage("Reading tracks", 0);
    let mut tracks = tracks::read(&files.tracks, &files.read, report)?;

    progress.stage("Placing tracks", 0);
    let embeddings = embeddings::load(&mut tracks, files.embeddings.as_deref(), report)?;

    let listen_files = listen_files(files, &tracks);
    let listens = listens::read(&listen_files, &tracks.items, &files.read, report, progress)?;

    check_mapped_columns_exist(&files.read, &tracks, listens.as_ref())?;
    Ok(Loaded {
        tracks,
        embeddings,
        listens,
    })
}

/// The track files whose playlists count as listeners, then the files that were given as listens.
fn listen_files(files: &Files, tracks: &Tracks) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    if files.playlists_as_listeners {
        paths.clone_from(&tracks.files_with_playlists);
        paths.retain(|path| !files.listens.contains(path));
    }
    paths.extend_from_slice(&files.listens);
    paths
}

fn check_mapped_columns_exist(
    options: &ReadOptions,
    tracks: &Tracks,
    listens: Option<&Listens>,
) -> Result<()> {
    let mut names = tracks.column_names.clone();
    if let Some(listens) = listens {
        names.extend_from_slice(&listens.column_names);
    }
    for (field, column) in &options.columns {
        if !names.iter().any(|name| simplify(name) == simplify(column)) {
            return Err(Error::new(ColumnError::NotInAnyFile {
                field: field.clone(),
                column: column.clone(),
            }));
        }
    }
    Ok(())
}

// This is here because `table`, where the type is, knows nothing of tracks and listens.
impl ReadOptions {
    /// Refuses a `--column` for a field that neither tracks nor listens have.
    pub fn check_fields(&self) -> Result<()> {
        let known: Vec<&str> = TrackField::all()
            .map(Field::name)
            .chain(ListenField::all().map(Field::name))
            .chain([IGNORED_FIELD])
            .collect();
        for (field, _column) in &self.columns {
            if !known.contains(&field.as_str()) {
                let field = field.clone();
                return Err(Error::new(ColumnError::UnknownField { field, known }));
            }
        }
        Ok(())
    }
}
