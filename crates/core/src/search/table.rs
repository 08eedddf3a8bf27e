//! Arrays that are read in place from a bundle's chunks.

use bytemuck::{Pod, Zeroable};
use bytes::Bytes;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Memory for one chunk: allocated once at its final size, filled by the host, then used in place.
pub struct Aligned {
    lines: Vec<CacheLine>,
    len: usize,
}

impl Aligned {
    /// An empty buffer with room for `bytes`.
    pub fn with_capacity(bytes: usize) -> Self {
        Self {
            lines: Vec::with_capacity(bytes.div_ceil(64)),
            len: 0,
        }
    }

    /// Lengthens the buffer, and gives the new bytes to be written.
    pub fn grow(&mut self, bytes: usize) -> &mut [u8] {
        let start = self.len;
        self.len += bytes;
        self.lines
            .resize(self.len.div_ceil(64), CacheLine::zeroed());
        &mut bytemuck::cast_slice_mut(&mut self.lines)[start..self.len]
    }

    /// A copy that starts on a cache line.
    pub fn copy_of(bytes: &[u8]) -> Bytes {
        let mut buffer = Self::with_capacity(bytes.len());
        buffer.grow(bytes.len()).copy_from_slice(bytes);
        buffer.freeze()
    }

    /// The filled buffer, to be shared.
    pub fn freeze(self) -> Bytes {
        Bytes::from_owner(self)
    }
}

impl AsRef<[u8]> for Aligned {
    fn as_ref(&self) -> &[u8] {
        &bytemuck::cast_slice(&self.lines)[..self.len]
    }
}

/// An array of equal-sized rows, in pages of `2^shift` rows that each lie inside a chunk.
#[derive(Clone, Default)]
pub struct Table {
    pages: Vec<Bytes>,
    shift: u32,
    stride: usize,
}

impl Table {
    /// With no page loaded. Each row takes `stride` bytes.
    pub fn new(pages: usize, shift: u8, stride: usize) -> Self {
        Self {
            pages: vec![Bytes::new(); pages],
            shift: shift.into(),
            stride,
        }
    }

    /// A table of one page.
    pub fn whole(bytes: &[u8], stride: usize) -> Self {
        Self {
            pages: vec![Aligned::copy_of(bytes)],
            shift: 31,
            stride,
        }
    }

    /// The bytes in one row.
    pub fn stride(&self) -> usize {
        self.stride
    }

    pub(crate) fn set_page(&mut self, page: usize, bytes: Bytes) {
        if let Some(slot) = self.pages.get_mut(page) {
            *slot = bytes;
        }
    }

    /// Each page's first row and its bytes, which are empty until it is loaded.
    pub(crate) fn pages(&self) -> impl Iterator<Item = (u32, &[u8])> {
        self.pages
            .iter()
            .enumerate()
            .map(|(page, bytes)| ((page as u32) << self.shift, &bytes[..]))
    }

    /// Empty for a row that is out of range or not loaded.
    #[inline(always)]
    pub fn row(&self, row: u32) -> &[u8] {
        let start = (row & ((1 << self.shift) - 1)) as usize * self.stride;
        self.pages
            .get((row >> self.shift) as usize)
            .and_then(|page| page.get(start..start + self.stride))
            .unwrap_or(&[])
    }

    /// A row that is one number; zero where there is none.
    #[inline(always)]
    pub fn number(&self, row: u32) -> f32 {
        self.row(row)
            .first_chunk()
            .map_or(0.0, |bytes| f32::from_le_bytes(*bytes))
    }
}

/// WebAssembly has no prefetch, so this reads both ends of each row to start their loads together.
#[inline(always)]
pub fn touch(rows: &[&[u8]]) {
    let mut sum = 0;
    for row in rows {
        if let [first, .., last] = row {
            sum ^= first ^ last;
        }
    }
    std::hint::black_box(sum);
}
