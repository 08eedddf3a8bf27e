//! A few tracks from the origin, sent as a small part of their own so that they are ranked like any others.

use super::{Graphs, Kind, Part, PartIndex, PartWriter, Row, RowRef, View};
use crate::record::Record;
use crate::search::Aligned;
use crate::{Error, Result, Track, error::Needs};
use serde::{Deserialize, Serialize};

/// The chunks follow this record, in the order of its index.
#[derive(Serialize, Deserialize)]
struct Header {
    bundle: u64,
    index: PartIndex,
    /// Bits of [`TailFlags`].
    marks: u8,
}

/// What a reply says of its tracks.
pub struct TailFlags;

impl TailFlags {
    /// For the answer to a search: they are near matches only.
    pub const NEAR: u8 = 1;
    /// A shard that should have given some of them did not answer.
    pub const PARTIAL: u8 = 2;
    /// They come with their index of words, so that the asker can rank them among others.
    pub const SEARCHABLE: u8 = 4;
}

impl Record for Header {
    const NAME: &'static str = "origin's reply";
    const VERSION: u8 = 1;

    fn check(&self) -> std::result::Result<(), &'static str> {
        let plain = [Kind::AudioLinks, Kind::FactorLinks]
            .iter()
            .all(|&kind| self.index.of_kind(kind).is_empty());
        let whole = self.index.is_whole() && self.index.rows <= TailTracks::MAX_ROWS && plain;
        if whole && !self.index.of_kind(Kind::Lookup).is_empty() {
            Ok(())
        } else {
            Err("its sizes disagree")
        }
    }
}

pub struct TailTracks {
    pub(super) bundle: u64,
    pub(super) part: Part,
    marks: u8,
}

impl TailTracks {
    pub const MAX_ROWS: u32 = 8192;

    /// The tracks at `row_refs`, in that order: the header's length, the header, its checksum, then the chunks.
    pub fn encode(view: &View, row_refs: &[RowRef], marks: u8) -> Result<Vec<u8>> {
        let rows: Vec<Row> = Needs::all(
            row_refs
                .iter()
                .map(|&row_ref| view.part(row_ref).row(row_ref.row())),
        )?;
        let mut chunks = Vec::new();
        let mut sink = |_, bytes| chunks.extend(bytes);
        let mut writer = PartWriter::new(view.index().shape, &rows, &Graphs::default(), &mut sink);
        if marks & TailFlags::SEARCHABLE != 0 {
            writer.words(&rows);
        }
        let header = Header {
            bundle: view.bundle_id(),
            index: writer.finish(),
            marks,
        }
        .to_bytes();
        let checksum = super::Chunk::of(&header).hash.to_le_bytes();
        Ok([
            &(header.len() as u32).to_le_bytes()[..],
            &header,
            &checksum,
            &chunks,
        ]
        .concat())
    }

    /// Verifies every byte, and that the tracks are of the view's bundle.
    pub fn decode(view: &View, bytes: &[u8]) -> Result<Self> {
        let damaged = |cause| Error::Damaged {
            what: Header::NAME,
            cause,
        };
        let split = || {
            let (length, rest) = bytes.split_first_chunk()?;
            let (header, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
            let (checksum, rest) = rest.split_first_chunk()?;
            (super::Chunk::of(header).hash == u64::from_le_bytes(*checksum))
                .then_some((header, rest))
        };
        let (header, mut rest) = split().ok_or(damaged("it was cut short or altered"))?;
        let Header {
            bundle,
            index,
            marks,
        } = Header::from_bytes(header)?;
        if bundle != view.bundle_id() {
            return Err(damaged("it is of another bundle"));
        }
        let mut part = Part::new(u8::MAX, index.clone(), view.index().shape);
        for kind in Kind::ALL {
            for (number, chunk) in index.of_kind(kind).iter().enumerate() {
                let own = rest
                    .split_off(..chunk.bytes as usize)
                    .ok_or(damaged("it was cut short"))?;
                chunk.verify(own)?;
                part.install(kind, number, Aligned::copy_of(own))?;
            }
        }
        Ok(Self {
            bundle,
            part,
            marks,
        })
    }

    pub fn is(&self, mark: u8) -> bool {
        self.marks & mark != 0
    }

    pub fn rows(&self) -> u32 {
        self.part.rows()
    }

    pub fn tracks(&self) -> Result<Vec<Track>> {
        (0..self.part.rows())
            .map(|row| self.part.track(row))
            .collect()
    }
}
