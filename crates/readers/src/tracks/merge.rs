//! Rows of one id become one track.

use super::draft::Draft;
use super::versions::Title;
use crate::report::Report;
use songradio_core::bundle::MAX_GENRES;
use songradio_core::{ArtistKey, GenreKey, Track};
use std::collections::{HashMap, HashSet};

/// How many of an artist's rows name each genre first.
type LeadingGenres = HashMap<(ArtistKey, GenreKey), usize>;

/// The first row's values stand, and later rows fill what it left empty.
pub fn merge_by_id(mut drafts: Vec<Draft>, report: &mut Report) -> Vec<Draft> {
    let leading = count_leading_genres(&drafts);

    // The list is the largest thing in a build, so tracks move up within it and are not copied.
    let mut positions = HashMap::new();
    for index in 0..drafts.len() {
        let next_free = positions.len();
        let id = drafts[index].track.id.clone();
        let position = *positions.entry(id).or_insert(next_free);
        if position == next_free {
            drafts.swap(next_free, index);
        } else {
            let (earlier, rest) = drafts.split_at_mut(index);
            merge_into(&mut earlier[position], &mut rest[0], &leading, report);
        }
    }
    drafts.truncate(positions.len());

    for draft in &mut drafts {
        tidy_genres(draft, report);
    }
    drafts
}

fn count_leading_genres(drafts: &[Draft]) -> LeadingGenres {
    let mut counts = LeadingGenres::new();
    for Draft { track, .. } in drafts {
        if let Some(genre) = track.genres.first() {
            let key = (ArtistKey::new(&track.artist), GenreKey::new(genre));
            *counts.entry(key).or_default() += 1;
        }
    }
    counts
}

fn merge_into(first: &mut Draft, later: &mut Draft, leading: &LeadingGenres, report: &mut Report) {
    let track = &mut first.track;
    let mut other = std::mem::take(&mut later.track);
    if Title::new(&track.title).base != Title::new(&other.title).base {
        report.note(
            "Rows merged into an earlier row of the same id but another title",
            format!(
                "{}: '{}' into '{}'",
                later.location, other.title, track.title
            ),
        );
    }

    // Of the genres that the rows lead with, the one most usual for the artist comes first.
    let artist = ArtistKey::new(&track.artist);
    let frequency = |genres: &[String]| leading.get(&(artist, GenreKey::new(genres.first()?)));
    if frequency(&other.genres) > frequency(&track.genres) {
        std::mem::swap(&mut track.genres, &mut other.genres);
    }
    track.genres.append(&mut other.genres);

    track.plays = track.plays.max(other.plays);
    track.explicit = track.explicit.max(other.explicit);
    fill_gaps(track, other);
    first.released = first.released.or(later.released);
    first.embedding = first.embedding.take().or(later.embedding.take());
}

fn tidy_genres(draft: &mut Draft, report: &mut Report) {
    let genres = &mut draft.track.genres;
    let mut seen = HashSet::new();
    genres.retain(|genre| seen.insert(GenreKey::new(genre)));
    if genres.len() > MAX_GENRES {
        genres.truncate(MAX_GENRES);
        let heading = "Tracks with more than 128 genres, of which the first 128 are kept";
        report.note(heading, &draft.location);
    }
}

/// Gives `track` whatever it lacks and `other` has.
pub fn fill_gaps(track: &mut Track, other: Track) {
    track.plays = track.plays.or(other.plays);
    track.explicit = track.explicit.or(other.explicit);
    track.album = track.album.take().or(other.album);
    track.release_date = track.release_date.take().or(other.release_date);
    track.url = track.url.take().or(other.url);
    track.audio_url = track.audio_url.take().or(other.audio_url);
    track.image_url = track.image_url.take().or(other.image_url);
    if track.genres.is_empty() {
        track.genres = other.genres;
    }
    if track.artist.is_empty() {
        track.artist = other.artist;
        track.artists = other.artists;
    }
    for (feature, value) in other.features.iter() {
        if track.features.get(feature).is_none() {
            track.features.set(feature, value);
        }
    }
}
