//! Changes a bundle without building it again: tracks are added and taken down, and the hot set is chosen afresh.
//!
//! The model, the embeddings' space and the number of shards stay, and only the parts that change are written.

mod arrivals;
mod demand;
mod rewrite;
mod roster;
mod takedowns;

use crate::error::InFile;
use crate::{Error, HotSize, Progress, Result, assemble};
use roster::Roster;
use songradio_core::bundle::{Genre, Index, Row};
use songradio_core::{Manifest, View};
use songradio_readers::report::{Report, count, counted, size};
use songradio_readers::table::ReadOptions;
use songradio_store::{self as store, Writer};
use std::path::{Path, PathBuf};

/// More than these, if they are most of the bundle, are likely to be the catalog given by mistake.
const FEW_TAKEDOWNS: usize = 1000;

#[derive(Debug, Clone, Default)]
pub struct Changes {
    /// Tracks to add. One whose id is in the bundle takes that track's place.
    pub tracks: Vec<PathBuf>,
    pub embeddings: Option<PathBuf>,
    /// The ids of tracks to take down.
    pub removed: Vec<String>,
    /// Tables of more such ids.
    pub removed_in: Vec<PathBuf>,
    /// Recent plays, by which the hot set is chosen again.
    pub listens: Vec<PathBuf>,
    /// As many tracks as are hot now, if `None`.
    pub hot: Option<HotSize>,
    pub read: ReadOptions,
}

/// `now` is Unix time, in seconds. On any failure, the bundle stays as it was.
pub fn update(
    changes: &Changes,
    folder: &Path,
    now: u32,
    progress: &dyn Progress,
) -> Result<Report> {
    changes.read.check_fields()?;
    // This says that there is no bundle before a writer makes its folders.
    store::open_index(folder)?;
    let (mut writer, mut report) = (Writer::begin(folder)?, Report::default());
    progress.stage("Opening the bundle", 0);
    let catalog = store::open(folder)?;
    let (view, old) = (catalog.whole(), catalog.manifest());

    let removed = takedowns::ids(changes)?;
    let mut leaving = takedowns::find(&view, &removed, &mut report).in_file(folder)?;
    let taken = leaving.len();
    if taken > FEW_TAKEDOWNS.max(old.tracks as usize / 2) {
        let cause = format!(
            "this would take down {} tracks, which is most of them: if so, build again",
            count(taken)
        );
        return Err(Error::file(folder, cause));
    }
    let (arrivals, replaced) =
        arrivals::read(changes, &removed, &view, now, &mut report, progress)?;
    leaving.extend(&replaced);
    let lost = leaving
        .iter()
        .map(|&row_ref| view.part(row_ref).row(row_ref.row()))
        .collect::<songradio_core::Result<Vec<Row>>>();
    let genres = Genre::recount(
        view.genres().in_file(folder)?,
        &lost.in_file(folder)?,
        &arrivals,
    );
    let mut index = widened(&view, &arrivals).in_file(folder)?;
    let (added, replaced) = (
        counted(arrivals.len() - replaced.len(), "track"),
        count(replaced.len()),
    );
    report.fact(
        "Changes",
        format!(
            "{added} added, {replaced} replaced, {} taken down",
            count(taken)
        ),
    );

    let mut roster = Roster::new(&catalog, &leaving, arrivals, now);
    if roster.is_empty() {
        return Err(Error::file(folder, "this would take down every track"));
    }
    roster.reheat(changes, &mut report, progress)?;
    progress.stage("Choosing the hot set", 0);
    let kept_size = if catalog.shards() > 0 {
        HotSize::Tracks(old.hot_tracks as usize)
    } else {
        HotSize::default()
    };
    let only_takedowns =
        changes.tracks.is_empty() && changes.listens.is_empty() && changes.hot.is_none();
    if !only_takedowns || roster.hot_tracks() == 0 {
        roster
            .choose(changes.hot.unwrap_or(kept_size), &mut report)
            .in_file(folder)?;
    }

    let mut sink = |chunk, bytes: Vec<u8>| writer.put(chunk, &bytes);
    index.parts = rewrite::parts(&roster, &mut sink, progress).in_file(folder)?;
    // The date stays that of the model, since listeners who were erased after it must stay so.
    let Manifest {
        name,
        synthetic,
        built_at,
        ..
    } = old.clone();
    let manifest = Manifest {
        name,
        synthetic,
        built_at,
        ..assemble::seal(index, &genres, &mut sink)
    };
    report.fact(
        "Bundle",
        format!(
            "{}, {} of them hot",
            counted(manifest.tracks as usize, "track"),
            count(manifest.hot_tracks as usize)
        ),
    );
    report.fact(
        "Wrote",
        format!("{}, {} anew", folder.display(), size(writer.new_bytes)),
    );
    writer.commit(&manifest, None, &format!("{report:#}"))?;
    Ok(report)
}

/// The index without its parts, knowing of whatever variety the new tracks bring.
fn widened(view: &View, arrivals: &[Row]) -> songradio_core::Result<Index> {
    let old = view.index();
    let new = Index::over(&[&[view.parts()[0].row(0)?], arrivals].concat(), old.shape);
    Ok(Index {
        marks_explicit: old.marks_explicit || new.marks_explicit,
        varied_genres: old.varied_genres || new.varied_genres,
        varied_artists: old.varied_artists || new.varied_artists,
        ..old.clone()
    })
}
