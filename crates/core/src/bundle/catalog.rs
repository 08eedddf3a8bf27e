use super::{Chunk, ChunkId, Index, Kind, Manifest, Part, View};
use crate::{Error, IdKey, Result, error::Needs, record::Record};
use bytes::Bytes;

/// An open bundle, holding whichever chunks its host has supplied.
pub struct Catalog {
    manifest: Manifest,
    pub(super) id: u64,
    /// Without its parts, which `parts` hold.
    pub(super) index: Index,
    pub(super) parts: Vec<Part>,
}

impl Catalog {
    /// `index` is the chunk that [`Manifest::index_chunk`] names.
    pub fn open(manifest: Manifest, index: &[u8]) -> Result<Self> {
        let chunk = manifest.index_chunk()?;
        chunk.verify(index)?;
        let mut index = Index::from_bytes(index)?;
        let parts = std::mem::take(&mut index.parts).into_iter().zip(0..);
        let parts: Vec<_> = parts
            .map(|(part, number)| Part::new(number, part, index.shape))
            .collect();
        let rows: u64 = parts.iter().map(|part| u64::from(part.rows())).sum();
        if rows != u64::from(manifest.tracks)
            || parts.first().map(Part::rows) != Some(manifest.hot_tracks)
        {
            return Err(Error::bundle(
                "manifest.json and the index disagree on the number of tracks",
            ));
        }
        Ok(Self {
            manifest,
            id: chunk.hash,
            index,
            parts,
        })
    }

    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The chunks not loaded yet, the hot set's first.
    pub fn chunk_ids(&self) -> Vec<ChunkId> {
        let mut ids = Vec::new();
        for part in &self.parts {
            for kind in Kind::ALL {
                let absent = part
                    .loaded(kind)
                    .iter()
                    .enumerate()
                    .filter(|(_, bytes)| bytes.is_none());
                ids.extend(absent.map(|(number, _)| part.id(kind, number)));
            }
        }
        ids
    }

    /// Every chunk that a browser or a Worker can need, the index last.
    pub fn hot_chunks(&self) -> Result<Vec<Chunk>> {
        let hot = self
            .parts
            .iter()
            .take(1)
            .flat_map(|part| part.index.chunks.iter().flatten().copied());
        Ok(hot.chain([self.manifest.index_chunk()?]).collect())
    }

    pub fn chunk(&self, id: ChunkId) -> Result<Chunk> {
        let chunk = self
            .parts
            .get(usize::from(id.part))
            .and_then(|part| part.index.of_kind(id.kind).get(id.number as usize));
        chunk.copied().ok_or(Error::bundle("it has no such chunk"))
    }

    /// Verifies a chunk and uses it in place.
    pub fn supply(&mut self, id: ChunkId, bytes: Bytes) -> Result<()> {
        self.chunk(id)?.verify(&bytes)?;
        self.parts[usize::from(id.part)].install(id.kind, id.number as usize, bytes)
    }

    /// The bytes held in chunks of one kind.
    pub fn held(&self, kind: Kind) -> usize {
        self.parts
            .iter()
            .flat_map(|part| part.loaded(kind))
            .flatten()
            .map(Bytes::len)
            .sum()
    }

    /// Frees the chunks of a kind that is loaded on demand. They are asked for again when needed.
    pub fn unload(&mut self, kind: Kind) {
        self.parts
            .iter_mut()
            .filter(|_| !kind.is_array())
            .for_each(|part| part.unload(kind));
    }

    pub fn hot_part(&self) -> &Part {
        &self.parts[0]
    }

    pub fn hot(&self) -> View<'_> {
        View::new(self, 0, 1)
    }

    pub fn whole(&self) -> View<'_> {
        View::new(self, 0, self.parts.len())
    }

    /// A view of no tracks, for a host that is still loading and has only a guest to play from.
    pub fn empty(&self) -> View<'_> {
        View::new(self, 0, 0)
    }

    /// How many parts the long tail has. They are numbered from 1.
    pub fn shards(&self) -> usize {
        self.parts.len() - 1
    }

    pub fn shard(&self, number: usize) -> View<'_> {
        View::new(self, number, 1)
    }

    /// The number of the part that holds an id. It needs only the parts' lookup chunks.
    pub fn holder_of(&self, key: IdKey) -> Result<Option<usize>> {
        Ok(Needs::all(self.parts.iter().map(|part| part.look_up(key)))?
            .iter()
            .position(Option::is_some))
    }
}
