//! Reads every track file, and finds each track's artists and song.

use super::draft::{Draft, Drafts};
use super::{KnownArtists, TracksError, file, merge, versions};
use crate::error::{Error, Result};
use crate::location::SourceLocation;
use crate::report::{Report, count, counted};
use crate::table::ReadOptions;
use songradio_core::{SongKey, Track};
use std::collections::HashSet;
use std::path::PathBuf;

/// A track as read, before it has a row in a bundle.
#[derive(Clone)]
pub struct Item {
    /// What the files say of it.
    pub track: Track,
    /// The key that all versions of its song share.
    pub song: SongKey,
    /// It is a remix, a live take or the like.
    pub is_variant: bool,
    /// Days since 1970.
    pub released: Option<i64>,
    /// Its first row among the rows of all track files.
    pub row: usize,
}

/// A track's cell in a column of embeddings.
pub(crate) struct EmbeddingCell {
    pub vector: Option<Vec<f32>>,
    pub location: SourceLocation,
}

/// What all the track files hold.
pub struct Tracks {
    /// One for each id, in the order of the files.
    pub items: Vec<Item>,
    /// The rows of all track files, with those merged or set aside.
    pub rows: usize,
    /// By track, if the files have a column of embeddings.
    pub(crate) embeddings: Option<Vec<EmbeddingCell>>,
    /// Files that say which playlist each row is in.
    pub(crate) files_with_playlists: Vec<PathBuf>,
    /// Of every file.
    pub(crate) column_names: Vec<String>,
}

impl Tracks {
    /// Whether the files have a column of embeddings that has not been loaded yet.
    pub fn has_embeddings(&self) -> bool {
        self.embeddings.is_some()
    }
}

/// Reads the files as if they were joined end to end. It fails if they give no track.
pub fn read(paths: &[PathBuf], options: &ReadOptions, report: &mut Report) -> Result<Tracks> {
    let mut drafts = Drafts::default();
    for path in paths {
        file::read(path, options, &mut drafts, report)?;
    }
    let rows_kept = drafts.kept.len();
    let mut merged = merge::merge_by_id(drafts.kept, report);
    if merged.is_empty() {
        let report = report.as_postscript();
        return Err(Error::new(TracksError::NoTracks { report }));
    }

    let artists = KnownArtists::new(merged.iter().map(|draft| &draft.track));
    for draft in &mut merged {
        artists.credit(&mut draft.track);
    }
    let embeddings = drafts.has_embeddings.then(|| take_embeddings(&mut merged));
    let items = into_items(merged);

    let repeats = counted(rows_kept - items.len(), "row");
    report.fact(
        "Merged",
        format!("{repeats} that repeat an id, keeping all their genres"),
    );
    report.fact("Set aside", counted(drafts.rows - rows_kept, "row"));
    report.fact("Tracks", describe(&items));
    Ok(Tracks {
        items,
        rows: drafts.rows,
        embeddings,
        files_with_playlists: drafts.files_with_playlists,
        column_names: drafts.column_names,
    })
}

fn take_embeddings(drafts: &mut [Draft]) -> Vec<EmbeddingCell> {
    let take = |draft: &mut Draft| EmbeddingCell {
        vector: draft.embedding.take(),
        location: draft.location.clone(),
    };
    drafts.iter_mut().map(take).collect()
}

fn into_items(drafts: Vec<Draft>) -> Vec<Item> {
    let tracks: Vec<&Track> = drafts.iter().map(|draft| &draft.track).collect();
    let songs = versions::songs(&tracks);
    drafts
        .into_iter()
        .zip(songs)
        .map(|(draft, (song, is_variant))| Item {
            track: draft.track,
            song,
            is_variant,
            released: draft.released,
            row: draft.row,
        })
        .collect()
}

fn describe(items: &[Item]) -> String {
    let songs: HashSet<SongKey> = items.iter().map(|item| item.song).collect();
    let versions = items.len() - songs.len();
    let verb = if versions == 1 { "is" } else { "are" };
    let tracks = counted(items.len(), "track");
    format!(
        "{tracks}; {} {verb} another version of a song",
        count(versions)
    )
}
