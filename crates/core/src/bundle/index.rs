//! The bundle's table of contents.

use super::{ChunkKind, Takedown};
use crate::record::{Record, added_fields};
use crate::{Error, Feature, GenreKey, Model, Result, Weights, search::Point};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh64::xxh64;

/// Workers KV and static assets both stop at 25 MiB.
pub const MAX_CHUNK_BYTES: usize = 24 * 1024 * 1024 - 1;
/// The longest audio embedding.
pub const MAX_DIMS: usize = 1024;
/// The most factors that a model may have.
pub const MAX_FACTORS: usize = 256;
/// In one part, whose row numbers have 24 bits.
pub const MAX_ROWS: usize = (1 << 24) - 1;
/// A chunk of links covers `2^LINK_SHIFT` rows.
pub(super) const LINK_SHIFT: u8 = 16;

/// A file of the bundle, named by its checksum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Chunk {
    /// The XXH64 of its bytes.
    #[serde(with = "postcard::fixint::le")]
    pub hash: u64,
    /// Its size.
    pub bytes: u32,
}

impl Chunk {
    /// The folder of a bundle that holds the chunks.
    pub const FOLDER: &str = "chunks";

    /// The chunk that these bytes make.
    pub fn of(bytes: &[u8]) -> Self {
        Self {
            hash: xxh64(bytes, 0),
            bytes: bytes.len() as u32,
        }
    }

    /// From the bundle's folder.
    pub fn path(self) -> String {
        format!("{}/{:016x}.bin", Self::FOLDER, self.hash)
    }

    /// The checksum that a chunk's path names, or `None` for any other path.
    pub fn hash_in(path: &str) -> Option<u64> {
        let digits = path
            .strip_prefix(Self::FOLDER)?
            .strip_prefix('/')?
            .strip_suffix(".bin")?;
        u64::from_str_radix(digits, 16)
            .ok()
            .filter(|_| digits.len() == 16)
    }

    /// Fails unless `bytes` have this size and checksum.
    pub fn verify(self, bytes: &[u8]) -> Result<()> {
        if bytes.len() != self.bytes as usize {
            return Err(Error::ChunkSize {
                file: self.path(),
                expected: self.bytes as usize,
                found: bytes.len(),
            });
        }
        let found = Self::of(bytes).hash;
        if found == self.hash {
            Ok(())
        } else {
            Err(Error::Checksum {
                file: self.path(),
                found,
            })
        }
    }
}

/// What every row of a bundle has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Shape {
    /// The length of an audio embedding.
    pub dims: u16,
    /// Zero without a model.
    pub factors: u16,
    /// One bit for each feature that some track has.
    pub features: u16,
}

impl Shape {
    /// Whether any track has this feature.
    pub fn has(self, feature: Feature) -> bool {
        self.features >> feature as u16 & 1 == 1
    }
}

/// A set of tracks that can be loaded and searched alone. The first is the hot set.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct PartIndex {
    /// How many tracks it has.
    pub rows: u32,
    /// A page covers `2^page_shift` rows, a block of details `2^details_shift`, a block of ids
    /// `2^ids_shift`.
    pub page_shift: u8,
    /// See [`Self::page_shift`].
    pub details_shift: u8,
    /// See [`Self::page_shift`].
    pub ids_shift: u8,
    /// By [`ChunkKind`].
    pub chunks: [Vec<Chunk>; ChunkKind::ALL.len()],
    /// The mean direction of each page, by which a host can load a seed's surroundings first.
    pub centres: Vec<Point>,
    /// The first word of each chunk of words.
    pub first_words: Vec<String>,
    /// Rows that were new and little played when the bundle was built.
    pub new_releases: Vec<u32>,
    /// The rows with the longest factors, which a search by direction alone would undervalue.
    pub longest: Vec<u32>,
}

impl PartIndex {
    /// The part's chunks of one kind, in order.
    pub fn of_kind(&self, kind: ChunkKind) -> &[Chunk] {
        &self.chunks[kind as usize]
    }

