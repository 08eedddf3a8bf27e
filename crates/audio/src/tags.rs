//! What a file says of itself, and what its name says where it does not.

use serde::{Deserialize, Serialize};
use symphonia::core::meta::{ContentAdvisory, Metadata, StandardTag, StandardVisualKey, Visual};

/// Longer text is cut to this many characters.
const LONGEST: usize = 250;

/// What a file says of itself. Empty text stands for none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Tags {
    /// The track's title.
    pub title: String,
    /// The track's own, or else its album's.
    pub artists: Vec<String>,
    /// The album's title.
    pub album: String,
    /// As they are written.
    pub genres: Vec<String>,
    /// Of recording or release.
    pub year: Option<u16>,
    /// `None` if the file does not say.
    pub explicit: Option<bool>,
}

/// A picture from a file's tags.
pub struct Cover {
    /// `jpg`, `png` or `webp`.
    pub ending: &'static str,
    /// The picture's file.
    pub bytes: Vec<u8>,
}

impl Cover {
    /// Tags often name the wrong type, so the bytes decide.
    fn of(visual: &Visual) -> Option<Self> {
        let ending = match *visual.data {
            [0xff, 0xd8, ..] => "jpg",
            [0x89, b'P', b'N', b'G', ..] => "png",
            [b'R', b'I', b'F', b'F', ..] => "webp",
            _ => return None,
        };
        Some(Self {
            ending,
            bytes: visual.data.to_vec(),
        })
    }
}

fn clean(text: &str) -> String {
    let spaced: String = text
        .chars()
        .take(LONGEST)
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    spaced.trim().to_owned()
}

/// A later block of tags stands over an earlier one, as ID3v2 does over ID3v1.
pub(crate) fn read(mut metadata: Metadata) -> (Tags, Option<Cover>) {
    let mut tags = Tags::default();
    let mut cover = None;
    while let Some(revision) = metadata.current() {
        let blocks = || {
            revision
                .per_track
                .iter()
                .map(|track| &track.metadata)
                .chain([&revision.media])
        };
        tags = Tags::of(
            blocks()
                .flat_map(|block| &block.tags)
                .filter_map(|tag| tag.std.as_ref()),
        )
        .or(tags);
        let visuals = blocks().flat_map(|block| &block.visuals);
        let front =
            visuals.min_by_key(|visual| visual.usage != Some(StandardVisualKey::FrontCover));
        cover = front.and_then(Cover::of).or(cover);
        if metadata.pop().is_none() {
            break;
        }
    }
    (tags, cover)
}

impl Tags {
    fn of<'a>(given: impl Iterator<Item = &'a StandardTag>) -> Self {
        let mut tags = Self::default();
        let mut album_artists = Vec::new();
        let add = |list: &mut Vec<String>, text: &str| {
            let name = Some(clean(text))
                .filter(|name| !name.is_empty() && !list.contains(name) && list.len() < 16);
            list.extend(name);
        };
        for tag in given {
            match tag {
                StandardTag::TrackTitle(title) => tags.title = clean(title),
                StandardTag::Album(album) => tags.album = clean(album),
                StandardTag::Artist(name) => add(&mut tags.artists, name),
                StandardTag::AlbumArtist(name) => add(&mut album_artists, name),
                StandardTag::Genre(name) => add(&mut tags.genres, name),
                StandardTag::RecordingYear(year) | StandardTag::ReleaseYear(year) => {
                    tags.year = Some(*year)
                }
                StandardTag::RecordingDate(date) | StandardTag::ReleaseDate(date) => {
                    let year = date
                        .split(|letter: char| !letter.is_ascii_digit())
                        .find(|part| part.len() == 4);
                    tags.year = year.and_then(|year| year.parse().ok()).or(tags.year);
                }
                StandardTag::ContentAdvisory(advice) => {
                    tags.explicit = Some(matches!(advice, ContentAdvisory::Explicit))
                }
                _ => {}
            }
        }
        tags.year = tags.year.filter(|year| (1000..=2999).contains(year));
        tags.or(Self {
            artists: album_artists,
            ..Self::default()
        })
    }

    fn or(self, other: Self) -> Self {
        let text = |own: String, other| if own.is_empty() { other } else { own };
        let list = |own: Vec<String>, other| if own.is_empty() { other } else { own };
        Self {
            title: text(self.title, other.title),
            artists: list(self.artists, other.artists),
            album: text(self.album, other.album),
            genres: list(self.genres, other.genres),
            year: self.year.or(other.year),
            explicit: self.explicit.or(other.explicit),
        }
    }

    /// Fills what is missing from a path within the library: `Artist - Title.mp3`, or
    /// `Artist/Album/01 Title.mp3`.
    pub fn or_named(self, path: &str) -> Self {
        let mut parts = path.rsplit('/').map(|part| clean(&part.replace('_', " ")));
        let name = parts.next().unwrap_or_default();
        let stem = name.rsplit_once('.').map_or(&*name, |(stem, _)| stem);
        let stem = without_track_number(stem);
        let folder = parts.next();
        let above = parts.next();
        let (artist, title) = match stem.split_once(" - ") {
            Some((artist, title)) => (Some(artist.trim().to_owned()), title.trim()),
            None => (above.clone().or(folder.clone()), stem),
        };
        let album = folder.filter(|_| above.is_some()).unwrap_or_default();
        let title = if title.is_empty() { path } else { title }.to_owned();
        self.or(Self {
            title,
            artists: artist.into_iter().collect(),
            album,
            ..Self::default()
        })
    }
}

/// `07 Title` and `12. Title` have one; `99 Luftballons` and `50 Cent - Title` do not.
fn without_track_number(stem: &str) -> &str {
    let rest = stem.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let digits = stem.len() - rest.len();
    let marked = [". ", " - ", "-"].iter().any(|mark| rest.starts_with(mark));
    let padded = digits == 2 && rest.starts_with(' ') && stem.starts_with(['0', '1']);
    let title = rest.trim_start_matches([' ', '.', '-']);
    if (1..=3).contains(&digits) && (marked || padded) && !title.is_empty() {
        title
    } else {
        stem
    }
}
