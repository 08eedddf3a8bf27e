//! A first graph from `hnsw_rs`, at low effort.
//!
//! Its parallel insertion differs from run to run. So each block of like rows gets an HNSW of its
//! own, built on one thread, and one more over a sample of all rows joins the blocks.

use crate::Progress;
use hnsw_rs::prelude::{Distance, Hnsw};
use rayon::prelude::*;
use songradio_core::search::Vectors;

const BLOCK: usize = 8192;
const SAMPLE_STEP: usize = 8;
const LINKS: usize = 4;
const EFFORT: usize = 10;

/// `hnsw_rs` holds only row numbers, and compares rows through our int8 kernels.
struct RowDistance<'a>(&'a Vectors);

impl Distance<u32> for RowDistance<'_> {
    fn eval(&self, a: &[u32], b: &[u32]) -> f32 {
        // It asserts that no distance is negative, which rounding could break.
        (1.0 - self.0.between(a[0], b[0])).max(0.0)
    }
}

/// Each row with its links on the bottom layer.
fn hnsw(vectors: &Vectors, rows: &[u32]) -> Vec<(u32, Vec<u32>)> {
    let mut shuffled = rows.to_vec();
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    let index = Hnsw::new(LINKS, rows.len(), 16, EFFORT, RowDistance(vectors));
    shuffled
        .iter()
        .for_each(|&row| index.insert_slice((&[row], row as usize)));
    let exported = index.get_point_indexation().into_iter().map(|point| {
        let bottom = point
            .get_neighborhood_id()
            .into_iter()
            .next()
            .unwrap_or_default();
        (
            point.get_origin_id() as u32,
            bottom.iter().map(|link| link.d_id as u32).collect(),
        )
    });
    exported.collect()
}

pub fn draft(
    vectors: &Vectors,
    rows: &[u32],
    degree: usize,
    progress: &dyn Progress,
) -> Vec<Vec<u32>> {
    let sample: Vec<u32> = rows.iter().copied().step_by(SAMPLE_STEP).collect();
    let block = |rows: &[u32]| {
        let links = hnsw(vectors, rows);
        progress.advance(rows.len());
        links
    };
    let (joining, blocks) = rayon::join(
        || hnsw(vectors, &sample),
        || rows.par_chunks(BLOCK).map(block).collect::<Vec<_>>(),
    );
    let mut lists = vec![Vec::new(); vectors.rows() as usize];
    for (row, links) in joining.into_iter().chain(blocks.into_iter().flatten()) {
        let list: &mut Vec<u32> = &mut lists[row as usize];
        list.extend(links.into_iter().take(if list.is_empty() {
            degree * 2 / 3
        } else {
            degree - list.len()
        }));
    }
    lists
}
