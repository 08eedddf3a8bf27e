//! One part of a catalog, with whichever of its chunks are loaded.

use super::{ChunkId, Entry, Kind, PartIndex, Row, Shape, block::Block, index::LINK_SHIFT, page};
use crate::search::{LinkShape, Links, Point, Query, Table, Vectors};
use crate::{Error, IdKey, Result, Track, error::Needs};
use bytes::Bytes;

/// The two ways in which tracks are alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Audio,
    /// The directions of the factors.
    Factors,
}

impl Space {
    pub fn link_bytes(self) -> usize {
        [LinkShape::AUDIO_BYTES, LinkShape::FACTOR_BYTES][self as usize]
    }
}

#[derive(Clone)]
pub struct Part {
    number: u8,
    pub(crate) index: PartIndex,
    shape: Shape,
    chunks: [Vec<Option<Bytes>>; Kind::ALL.len()],
    /// How many chunks of each kind are not loaded.
    absent: [usize; Kind::ALL.len()],
    vectors: [Vectors; 2],
    links: [Links; 2],
    factor_lengths: Table,
    traits: Table,
    labels: Vec<Bytes>,
}

/// A lookup entry is the 64-bit key of an id, then its row.
pub(super) const LOOKUP_BYTES: usize = 12;

pub(super) fn lookup_bucket(key: IdKey, buckets: usize) -> usize {
    (((key.0 >> 32) * buckets as u64) >> 32) as usize
}

impl Part {
    pub(crate) fn new(number: u8, index: PartIndex, shape: Shape) -> Self {
        let pages = index.of_kind(Kind::Page).len();
        let [
            audio,
            factors,
            audio_scales,
            factor_scales,
            factor_lengths,
            traits,
        ] = page::strides(shape).map(|stride| Table::new(pages, index.page_shift, stride));
        let vectors = |codes, scales, dims: u16| Vectors {
            codes,
            scales,
            dims: dims.into(),
            rows: index.rows,
        };
        let links = |kind, bytes| Links {
            table: Table::new(index.of_kind(kind).len(), LINK_SHIFT, bytes),
            shape: LinkShape::new(index.rows, bytes),
        };
        let counts = Kind::ALL.map(|kind| index.of_kind(kind).len());
        Self {
            number,
            shape,
            chunks: counts.map(|count| vec![None; count]),
            absent: counts,
            vectors: [
                vectors(audio, audio_scales, shape.dims),
                vectors(factors, factor_scales, shape.factors),
            ],
            links: [
                links(Kind::AudioLinks, LinkShape::AUDIO_BYTES),
                links(Kind::FactorLinks, LinkShape::FACTOR_BYTES),
            ],
            factor_lengths,
            traits,
            labels: vec![Bytes::new(); pages],
            index,
        }
    }

    pub fn rows(&self) -> u32 {
        self.index.rows
    }

    pub(crate) fn is_hot(&self) -> bool {
        self.number == 0
    }

    pub fn index(&self) -> &PartIndex {
        &self.index
    }

    pub(super) fn id(&self, kind: Kind, number: usize) -> ChunkId {
        ChunkId {
            part: self.number,
            kind,
            number: number as u32,
        }
    }

    pub(super) fn loaded(&self, kind: Kind) -> &[Option<Bytes>] {
        &self.chunks[kind as usize]
    }

    /// Takes a verified chunk into use, without copying it.
    pub(crate) fn install(&mut self, kind: Kind, number: usize, bytes: Bytes) -> Result<()> {
        let rows_in = |shift: u8| {
            (self.index.rows as usize)
                .saturating_sub(number << shift)
                .min(1 << shift)
        };
        let wrong_size = Error::bundle("a chunk's size does not fit its rows");
        match kind {
            Kind::Page => {
                let (rows, mut rest) = (rows_in(self.index.page_shift), bytes.clone());
                if rows * page::strides(self.shape).iter().sum::<usize>() > rest.len() {
                    return Err(wrong_size);
                }
                let [audio, taste] = &mut self.vectors;
                let (lengths, traits) = (&mut self.factor_lengths, &mut self.traits);
                for table in [
                    &mut audio.codes,
                    &mut taste.codes,
                    &mut audio.scales,
                    &mut taste.scales,
                    lengths,
                    traits,
                ] {
                    table.set_page(number, rest.split_to(rows * table.stride()));
                }
                self.labels
                    .iter_mut()
                    .skip(number)
                    .take(1)
                    .for_each(|labels| *labels = rest.clone());
            }
            Kind::AudioLinks | Kind::FactorLinks => {
                let table = &mut self.links[usize::from(kind == Kind::FactorLinks)].table;
                if rows_in(LINK_SHIFT) * table.stride() != bytes.len() {
                    return Err(wrong_size);
                }
                table.set_page(number, bytes.clone());
            }
            _ => {}
        }
        if let Some(slot) = self.chunks[kind as usize].get_mut(number) {
            self.absent[kind as usize] -= usize::from(slot.replace(bytes).is_none());
        }
        Ok(())
    }

