//! A part's vectors in one space, with their cosines and an exact scan.

use super::{Best, Hit, Point, Query, Table, simd, table::touch};

/// Rows whose loads are started together.
const GROUP: usize = 64;

/// Directions stored as int8 codes, each with the scale that gives it length one.
/// A scale of zero marks no vector.
#[derive(Clone, Default)]
pub struct Vectors {
    pub(crate) codes: Table,
    pub(crate) scales: Table,
    pub(crate) dims: usize,
    pub(crate) rows: u32,
}

impl Vectors {
    /// Bytes from one row to the next: whole SIMD blocks, and whole cache lines where that wastes
    /// little.
    pub fn stride(dims: usize) -> usize {
        let blocks = dims.next_multiple_of(simd::BLOCK);
        let lines = dims.next_multiple_of(64);
        if lines * 7 <= blocks * 8 {
            lines
        } else {
            blocks
        }
    }

    /// One row for each point.
    pub fn from_points(points: &[&Point], dims: usize) -> Self {
        let (codes, scales) = Self::encode(points, dims);
        let codes = Table::whole(&codes, Self::stride(dims));
        Self {
            codes,
            scales: Table::whole(&scales, 4),
            dims,
            rows: points.len() as u32,
        }
    }

    /// The bytes of the codes and of the scales.
    pub(crate) fn encode(points: &[&Point], dims: usize) -> (Vec<u8>, Vec<u8>) {
        let mut codes = Vec::with_capacity(points.len() * Self::stride(dims));
        for (row, point) in points.iter().enumerate() {
            codes.extend(&point.0);
            codes.resize((row + 1) * Self::stride(dims), 0);
        }
        (
            codes,
            points
                .iter()
                .flat_map(|point| point.scale().to_le_bytes())
                .collect(),
        )
    }

    /// How many rows there are, loaded or not.
    pub fn rows(&self) -> u32 {
        self.rows
    }

    /// The length of each vector.
    pub fn dims(&self) -> usize {
        self.dims
    }

    /// Whether a row is loaded and has a vector.
    #[inline]
    pub fn has(&self, row: u32) -> bool {
        self.scales.number(row) > 0.0
    }

    fn own_codes(&self, row: u32) -> &[u8] {
        self.codes
            .row(row)
            .get(..self.dims)
            .filter(|_| self.has(row))
            .unwrap_or(&[])
    }

    /// A row's vector, which is empty if it has none.
    pub fn point(&self, row: u32) -> Point {
        Point(self.own_codes(row).to_vec())
    }

    /// A row's vector as a query.
    pub fn query(&self, row: u32) -> Query {
        Query::of_codes(self.own_codes(row), self.scales.number(row))
    }

    /// The cosine of a query and a row.
    #[inline]
    pub fn cosine(&self, query: &Query, row: u32) -> f32 {
        simd::dot(&query.lanes, self.codes.row(row)) as f32 * self.scales.number(row) * query.scale
    }

    /// The cosine of two rows.
    #[inline]
    pub fn between(&self, a: u32, b: u32) -> f32 {
        simd::dot_codes(self.codes.row(a), self.codes.row(b)) as f32
            * (self.scales.number(a) * self.scales.number(b))
    }

    /// Writes the cosine of each of `rows` to `cosines`.
    #[inline(never)]
    pub fn cosines(&self, query: &Query, rows: &[u32], cosines: &mut [f32]) {
        let mut codes = [&[][..]; GROUP];
        let mut scales = [0.0; GROUP];
        for (rows, cosines) in rows.chunks(GROUP).zip(cosines.chunks_mut(GROUP)) {
            for ((&row, codes), scale) in rows.iter().zip(&mut codes).zip(&mut scales) {
                *codes = self.codes.row(row);
                *scale = self.scales.number(row);
            }
            touch(&codes[..rows.len()]);
            let mut dots = [[0; 4]; GROUP / 4];
            for (codes, dots) in codes
                .as_chunks::<4>()
                .0
                .iter()
                .zip(&mut dots)
                .take(rows.len().div_ceil(4))
            {
                *dots = simd::dot4(&query.lanes, *codes);
            }
            for ((cosine, &dot), scale) in cosines
                .iter_mut()
                .zip(&dots.as_flattened()[..rows.len()])
                .zip(&scales)
            {
                *cosine = dot as f32 * scale * query.scale;
            }
        }
    }

    /// The exact best `keep` of the loaded rows that `admit` lets in.
    pub fn scan(&self, query: &Query, keep: usize, admit: &dyn Fn(u32) -> bool) -> Vec<Hit> {
        let stride = self.codes.stride().max(1);
        let mut best = Best::new(keep);
        for ((first, codes), (_, scales)) in self.codes.pages().zip(self.scales.pages()) {
            let fours = codes
                .chunks(4 * stride)
                .zip(scales.as_chunks::<4>().0.chunks(4));
            for ((codes, scales), first) in fours.zip((first..).step_by(4)) {
                let rows = std::array::from_fn(|at| {
                    codes
                        .get(at * stride..)
                        .filter(|_| at < scales.len())
                        .unwrap_or(codes)
                });
                for ((dot, scale), row) in simd::dot4(&query.lanes, rows)
                    .into_iter()
                    .zip(scales)
                    .zip(first..)
                {
                    let scale = f32::from_le_bytes(*scale);
                    let cosine = dot as f32 * scale * query.scale;
                    if best.wants(cosine) && scale > 0.0 && admit(row) {
                        best.push(cosine, row);
                    }
                }
            }
        }
        best.finish()
    }
}
