//! Answers a request for tracks of the long tail.

use crate::bundles::LoadedBundle;
use crate::clock::today;
use crate::searcher::with_searcher;
use crate::shards::gather;
use crate::state::Origin;
use songradio_api::{Error, Result};
use songradio_core::{Bytes, TailRequest, View};
use std::sync::Arc;

pub fn answer(origin: &Origin, request: &TailRequest) -> Result<Bytes> {
    let bundle = bundle_of(origin, request)?;
    with_view(origin, &bundle, request, |view, _| {
        let answer = with_searcher(|searcher| request.answer(view, today(), searcher))?;
        Ok(answer.into())
    })
}

/// The caller's bundle, which may be the one before ours, or one that a peer has found first.
pub fn bundle_of(origin: &Origin, request: &TailRequest) -> Result<Arc<LoadedBundle>> {
    let mut bundle = origin.bundles.with_id(request.bundle);
    if bundle.is_none() && origin.bundles.shards.is_some() {
        origin.refresh();
        bundle = origin.bundles.with_id(request.bundle);
    }
    bundle.ok_or_else(|| Error::new(409, "other_bundle", "the origin holds another bundle"))
}

/// Runs `work` on as much of the catalog as `request` needs, with the shards searched for that.
pub fn with_view<T>(
    origin: &Origin,
    bundle: &LoadedBundle,
    request: &TailRequest,
    work: impl FnOnce(&View, &[usize]) -> songradio_core::Result<T>,
) -> Result<T> {
    let catalog = &bundle.catalog;
    let Some(shards) = &origin.bundles.shards else {
        let all = Vec::from_iter(1..=catalog.shards());
        return Ok(work(&catalog.whole(), &all)?);
    };
    let gathered = gather(shards, bundle, &origin.metrics, request)?;
    Ok(work(
        &catalog.hot().with(&gathered.replies),
        &gathered.searched,
    )?)
}
