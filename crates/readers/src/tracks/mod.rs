//! Track files, merged into one list of tracks.

mod credits;
mod fields;
mod file;
mod values;
mod versions;

pub use credits::Acts;
pub use fields::{FIELDS, ID, SEVERAL};
pub use values::track_id;
pub use versions::Title;

use crate::error::{Error, Result};
use crate::report::{Report, counted};
use crate::table::ReadOptions;
use file::{Draft, Drafts};
use songradio_core::bundle::MAX_GENRES;
use songradio_core::{ArtistKey, GenreKey, SongKey, Track};
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

/// A track as read, before it has a place in a bundle.
pub struct Item {
    pub track: Track,
    pub song: SongKey,
    pub reworked: bool,
    /// Days since 1970.
    pub released: Option<i64>,
    /// Its first row among the rows of all track files.
    pub row: usize,
}

pub struct Tracks {
    pub items: Vec<Item>,
    /// The rows of all track files, with those merged or set aside.
    pub rows: usize,
    /// Each track's embedding and its place, if the files have a column of them.
    pub embeddings: Option<Vec<(Option<Vec<f32>>, String)>>,
    /// Files that say which playlist each row is in.
    pub with_playlists: Vec<PathBuf>,
    /// The column names of every file.
    pub columns: Vec<String>,
}

pub fn read(paths: &[PathBuf], options: &ReadOptions, report: &mut Report) -> Result<Tracks> {
    let (mut drafts, mut columns) = (Drafts::default(), Vec::new());
    for path in paths {
        columns.extend(file::read(path, options, &mut drafts, report)?);
    }
    let kept = drafts.list.len();
    let mut list = merge(drafts.list, report);
    if list.is_empty() {
        return Err(Error::new(
            format!("no tracks were found\n{report}").trim_end(),
        ));
    }
    let acts = Acts::new(list.iter().map(|draft| &draft.track));
    list.iter_mut()
        .for_each(|draft| acts.credit(&mut draft.track));
    let songs = versions::songs(&list.iter().map(|draft| &draft.track).collect::<Vec<_>>());
    let versions = list.len()
        - songs
            .iter()
            .map(|song| song.0)
            .collect::<HashSet<_>>()
            .len();
    report.fact(
        "Merged",
        format!(
            "{} that repeat an id, keeping all their genres",
            counted(kept - list.len(), "row")
        ),
    );
    report.fact("Set aside", counted(drafts.rows - kept, "row"));
    report.fact(
        "Tracks",
        format!(
            "{}; {} another version of a song",
            counted(list.len(), "track"),
            match versions {
                1 => "1 is".into(),
                _ => format!("{} are", crate::count(versions)),
            }
        ),
    );

    let embedding = |draft: &mut Draft| (draft.embedding.take(), draft.place.to_string());
    let embeddings = drafts
        .has_embeddings
        .then(|| list.iter_mut().map(embedding).collect());
    let item = |(draft, (song, reworked)): (Draft, _)| Item {
        track: draft.track,
        song,
        reworked,
        released: draft.released,
        row: draft.row,
    };
    let with_playlists = drafts
        .with_playlists
        .into_iter()
        .map(PathBuf::from)
        .collect();
    Ok(Tracks {
        items: list.into_iter().zip(songs).map(item).collect(),
        rows: drafts.rows,
        embeddings,
        with_playlists,
        columns,
    })
}

/// Rows of one id become one track. The first row's values stand, and later rows fill what it left empty.
/// Of the genres that the rows lead with, the one most usual for the artist comes first.
fn merge<'p>(mut drafts: Vec<Draft<'p>>, report: &mut Report) -> Vec<Draft<'p>> {
    // How often an artist's rows lead with each genre.
    let mut leading = HashMap::<(ArtistKey, GenreKey), usize>::new();
    for track in drafts
        .iter()
        .map(|draft| &draft.track)
        .filter(|track| !track.genres.is_empty())
    {
        *leading
            .entry((
                ArtistKey::new(&track.artist),
                GenreKey::new(&track.genres[0]),
            ))
            .or_default() += 1;
    }
    // The list is the largest thing in a build, so the tracks move up within it and are not copied to another.
    let mut seen = HashMap::new();
    for at in 0..drafts.len() {
        let kept = seen.len();
        let first = *seen.entry(drafts[at].track.id.clone()).or_insert(kept);
        if first == kept {
            drafts.swap(kept, at);
            continue;
        }
        let (earlier, rest) = drafts.split_at_mut(at);
        let (first, later) = (&mut earlier[first], &mut rest[0]);
        let (track, mut more) = (&mut first.track, std::mem::take(&mut later.track));
        if Title::new(&track.title).base != Title::new(&more.title).base {
            report.note(
                "Rows merged into an earlier row of the same id but another title",
                format!("{}: '{}' into '{}'", later.place, more.title, track.title),
            );
        }
        let (artist, theirs) = (ArtistKey::new(&track.artist), track.genres.len());
        let usual = |genres: &[String]| leading.get(&(artist, GenreKey::new(genres.first()?)));
        let more_usual = usual(&more.genres) > usual(&track.genres);
        track.genres.append(&mut more.genres);
        track
            .genres
            .rotate_left(if more_usual { theirs } else { 0 });
        track.plays = track.plays.max(more.plays);
        track.explicit = track.explicit.max(more.explicit);
        fill_gaps(track, more);
        first.released = first.released.or(later.released);
        first.embedding = first.embedding.take().or(later.embedding.take());
    }
    drafts.truncate(seen.len());
    for draft in &mut drafts {
        let mut seen = HashSet::new();
        draft
            .track
            .genres
            .retain(|genre| seen.insert(GenreKey::new(genre)));
        if draft.track.genres.len() > MAX_GENRES {
            draft.track.genres.truncate(MAX_GENRES);
            report.note(
                "Tracks with more than 128 genres, of which the first 128 are kept",
                draft.place,
            );
        }
    }
    drafts
}

/// Gives `track` whatever it lacks and `more` has.
pub fn fill_gaps(track: &mut Track, more: Track) {
    (track.plays, track.explicit) = (track.plays.or(more.plays), track.explicit.or(more.explicit));
    if track.genres.is_empty() {
        track.genres = more.genres;
    }
    for (feature, value) in more.features.iter() {
        track
            .features
            .set(feature, track.features.get(feature).unwrap_or(value));
    }
    let own = [
        &mut track.album,
        &mut track.release_date,
        &mut track.url,
        &mut track.audio_url,
        &mut track.image_url,
    ];
    for (own, more) in own.into_iter().zip([
        more.album,
        more.release_date,
        more.url,
        more.audio_url,
        more.image_url,
    ]) {
        *own = own.take().or(more);
    }
    if track.artist.is_empty() {
        (track.artist, track.artists) = (more.artist, more.artists);
    }
}
