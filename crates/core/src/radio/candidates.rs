//! Which searches a round starts with.

use super::bearings::{Bearing, Bearings};
use super::fusion::miss;
use super::limits::{Cost, Limits};
use super::retrieve::{Retriever, popularity_in};
use super::{Preset, Session};
use crate::Spot;
use crate::bundle::{Entry, Space};

const ACOUSTIC: usize = 500;
const COLISTENED: usize = 250;
const TASTE: usize = 150;
const FAVOURITES: usize = 100;
const ON_TARGET: usize = 100;
const NEW_RELEASES: usize = 32;

/// The tracks near each bearing that bend nothing, those that sound like it first. Some come more than once.
pub fn first_candidates(
    session: &Session,
    bearings: &Bearings,
    limits: &Limits,
    retriever: &mut Retriever,
) -> Vec<Spot> {
    let free = |entry: &Entry| limits.cost(entry) == Some(Cost::FREE);
    let ours = session.request.preset == Preset::Default;
    let share = |count: usize| ((count / bearings.list.len().max(1)).max(count / 3), limits.heard);
    let targets = session.request.filters.targets(retriever.view.index().shape);
    let mut spots = Vec::new();
    for bearing in &bearings.list {
        match bearing {
            Bearing::Near { audio, colistened, taste, from } => {
                spots.extend(retriever.nearest(Space::Audio, audio, *from, share(ACOUSTIC), &free));
                for (query, count) in [(colistened, COLISTENED), (taste, TASTE)] {
                    if let Some(query) = query.as_ref().filter(|_| ours) {
                        spots.extend(retriever.nearest(Space::Taste, query, *from, share(count), &free));
                    }
                }
            }
            Bearing::Popular(genre) => {
                let mut popular = retriever.seek(bearing, share(ACOUSTIC).0, &free);
                popular.retain(|&spot| popularity_in(*genre, &retriever.view.entry(spot)) > 0.0);
                spots.extend(popular);
            }
        }
        if !targets.is_empty() {
            let close = 0.5 * targets.len() as f32;
            spots.extend(retriever.seek(bearing, ON_TARGET, &|entry| miss(&targets, entry) <= close && free(entry)));
        }
    }
    let by_likeness = bearings.list.iter().any(|bearing| matches!(bearing, Bearing::Near { .. }));
    if let Some((_, listener, _)) = bearings.listener.as_ref().filter(|_| ours && by_likeness) {
        spots.extend(retriever.favourites(listener, FAVOURITES, &free));
    }
    spots
}

/// The new releases near each bearing that could go in as wildcards.
pub fn new_releases(bearings: &Bearings, limits: &Limits, retriever: &mut Retriever) -> Vec<Spot> {
    let is_new = |entry: &Entry| limits.cost(entry) == Some(Cost::NEW_RELEASE);
    let mut spots = Vec::new();
    for bearing in &bearings.list {
        spots.extend(match bearing {
            Bearing::Near { audio, .. } => retriever.new_releases(audio, NEW_RELEASES, &is_new),
            Bearing::Popular(genre) => retriever.new_releases(&bearings.verdicts[0], NEW_RELEASES, &|entry| {
                is_new(entry) && popularity_in(*genre, entry) > 0.0
            }),
        });
    }
    spots
}
