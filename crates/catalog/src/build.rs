//! The steps of a build, in order.

use crate::assemble::{Sources, assemble};
use crate::embeddings::{self, Embeddings};
use crate::listens::{self, Listens};
use crate::postgres::url_in;
use crate::report::{Report, size};
use crate::store::{Listeners, Writer};
use crate::table::{ReadOptions, simplify};
use crate::tracks::{self, Tracks};
use crate::{Error, HotSize, Progress, Result, train};
use std::path::{Path, PathBuf};

/// What to build a bundle from.
#[derive(Debug, Clone, Default)]
pub struct Inputs {
    pub tracks: Vec<PathBuf>,
    pub embeddings: Option<PathBuf>,
    /// Each a file, or `NAME=FILE` for a file of one listener's history.
    pub listens: Vec<PathBuf>,
    /// Do not take the track files' playlists as listeners.
    pub no_playlists: bool,
    /// The number of factors to train. Tuned if `None`.
    pub factors: Option<usize>,
    pub track_factors: Option<PathBuf>,
    pub listener_factors: Option<PathBuf>,
    /// The folder that `pipelines/spark/als.py` wrote.
    pub spark_model: Option<PathBuf>,
    pub hot: HotSize,
    /// How many parts to split the long tail into. One if `None`.
    pub shards: Option<usize>,
    pub read: ReadOptions,
    /// What players call the catalog. The first file's name if `None`.
    pub name: Option<String>,
    pub synthetic: bool,
}

impl Inputs {
    pub(crate) fn has_factors(&self) -> bool {
        self.track_factors.is_some() || self.spark_model.is_some()
    }

    fn name(&self) -> String {
        let stem = match self.tracks.first() {
            Some(path) if url_in(path).is_none() => path.file_prefix().unwrap_or_default().to_string_lossy(),
            _ => "Catalog".into(),
        };
        self.name.clone().unwrap_or(stem.into_owned())
    }
}

impl ReadOptions {
    pub(crate) fn check_fields(&self) -> Result<()> {
        let fields = || tracks::FIELDS.iter().chain(&listens::FIELDS).map(|field| field.name).chain(["none"]);
        if let Some((unknown, _)) = self.columns.iter().find(|(name, _)| !fields().any(|field| field == name)) {
            return Err(Error::new(format!(
                "--column: there is no field '{unknown}'. There are: {}",
                fields().collect::<Vec<_>>().join(", ")
            )));
        }
        Ok(())
    }
}

pub(crate) struct Loaded {
    pub tracks: Tracks,
    pub embeddings: Embeddings,
    pub listens: Option<Listens>,
}

pub(crate) fn load(inputs: &Inputs, report: &mut Report, progress: &dyn Progress) -> Result<Loaded> {
    inputs.read.check_fields()?;
    progress.stage("Reading tracks", 0);
    let mut tracks = tracks::read(&inputs.tracks, &inputs.read, report)?;
    progress.stage("Placing tracks", 0);
    let embeddings = embeddings::load(&mut tracks, inputs.embeddings.as_deref(), report)?;
    let counts = |file: &&PathBuf| !inputs.has_factors() && !inputs.no_playlists && !inputs.listens.contains(file);
    let files: Vec<PathBuf> = tracks.with_playlists.iter().filter(counts).chain(&inputs.listens).cloned().collect();
    let listens = listens::read(&files, &tracks.items, &inputs.read, report, progress)?;

    let columns = || tracks.columns.iter().chain(listens.iter().flat_map(|listens| &listens.columns));
    if let Some((field, column)) =
        inputs.read.columns.iter().find(|(_, mapped)| !columns().any(|column| simplify(column) == simplify(mapped)))
    {
        return Err(Error::new(format!("--column {field}={column}: no file has a column '{column}'")));
    }
    Ok(Loaded { tracks, embeddings, listens })
}

/// Builds a bundle in `out`. `now` is Unix time, in seconds. On any failure, a bundle already there stays whole.
pub fn build(inputs: &Inputs, out: &Path, now: u32, progress: &dyn Progress) -> Result<Report> {
    let mut report = Report::default();
    let Loaded { tracks, embeddings, listens } = load(inputs, &mut report, progress)?;
    let mut writer = Writer::begin(out)?;
    let trained = train::model(inputs, &tracks, &embeddings, listens.as_ref(), &mut report, progress)?;
    let plays = listens.map(|listens| listens.plays(tracks.items.len()));
    let (hot, shards) = (inputs.hot, inputs.shards.unwrap_or(1));
    let sources = Sources { items: tracks.items, embeddings, plays, trained: trained.as_ref(), hot, shards, now };
    let mut manifest = assemble(sources, &mut |chunk, bytes| writer.put(chunk, &bytes), &mut report, progress)?;
    (manifest.name, manifest.synthetic) = (inputs.name(), inputs.synthetic);

    report.fact("Wrote", format!("{}, {}", out.display(), size(writer.bytes)));
    let listeners = trained.map(|trained| (trained.model.id, Listeners::encode(trained.listeners.into_iter())));
    writer.commit(&manifest, listeners, &format!("{report:#}"))?;
    Ok(report)
}