    pub(super) fn unload(&mut self, kind: Kind) {
        self.chunks[kind as usize].fill(None);
        self.absent[kind as usize] = self.chunks[kind as usize].len();
    }

    pub(super) fn chunk(&self, kind: Kind, number: usize) -> Result<&[u8]> {
        match self.loaded(kind).get(number) {
            Some(Some(bytes)) => Ok(bytes),
            Some(None) => Err(Error::Missing(vec![self.id(kind, number)])),
            None => Err(Error::bundle("it refers to a chunk that it does not have")),
        }
    }

    /// Asks for the pages nearest to `point`, enough to hold `rows` rows.
    pub(crate) fn require_around(&self, point: &Point, rows: usize) -> Result<()> {
        let centres = Vectors::from_points(
            &self.index.centres.iter().collect::<Vec<_>>(),
            self.shape.dims.into(),
        );
        let nearest = centres.scan(
            &Query::of_point(point),
            rows.div_ceil(1 << self.index.page_shift),
            &|_| true,
        );
        Needs::all(
            nearest
                .iter()
                .map(|page| self.chunk(Kind::Page, page.row() as usize)),
        )
        .map(drop)
    }

    pub fn has_all_pages(&self) -> bool {
        self.absent[Kind::Page as usize] == 0
    }

    #[inline]
    pub fn is_loaded(&self, row: u32) -> bool {
        !self.traits.row(row).is_empty()
    }

    #[inline]
    pub fn vectors(&self, space: Space) -> &Vectors {
        &self.vectors[space as usize]
    }

    /// `None` where the part is small enough to scan, or is not all loaded yet.
    pub fn graph(&self, space: Space) -> Option<(&Vectors, &Links)> {
        let kind = [Kind::AudioLinks, Kind::FactorLinks][space as usize];
        let ready = self.has_all_pages()
            && !self.loaded(kind).is_empty()
            && self.absent[kind as usize] == 0;
        ready.then(|| (self.vectors(space), &self.links[space as usize]))
    }

    #[inline]
    pub fn factor_length(&self, row: u32) -> f32 {
        self.factor_lengths.number(row)
    }

    #[inline]
    pub fn entry(&self, row: u32) -> Entry<'_> {
        let labels = self.labels.get((row >> self.index.page_shift) as usize);
        Entry::new(
            self.shape,
            self.traits.row(row),
            labels.map_or(&[], |labels| labels),
        )
    }

    pub(super) fn look_up(&self, key: IdKey) -> Result<Option<u32>> {
        let bucket = self.chunk(
            Kind::Lookup,
            lookup_bucket(key, self.loaded(Kind::Lookup).len()),
        )?;
        let entries = bucket.as_chunks::<LOOKUP_BYTES>().0;
        let key_of = |entry: &[u8; LOOKUP_BYTES]| bytemuck::pod_read_unaligned::<u64>(&entry[..8]);
        Ok(entries
            .binary_search_by_key(&key.0, key_of)
            .ok()
            .map(|at| bytemuck::pod_read_unaligned(&entries[at][8..])))
    }

    /// The row of an id. It answers only once that row's page is loaded.
    pub fn row_of(&self, key: IdKey) -> Result<Option<u32>> {
        let Some(row) = self.look_up(key)? else {
            return Ok(None);
        };
        self.chunk(Kind::Page, (row >> self.index.page_shift) as usize)?;
        Ok(Some(row).filter(|&row| row < self.rows()))
    }

    fn item(&self, kind: Kind, shift: u8, row: u32) -> Result<&[u8]> {
        let block = Block::new(self.chunk(kind, (row >> shift) as usize)?);
        block
            .get((row & ((1 << shift) - 1)) as usize)
            .ok_or(Error::bundle("a track's text is missing"))
    }

    pub fn track_id(&self, row: u32) -> Result<&str> {
        str::from_utf8(self.item(Kind::Ids, self.index.ids_shift, row)?)
            .map_err(|_| Error::bundle("an id is not text"))
    }

    pub fn track(&self, row: u32) -> Result<Track> {
        let bytes = self.item(Kind::Details, self.index.details_shift, row)?;
        Track::from_bytes(bytes).ok_or(Error::bundle("a track's text cannot be read"))
    }

    /// All that is stored of a row, to be written into another part.
    pub fn row(&self, row: u32) -> Result<Row> {
        let (track, entry) = (self.track(row)?, self.entry(row));
        let [audio, factors] = self.vectors.each_ref().map(|vectors| vectors.point(row));
        let (song, released, popularity_rank, flags) = (
            entry.song(),
            entry.released(),
            entry.popularity_rank(),
            entry.flags(),
        );
        Ok(Row {
            track,
            song,
            released,
            popularity_rank,
            flags,
            audio,
            factors,
            factor_length: self.factor_length(row),
        })
    }
}
