//! Finds the track that a listen means: by id, else by artist and title.

use crate::tracks::{Acts, Item, Title, track_id};
use songradio_core::{ArtistKey, SongKey, Track};
use std::cell::OnceCell;
use std::collections::HashMap;

pub struct Matcher<'a> {
    pub items: &'a [Item],
    ids: HashMap<&'a str, u32>,
    /// Made only if a file needs it.
    names: OnceCell<Names>,
}

struct Names {
    acts: Acts,
    /// By whole title, then by the title without its version.
    tracks: [HashMap<SongKey, u32>; 2],
}

fn keys(track: &Track) -> [Vec<SongKey>; 2] {
    let artists = || {
        std::iter::once(&track.artist)
            .chain(&track.artists)
            .map(|name| ArtistKey::new(name))
    };
    [&track.title, &Title::new(&track.title).base].map(|title| {
        artists()
            .map(|artist| SongKey::new(title, artist))
            .collect()
    })
}

impl<'a> Matcher<'a> {
    pub fn new(items: &'a [Item]) -> Self {
        Self {
            items,
            ids: items
                .iter()
                .map(|item| item.track.id.as_str())
                .zip(0..)
                .collect(),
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
        let names = self.names.get_or_init(|| {
            let mut tracks = [HashMap::new(), HashMap::new()];
            // Of a song's versions, the first that is no reworking stands for it.
            let mut order: Vec<(&Item, u32)> = self.items.iter().zip(0..).collect();
            order.sort_by_key(|(item, _)| item.reworked);
            for (item, at) in order.into_iter().rev() {
                tracks
                    .iter_mut()
                    .zip(keys(&item.track))
                    .for_each(|(tracks, keys)| {
                        tracks.extend(keys.into_iter().map(|key| (key, at)))
                    });
            }
            Names {
                acts: Acts::new(self.items.iter().map(|item| &item.track)),
                tracks,
            }
        });
        let mut heard = Track {
            artist: artist.to_owned(),
            title: title.to_owned(),
            ..Track::default()
        };
        // Keys are short hashes, so a match is checked against the title.
        let agrees = |at: &u32| matches!(&self.items[*at as usize].track.title, own if own == title || Title::new(own).base == Title::new(title).base);
        names.tracks[0]
            .get(&SongKey::new(title, ArtistKey::new(artist)))
            .copied()
            .filter(agrees)
            .or_else(|| {
                names.acts.credit(&mut heard);
                names
                    .tracks
                    .iter()
                    .zip(keys(&heard))
                    .find_map(|(tracks, keys)| {
                        keys.iter()
                            .filter_map(|key| tracks.get(key).copied())
                            .find(agrees)
                    })
            })
    }
}
