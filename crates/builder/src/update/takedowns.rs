//! The tracks to take down.

use super::Changes;
use crate::Result;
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
