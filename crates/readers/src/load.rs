//! Reads all the files of a build.

use crate::embeddings::{self, Embeddings};
use crate::listens::{self, Listens};
use crate::table::{ReadOptions, simplify};
use crate::tracks::{self, Tracks};
use crate::{Error, Progress, Report, Result};
use std::path::PathBuf;

/// The files to read.
#[derive(Debug, Clone, Default)]
pub struct Files {
    pub tracks: Vec<PathBuf>,
    pub embeddings: Option<PathBuf>,
    /// Each a file, or `NAME=FILE` for a file of one listener's history.
    pub listens: Vec<PathBuf>,
    /// Take the playlists of the track files as listeners.
    pub playlists_as_listeners: bool,
    pub read: ReadOptions,
}

impl ReadOptions {
    pub fn check_fields(&self) -> Result<()> {
        let fields = || {
            tracks::FIELDS
                .iter()
                .chain(&listens::FIELDS)
                .map(|field| field.name)
                .chain(["none"])
        };
        if let Some((unknown, _)) = self
            .columns
            .iter()
            .find(|(name, _)| !fields().any(|field| field == name))
        {
            return Err(Error::new(format!(
                "--column: there is no field '{unknown}'. There are: {}",
                fields().collect::<Vec<_>>().join(", ")
            )));
        }
        Ok(())
    }
}

pub struct Loaded {
    pub tracks: Tracks,
    pub embeddings: Embeddings,
    pub listens: Option<Listens>,
}

pub fn load(inputs: &Files, report: &mut Report, progress: &dyn Progress) -> Result<Loaded> {
    inputs.read.check_fields()?;
    progress.stage("Reading tracks", 0);
    let mut tracks = tracks::read(&inputs.tracks, &inputs.read, report)?;
    progress.stage("Placing tracks", 0);
    let embeddings = embeddings::load(&mut tracks, inputs.embeddings.as_deref(), report)?;
    let counts = |file: &&PathBuf| inputs.playlists_as_listeners && !inputs.listens.contains(file);
    let files: Vec<PathBuf> = tracks
        .with_playlists
        .iter()
        .filter(counts)
        .chain(&inputs.listens)
        .cloned()
        .collect();
    let listens = listens::read(&files, &tracks.items, &inputs.read, report, progress)?;

    let columns = || {
        tracks
            .columns
            .iter()
            .chain(listens.iter().flat_map(|listens| &listens.columns))
    };
    if let Some((field, column)) = inputs
        .read
        .columns
        .iter()
        .find(|(_, mapped)| !columns().any(|column| simplify(column) == simplify(mapped)))
    {
        return Err(Error::new(format!(
            "--column {field}={column}: no file has a column '{column}'"
        )));
    }
    Ok(Loaded {
        tracks,
        embeddings,
        listens,
    })
}
