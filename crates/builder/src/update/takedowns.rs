//! The tracks to take down.

use super::Changes;
use crate::Result;
use songradio_core::bundle::{Row, Takedown};
use songradio_core::{IdKey, RowRef, View};
use songradio_readers::id_list;
use songradio_readers::report::Report;
use songradio_readers::tracks::track_id;
use std::collections::BTreeSet;

pub fn ids(changes: &Changes) -> Result<BTreeSet<String>> {
    let mut ids: BTreeSet<String> = changes
        .removed
        .iter()
        .map(|id| track_id(id).to_owned())
        .collect();
    for path in &changes.removed_in {
        ids.extend(id_list::read(path, &changes.read)?);
    }
    Ok(ids)
}

/// An id that is not there is reported and is no error, so that a list of takedowns can be given
/// again.
pub fn find(
    view: &View,
    ids: &BTreeSet<String>,
    report: &mut Report,
) -> songradio_core::Result<BTreeSet<RowRef>> {
    let mut row_refs = BTreeSet::new();
    for id in ids {
        match view.locate(IdKey::new(id))? {
            Some(row_ref) => _ = row_refs.insert(row_ref),
            None => report.note("Ids to take down that are not in the bundle", id),
        }
    }
    Ok(row_refs)
}

/// Adds the tracks that are `lost` and not `added` again to a bundle's list, the most played last.
pub fn remember(takedowns: &mut Vec<Takedown>, lost: &[Row], added: &[Row]) {
    let mut lost: Vec<&Row> = lost.iter().collect();
    lost.sort_by_key(|row| row.popularity_rank);
    lost.retain(|row| !row.audio.is_empty());
    takedowns.extend(lost.into_iter().map(|row| Takedown {
        id: IdKey::new(&row.track.id),
        song: row.song,
        flags: row.flags,
        audio: row.audio.clone(),
        factors: row.factors.clone(),
    }));

    let added: BTreeSet<IdKey> = added.iter().map(|row| IdKey::new(&row.track.id)).collect();
    takedowns.retain(|takedown| !added.contains(&takedown.id));
    takedowns.drain(..takedowns.len().saturating_sub(Takedown::MAX_KEPT));
}