    pub(super) fn is_whole(&self) -> bool {
        let covers = |kind, shift: u8| {
            shift <= 20 && self.of_kind(kind).len() == self.rows.div_ceil(1 << shift) as usize
        };
        let links = |kind| self.of_kind(kind).is_empty() || covers(kind, LINK_SHIFT);
        self.rows as usize <= MAX_ROWS
            && covers(ChunkKind::Page, self.page_shift)
            && covers(ChunkKind::Details, self.details_shift)
            && covers(ChunkKind::Ids, self.ids_shift)
            && links(ChunkKind::AudioLinks)
            && links(ChunkKind::FactorLinks)
            && self.centres.iter().all(|centre| centre.0.len() <= MAX_DIMS)
            && self.first_words.len() == self.of_kind(ChunkKind::Words).len()
            && self
                .new_releases
                .iter()
                .chain(&self.longest)
                .all(|&row| row < self.rows)
            && self
                .chunks
                .iter()
                .flatten()
                .all(|chunk| chunk.bytes as usize <= MAX_CHUNK_BYTES)
    }
}

/// A bundle's table of contents: what holds for all its tracks, and each part's chunks.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Index {
    /// What every row has.
    pub shape: Shape,
    /// What was subtracted from every unit embedding to spread them out. Empty if nothing was.
    pub centre: Vec<f32>,
    /// Whether any track says if it is explicit.
    pub marks_explicit: bool,
    /// Whether tracks differ in genre, and in artist.
    /// Where they do not, the rules on those are off.
    pub varied_genres: bool,
    /// See [`Self::varied_genres`].
    pub varied_artists: bool,
    /// The collaborative model, if the bundle was built with listens or factors.
    pub model: Option<Model>,
    /// The hot set, then the shards of the long tail.
    pub parts: Vec<PartIndex>,

    /// The same in two bundles whose vectors can be compared, as before and after an update.
    #[serde(skip)]
    pub space: u64,
    /// The embeddings were derived without any audio feature, so they say nothing of sound.
    #[serde(skip)]
    pub lacks_sound: bool,
    /// Whether pages say which folders their tracks lie in.
    #[serde(skip)]
    pub has_folders: bool,
    /// Those [`Flags::CATEGORIES`](super::Flags::CATEGORIES) that most tracks have.
    #[serde(skip)]
    pub usual_categories: u8,
    /// What the build learned, if it had a model. [`Self::weights`] gives those in force.
    #[serde(skip)]
    pub learned_weights: Option<Weights>,
    /// The tracks last taken down, the latest last.
    #[serde(skip)]
    pub takedowns: Vec<Takedown>,
}

impl Index {
    /// How this bundle's radio weighs its signals.
    pub fn weights(&self) -> Weights {
        self.learned_weights.unwrap_or(Weights {
            audio_share: self.model.as_ref().map_or(1.0, |model| model.audio_share),
            ..Weights::DEFAULT
        })
    }
}

impl Record for Index {
    const NAME: &'static str = "bundle's index";
    const VERSION: u8 = 2;

    added_fields!(
        space,
        lacks_sound,
        has_folders,
        usual_categories,
        learned_weights,
        takedowns,
    );

    fn check(&self) -> std::result::Result<(), &'static str> {
        let Shape {
            dims,
            factors,
            features,
        } = self.shape;
        let fits = |own: &Takedown| own.audio.0.len().max(own.factors.0.len()) <= MAX_DIMS;
        let whole = (1..=MAX_DIMS).contains(&dims.into())
            && usize::from(factors) <= MAX_FACTORS
            && features >> Feature::ALL.len() == 0
            && self.model.as_ref().map_or(factors == 0, |model| {
                model.prior.len() == usize::from(factors) && factors > 0
            })
            && (self.centre.is_empty() || self.centre.len() == usize::from(dims))
            && (1..usize::from(u8::MAX)).contains(&self.parts.len())
            && self.parts.iter().all(PartIndex::is_whole)
            && self.weights().are_finite()
            && self.takedowns.iter().all(fits);
        if whole {
            Ok(())
        } else {
            Err("its sizes disagree")
        }
    }
}

/// A genre of the catalog.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Genre {
    /// As the catalog first spelled it.
    pub name: String,
    /// How many tracks have it.
    pub tracks: u32,
}

impl Genre {
    /// The key that rows carry for it.
    pub fn key(&self) -> GenreKey {
        GenreKey::new(&self.name)
    }
}
