//! A listener's taste from plays that training has not seen.
//!
//! Their factors take one step of alternating least squares, against the catalog's fixed factors.

use super::least_squares::NormalEquations;
use super::{Model, Taste};
use crate::missing::MissingChunks;
use crate::{EventKind, GenreKey, IdKey, Reactions, Result, RowRef, View};
use serde::Deserialize;

/// What a listener did with one track.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Play {
    /// A track that the catalog lacks is passed over.
    pub track_id: String,
    /// Whole plays. Below zero for a track that they skip, and -5 or less for a dislike.
    pub count: f32,
}

/// A [`Play`] whose track was found.
struct LocatedPlay {
    row_ref: RowRef,
    count: f32,
}

/// How far `count` plays are trusted beyond an absence, if the listener's mean is `usual` plays.
///
/// Half is for playing the track at all. The rest grows slowly with the count, so that heavy
/// listeners do not outweigh everyone else.
pub fn confidence(count: f32, usual: f32, alpha: f32) -> f32 {
    let for_playing = 0.5 * count.abs().min(1.0);
    let ratio = (count.abs() / usual.max(1.0)).min(1e6);
    // A fourth root stands in for a logarithm, whose last digit would differ between platforms.
    let for_repeating = 2.6 * ((1.0 + ratio).sqrt().sqrt() - 1.0);
    alpha * (for_playing + for_repeating)
}

/// The taste of a listener whom training has not seen, or `None` if no track of theirs is known.
///
/// It has no factors where the bundle has no model, or none of the liked tracks has factors.
pub fn fold_in(view: &View, plays: &[Play]) -> Result<Option<Taste>> {
    let plays = locate(view, plays)?;
    let mut taste = Taste::default();
    learn(&mut taste, view, &plays);

    let songs = |plays: &mut dyn Iterator<Item = &LocatedPlay>| -> Vec<u32> {
        plays
            .map(|play| view.entry(play.row_ref).song().0)
            .collect()
    };
    let is_dislike = |play: &&LocatedPlay| play.count <= EventKind::Dislike.weight();
    taste.heard.extend(songs(&mut plays.iter()));
    taste
        .disliked
        .extend(songs(&mut plays.iter().filter(is_dislike)));
    Ok((!plays.is_empty()).then_some(taste))
}

/// A listener's taste as it is now: what was `trained`, and what they have done since.
///
/// Of the tracks that are `passed_over`, only the thumbs count.
pub(crate) fn with_reactions(
    view: &View,
    trained: Option<&Taste>,
    reactions: &Reactions,
    passed_over: &[IdKey],
) -> Result<Taste> {
    let mut taste = trained.cloned().unwrap_or_default();
    let has_factors = view.model().is_some_and(|model| taste.fits(model));
    let (older, recent) = reactions.older_and_recent();

    let mut missing = MissingChunks::default();
    let mut plays = Vec::new();
    let mut heard = Vec::new();
    let mut disliked = Vec::new();
    for (position, track) in older.iter().chain(recent).enumerate() {
        let is_trained_on = has_factors && track.at < view.built_at();
        let counts = !passed_over.contains(&track.track);
        let teaches = counts && position >= older.len() && !is_trained_on;
        let mut row_ref = None;
        if teaches || track.song.is_none() {
            row_ref = missing.note(view.locate(track.track))?.flatten();
        }
        if let Some(row_ref) = row_ref.filter(|_| teaches) {
            let count = track.weight;
            plays.push(LocatedPlay { row_ref, count });
        }

        let found = row_ref.map(|row_ref| view.entry(row_ref).song());
        for song in found.into_iter().chain(track.song) {
            heard.extend(counts.then_some(song.0));
            if track.is_disliked() {
                disliked.push(song.0);
            } else if track.thumb.is_some() {
                disliked.retain(|&other| other != song.0);
                taste.disliked.remove(song.0);
            }
        }
    }
    missing.finish()?;

    learn(&mut taste, view, &plays);
    taste.heard.extend(heard);
    taste.disliked.extend(disliked);
    Ok(taste)
}

/// Adds `plays` to the listener's artists, listens, genre and factors.
fn learn(taste: &mut Taste, view: &View, plays: &[LocatedPlay]) {
    let mut listens = 0.0;
    let mut liked_tracks: f32 = 0.0;
    let mut artists = Vec::new();
    for play in plays.iter().filter(|play| play.count > 0.0) {
        listens += play.count;
        liked_tracks += 1.0;
        let entry = view.entry(play.row_ref);
        if !taste.has_heard(entry.song()) {
            artists.extend(entry.artists().map(|artist| artist.0));
        }
    }
    taste.artists.extend(artists);
    taste.listens = taste.listens.saturating_add(listens as u32);
    taste.genre = taste.genre.or(most_played_genre(view, plays));

    if let Some(model) = view.model().filter(|_| !plays.is_empty()) {
        let usual_count = listens / liked_tracks.max(1.0);
        move_factors(taste, model, view, plays, usual_count);
    }
}

fn move_factors(
    taste: &mut Taste,
    model: &Model,
    view: &View,
    plays: &[LocatedPlay],
    usual_count: f32,
) {
    let start = if taste.fits(model) {
        &taste.factors[..]
    } else {
        &[]
    };
    let mut equations = NormalEquations::new(&model.prior, start);
    for play in plays {
        let weight = confidence(play.count, usual_count, model.alpha);
        equations.add_track(&view.factors(play.row_ref), weight, play.count > 0.0);
    }
    let factors = equations.solve();

    let is_finite = factors.iter().all(|factor| factor.is_finite());
    if is_finite && factors.iter().any(|&factor| factor != 0.0) {
        taste.model = model.id;
        taste.factors = factors;
    }
}

/// The plays of tracks that the view holds, without those whose count is not a number.
fn locate(view: &View, plays: &[Play]) -> Result<Vec<LocatedPlay>> {
    let keys = plays.iter().map(|play| IdKey::new(&play.track_id));
    let row_refs = MissingChunks::all(keys.map(|key| view.locate(key)))?;

    let mut located = Vec::new();
    for (play, row_ref) in plays.iter().zip(row_refs) {
        if let Some(row_ref) = row_ref
            && play.count.is_finite()
        {
            located.push(LocatedPlay {
                row_ref,
                count: play.count,
            });
        }
    }
    Ok(located)
}

fn most_played_genre(view: &View, plays: &[LocatedPlay]) -> Option<GenreKey> {
    // A list and not a hash map, so that a tie always goes the same way.
    let mut totals: Vec<(GenreKey, f32)> = Vec::new();
    for play in plays.iter().filter(|play| play.count > 0.0) {
        let Some(genre) = view.entry(play.row_ref).genre() else {
            continue;
        };
        match totals.iter_mut().find(|(known, _)| *known == genre) {
            Some((_, total)) => *total += play.count,
            None => totals.push((genre, play.count)),
        }
    }
    let (genre, _) = totals.into_iter().max_by(|(_, a), (_, b)| a.total_cmp(b))?;
    Some(genre)
}
