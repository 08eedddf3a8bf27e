//! A page: the arrays of a run of rows, one after another.

use super::{Shape, entry::Header};
use crate::search::{Point, Vectors};
use crate::{ArtistKey, Feature, FolderKey, GenreKey, SongKey, Track};

/// The rules see this many of a track's artists.
pub const MAX_ARTISTS: usize = 64;
/// The rules see this many of a track's genres.
pub const MAX_GENRES: usize = 128;

/// One track, with all that a bundle stores of it.
#[derive(Debug, Clone, Default)]
pub struct Row {
    /// What a player shows.
    pub track: Track,
    /// The key that all versions of its song share.
    pub song: SongKey,
    /// The day of release, counted from 1970. Zero if it is earlier or not known.
    pub released: u16,
    /// Rises with recent plays: 65,535 for the most played track.
    pub popularity_rank: u16,
    /// Bits of [`super::Flags`].
    pub flags: u8,
    /// The direction of its audio embedding.
    pub audio: Point,
    /// The direction of its collaborative factors.
    pub factors: Point,
    /// The length of those factors.
    pub factor_length: f32,
}

/// The bytes that a row takes in each array: audio codes, factor codes, audio scales, factor
/// scales, factor lengths and traits. The page's labels follow them.
pub(super) fn strides(shape: Shape) -> [usize; 6] {
    let number = if shape.factors == 0 { 0 } else { 4 };
    let traits = size_of::<Header>() + 2 * shape.features.count_ones() as usize;
    [
        Vectors::stride(shape.dims.into()),
        Vectors::stride(shape.factors.into()),
        4,
        number,
        number,
        traits,
    ]
}

impl Shape {
    /// What a row adds to its page, with so many artists, genres and folders.
    pub fn page_bytes(self, labels: usize) -> usize {
        strides(self).iter().sum::<usize>() + 4 * labels
    }
}

impl Row {
    fn artists(&self) -> &[String] {
        &self.track.artists[..self.track.artists.len().min(MAX_ARTISTS)]
    }

    fn genres(&self) -> &[String] {
        &self.track.genres[..self.track.genres.len().min(MAX_GENRES)]
    }

    /// How many artists, genres and folders its page holds for it.
    pub fn labels(&self) -> usize {
        self.artists().len() + self.genres().len() + self.track.folders().len()
    }
}

pub(super) fn encode(shape: Shape, rows: &[Row]) -> Vec<u8> {
    let points = |point: fn(&Row) -> &Point| rows.iter().map(point).collect::<Vec<_>>();
    let (mut bytes, audio_scales) = Vectors::encode(&points(|row| &row.audio), shape.dims.into());
    let (factor_codes, factor_scales) =
        Vectors::encode(&points(|row| &row.factors), shape.factors.into());
    bytes.extend(factor_codes);
    bytes.extend(audio_scales);
    if shape.factors > 0 {
        bytes.extend(factor_scales);
        bytes.extend(rows.iter().flat_map(|row| row.factor_length.to_le_bytes()));
    }
    let mut labels = Vec::new();
    for row in rows {
        let folders = row.track.folders();
        let header = Header {
            song: row.song,
            labels: labels.len() as u32,
            released: row.released,
            popularity_rank: row.popularity_rank,
            artists: row.artists().len() as u8,
            genres: row.genres().len() as u8,
            flags: row.flags,
            folders: folders.len() as u8,
        };
        bytes.extend(bytemuck::bytes_of(&header));
        for feature in Feature::ALL
            .into_iter()
            .filter(|&feature| shape.has(feature))
        {
            let code = row
                .track
                .features
                .get(feature)
                .map_or(Feature::UNKNOWN, |value| feature.code(value));
            bytes.extend(code.to_le_bytes());
        }
        labels.extend(row.artists().iter().map(|name| ArtistKey::new(name).0));
        labels.extend(row.genres().iter().map(|name| GenreKey::new(name).0));
        labels.extend(folders.iter().map(|name| FolderKey::new(name).0));
    }
    bytes.extend(bytemuck::cast_slice(&labels));
    bytes
}
