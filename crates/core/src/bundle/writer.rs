//! Rows in, chunks out.

use super::index::LINK_SHIFT;
use super::part::lookup_bucket;
use super::{
    Chunk, ChunkKind, Flags, Genre, Index, MAX_CHUNK_BYTES, Manifest, PartIndex, Row, Shape,
    block::Block, page, words,
};
use crate::search::{Best, LinkShape, Point};
use crate::{ArtistKey, GenreKey, IdKey, Model};
use std::collections::HashMap;

const LOOKUP_ROWS: usize = 2048;
const LONGEST_ROWS: usize = 768;

/// Takes each chunk as it is made.
pub type Sink<'a> = dyn FnMut(Chunk, Vec<u8>) + 'a;

/// Each row's neighbours. A list of no rows means that the part is scanned.
#[derive(Default)]
pub struct Graphs {
    /// Neighbours by sound.
    pub audio: Vec<Vec<u32>>,
    /// Neighbours by the direction of the factors.
    pub factors: Vec<Vec<u32>>,
}

/// Turns the rows of one part into chunks.
pub struct PartWriter<'a, 'b> {
    index: PartIndex,
    sink: &'a mut Sink<'b>,
}

impl<'a, 'b> PartWriter<'a, 'b> {
    /// Writes all that a radio needs of `rows`.
    pub fn new(shape: Shape, rows: &[Row], graphs: &Graphs, sink: &'a mut Sink<'b>) -> Self {
        let mut writer = Self {
            index: PartIndex {
                rows: rows.len() as u32,
                ..PartIndex::default()
            },
            sink,
        };
        writer.index.page_shift = shift(rows, 512, 128, |row| shape.page_bytes(row.labels()));
        for rows in rows.chunks(1 << writer.index.page_shift) {
            let mut sum = vec![0.0; shape.dims.into()];
            rows.iter().for_each(|row| row.audio.add_to(&mut sum, 1.0));
            writer.index.centres.push(Point::new(&sum));
            writer.put(ChunkKind::Page, page::encode(shape, rows));
        }
        writer.links(ChunkKind::AudioLinks, &graphs.audio, LinkShape::AUDIO_BYTES);
        writer.links(
            ChunkKind::FactorLinks,
            &graphs.factors,
            LinkShape::FACTOR_BYTES,
        );
        writer.lookup(rows);
        writer.index.ids_shift = writer.blocks(
            ChunkKind::Ids,
            8192,
            rows.iter().map(|row| row.track.id.clone().into_bytes()),
        );
        writer.index.details_shift = writer.blocks(
            ChunkKind::Details,
            64,
            rows.iter().map(|row| row.track.to_bytes()),
        );

        let numbered = || rows.iter().zip(0..);
        writer.index.new_releases = numbered()
            .filter(|(row, _)| row.flags & Flags::LITTLE_PLAYED != 0)
            .map(|(_, at)| at)
            .collect();
        let mut longest = Best::new(LONGEST_ROWS);
        numbered()
            .filter(|(row, _)| !row.factors.is_empty())
            .for_each(|(row, at)| longest.push(row.factor_length, at));
        writer.index.longest = longest.finish().iter().map(|hit| hit.row()).collect();
        writer
    }

    /// Goes on with a part that is written already.
    pub fn resume(index: PartIndex, sink: &'a mut Sink<'b>) -> Self {
        Self { index, sink }
    }

    /// Adds the index for text search.
    pub fn words(&mut self, rows: &[Row]) {
        for (word, bytes) in words::encode(rows) {
            self.index.first_words.push(word);
            self.put(ChunkKind::Words, bytes);
        }
    }

    /// Sets the whole catalog's genres, which the first part holds.
    pub fn genres(&mut self, genres: &[Genre]) {
        self.index.chunks[ChunkKind::Genres as usize].clear();
        self.put(
            ChunkKind::Genres,
            postcard::to_allocvec(genres).unwrap_or_default(),
        );
    }

    /// The part's entry in the bundle's index.
    pub fn finish(self) -> PartIndex {
        self.index
    }

    fn put(&mut self, kind: ChunkKind, bytes: Vec<u8>) {
        let chunk = Chunk::of(&bytes);
        self.index.chunks[kind as usize].push(chunk);
        (self.sink)(chunk, bytes);
    }

    fn links(&mut self, kind: ChunkKind, lists: &[Vec<u32>], bytes: usize) {
        let shape = LinkShape::new(self.index.rows, bytes);
        lists
            .chunks(1 << LINK_SHIFT)
            .for_each(|lists| self.put(kind, shape.encode(lists)));
    }

