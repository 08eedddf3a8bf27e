//! Finds the track that a listen means: by id, else by artist and title.

use crate::tracks::{Item, KnownArtists, Title, track_id};
use songradio_core::{ArtistKey, SongKey, Track};
use std::cell::OnceCell;
use std::collections::HashMap;

pub struct Matcher<'a> {
    pub items: &'a [Item],
    ids: HashMap<&'a str, u32>,
    /// Made only if a file needs it.
    names: OnceCell<NameIndex>,
}

impl<'a> Matcher<'a> {
    pub fn new(items: &'a [Item]) -> Self {
        let ids = items.iter().map(|item| item.track.id.as_str());
        Self {
            items,
            ids: ids.zip(0..).collect(),
            names: OnceCell::new(),
        }
    }

    pub fn by_id(&self, id: &str) -> Option<u32> {
        self.ids
            .get(id)
            .or_else(|| self.ids.get(track_id(id)))
            .copied()
    }

    pub fn by_name(&self, artist: &str, title: &str) -> Option<u32> {
        let names = self.names.get_or_init(|| NameIndex::new(self.items));
        // Keys are short hashes, so a match is checked against the title.
        let find = |index: &HashMap<SongKey, u32>, key: SongKey| {
            let track = *index.get(&key)?;
            let found = &self.items[track as usize].track.title;
            (found == title || Title::new(found).base == Title::new(title).base).then_some(track)
        };
        let as_written = SongKey::new(title, ArtistKey::new(artist));
        if let Some(track) = find(&names.by_title, as_written) {
            return Some(track);
        }

        let mut heard = Track {
            artist: artist.to_owned(),
            title: title.to_owned(),
            ..Track::default()
        };
        names.artists.credit(&mut heard);
        let base = Title::new(title).base;
        keys(title, &heard)
            .find_map(|key| find(&names.by_title, key))
            .or_else(|| keys(&base, &heard).find_map(|key| find(&names.by_base_title, key)))
    }
}

/// Each track under its title with each of its artists.
struct NameIndex {
    artists: KnownArtists,
    by_title: HashMap<SongKey, u32>,
    /// By the title without its version.
    by_base_title: HashMap<SongKey, u32>,
}

impl NameIndex {
    fn new(items: &[Item]) -> Self {
        // Of a song's versions, the first that is no variant stands for it.
        let mut preferred: Vec<(&Item, u32)> = items.iter().zip(0..).collect();
        preferred.sort_by_key(|(item, _)| item.is_variant);

        let mut by_title = HashMap::new();
        let mut by_base_title = HashMap::new();
        for (Item { track, .. }, index) in preferred {
            for key in keys(&track.title, track) {
                by_title.entry(key).or_insert(index);
            }
            for key in keys(&Title::new(&track.title).base, track) {
                by_base_title.entry(key).or_insert(index);
            }
        }
        Self {
            artists: KnownArtists::new(items.iter().map(|item| &item.track)),
            by_title,
            by_base_title,
        }
    }
}

/// `title` with the track's whole credit, then with each artist in it.
fn keys(title: &str, track: &Track) -> impl Iterator<Item = SongKey> {
    std::iter::once(&track.artist)
        .chain(&track.artists)
        .map(move |name| SongKey::new(title, ArtistKey::new(name)))
}
