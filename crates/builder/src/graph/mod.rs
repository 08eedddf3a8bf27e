//! The search graph.
//! `hnsw_rs` drafts it, our own search refines it, and a ring makes every row reachable.
//!
//! Only HNSW's bottom layer is kept. Like tracks are stored together, so a walk finds its start
//! among a few evenly spaced rows, and the upper layers would cost memory for nothing.

mod draft;
mod patch;
mod refine;
mod ring;

pub use patch::patch;

use crate::Progress;
use songradio_core::search::{LinkShape, Vectors};

/// Up to this many vectors, a scan is as quick as a walk, and exact.
pub const SCANNED_ROWS: usize = 4096;

/// Each row's neighbours, or nothing where the vectors are few enough to scan.
/// The same input gives the same graph.
pub fn build(
    vectors: &Vectors,
    link_bytes: usize,
    name: &str,
    progress: &dyn Progress,
) -> Vec<Vec<u32>> {
    let rows: Vec<u32> = (0..vectors.rows())
        .filter(|&row| vectors.has(row))
        .collect();
    if vectors.rows() as usize <= SCANNED_ROWS || rows.len() < 2 {
        return Vec::new();
    }
    // The ring takes the last slot.
    let degree = LinkShape::new(vectors.rows(), link_bytes).slots() - 1;
    progress.stage(name, rows.len() * (1 + refine::PASSES.len()));
    let mut lists = draft::draft(vectors, &rows, degree, progress);
    for effort in refine::PASSES {
        let candidates = refine::candidates(
            vectors,
            &rows,
            &lists,
            (degree, link_bytes),
            effort,
            progress,
        );
        lists = refine::distribute(&rows, &candidates, lists.len(), degree);
    }
    ring::add_ring(&mut lists, &rows, degree);
    lists
}