    fn lookup(&mut self, rows: &[Row]) {
        let mut entries: Vec<(IdKey, u32)> = rows
            .iter()
            .map(|row| IdKey::new(&row.track.id))
            .zip(0..)
            .collect();
        entries.sort_unstable();
        let count = rows.len().div_ceil(LOOKUP_ROWS).clamp(1, 64);
        let mut buckets = vec![Vec::new(); count];
        for (key, row) in entries {
            buckets[lookup_bucket(key, count)]
                .extend(key.0.to_le_bytes().into_iter().chain(row.to_le_bytes()));
        }
        buckets
            .into_iter()
            .for_each(|bucket| self.put(ChunkKind::Lookup, bucket));
    }

    fn blocks(
        &mut self,
        kind: ChunkKind,
        least: usize,
        items: impl Iterator<Item = Vec<u8>>,
    ) -> u8 {
        let items: Vec<_> = items.collect();
        let shift = shift(&items, least, 512, |item| item.len() + 8);
        items
            .chunks(1 << shift)
            .for_each(|items| self.put(kind, Block::encode(items)));
        shift
    }
}

/// Chunks of at least `least` items and no more than `most` of them, unless a chunk would then be
/// too large.
fn shift<T>(items: &[T], least: usize, most: usize, bytes: impl Fn(&T) -> usize) -> u8 {
    let wanted = items
        .len()
        .div_ceil(most)
        .max(least)
        .next_power_of_two()
        .ilog2() as u8;
    let fits = |&shift: &u8| {
        items
            .chunks(1 << shift)
            .all(|items| items.iter().map(&bytes).sum::<usize>() <= MAX_CHUNK_BYTES)
    };
    (0..=wanted).rev().find(fits).unwrap_or(0)
}

impl Genre {
    /// The genres of `rows`, the largest first.
    pub fn count(rows: &[Row]) -> Vec<Genre> {
        Self::recount(Vec::new(), &[], rows)
    }

    /// The same for a catalog that had `genres`, and has lost some rows and gained others.
    pub fn recount(genres: Vec<Genre>, lost: &[Row], gained: &[Row]) -> Vec<Genre> {
        let mut counts: HashMap<GenreKey, Genre> = genres
            .into_iter()
            .map(|genre| (genre.key(), genre))
            .collect();
        for (rows, change) in [(gained, 1), (lost, -1)] {
            for name in rows.iter().flat_map(|row| &row.track.genres) {
                let genre = counts.entry(GenreKey::new(name)).or_insert_with(|| Genre {
                    name: name.clone(),
                    tracks: 0,
                });
                genre.tracks = genre.tracks.saturating_add_signed(change);
            }
        }
        let mut genres: Vec<Genre> = counts
            .into_values()
            .filter(|genre| genre.tracks > 0)
            .collect();
        genres.sort_by(|a, b| b.tracks.cmp(&a.tracks).then(a.name.cmp(&b.name)));
        genres
    }
}

impl Shape {
    /// Of `rows`, whose embeddings have `dims` numbers.
    pub fn of(rows: &[Row], dims: usize, model: Option<&Model>) -> Self {
        let known = rows.iter().map(|row| row.track.features.known());
        Self {
            dims: dims as u16,
            factors: model.map_or(0, |model| model.prior.len() as u16),
            features: known.fold(0, |all, own| all | own),
        }
    }
}

impl Index {
    /// What it says of all `rows`, as yet with no parts.
    pub fn over(rows: &[Row], shape: Shape) -> Self {
        let tracks = || rows.iter().map(|row| &row.track);
        Self {
            shape,
            has_folders: tracks().any(|track| !track.folders().is_empty()),
            usual_categories: Flags::usual_categories(rows.iter().map(|row| row.flags)),
            marks_explicit: tracks().any(|track| track.explicit.is_some()),
            varied_genres: varies(
                tracks().map(|track| track.genres.first().map(|genre| GenreKey::new(genre))),
            ),
            varied_artists: varies(
                tracks().map(|track| track.artists.first().map(|artist| ArtistKey::new(artist))),
            ),
            ..Self::default()
        }
    }
}

fn varies<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    values
        .next()
        .is_some_and(|first| values.any(|value| value != first))
}

impl Manifest {
    /// With no name and no date.
    pub fn of(index: Chunk, tracks: usize, hot_tracks: usize) -> Self {
        Self {
            format: Self::FORMAT.into(),
            version: Self::VERSION,
            tracks: tracks as u32,
            hot_tracks: hot_tracks as u32,
            index: format!("{:016x}", index.hash),
            index_bytes: index.bytes,
            ..Self::default()
        }
    }
}
