//! One pass over a graph: each row searches for its own neighbours, keeps a spread of them, and is linked back.

use crate::Progress;
use rayon::prelude::*;
use songradio_core::search::{Effort, Hit, Links, Searcher, Vectors};

pub const PASSES: [Effort; 2] = [Effort { keep: 40, expand: 24 }, Effort { keep: 80, expand: 40 }];
/// A neighbour is dropped if a kept one is this much nearer to it than the row is. Above one, longer links survive.
const SLACK: f32 = 1.1;
const BATCH: usize = 256;

/// Up to `degree` of `hits`, best first, leaving out each that a better one leads to anyway.
fn prune(vectors: &Vectors, hits: &[Hit], degree: usize) -> Vec<Hit> {
    let mut kept: Vec<Hit> = Vec::with_capacity(degree);
    for &hit in hits {
        let distance = (1.0 - hit.score()).max(1e-6);
        let shadowed = |other: &Hit| SLACK * (1.0 - vectors.between(other.row(), hit.row())) < distance;
        if kept.len() < degree && !kept.iter().any(shadowed) {
            kept.push(hit);
        }
    }
    kept
}

pub fn refine(
    vectors: &Vectors,
    rows: &[u32],
    lists: &[Vec<u32>],
    (degree, link_bytes): (usize, usize),
    effort: Effort,
    progress: &dyn Progress,
) -> Vec<Vec<u32>> {
    let links = Links::from_lists(lists, link_bytes);
    let search = |searcher: &mut Searcher, &row: &u32| {
        let mut hits = searcher.walk((vectors, &links), &vectors.query(row), &[row], effort, None);
        // Old links stay in the running, since the far ones among them join clusters.
        hits.extend(lists[row as usize].iter().map(|&other| Hit::new(0.0, other)));
        let mut hits: Vec<Hit> = hits
            .iter()
            .filter(|hit| hit.row() != row)
            .map(|hit| Hit::new(vectors.between(row, hit.row()), hit.row()))
            .collect();
        Hit::sort(&mut hits);
        hits.dedup();
        prune(vectors, &hits, degree)
    };
    let batch = |searcher: &mut Searcher, rows: &[u32]| {
        progress.advance(rows.len());
        rows.iter().map(|row| search(searcher, row)).collect::<Vec<_>>()
    };
    let forward: Vec<Vec<Hit>> = rows.par_chunks(BATCH).map_init(Searcher::default, batch).flatten_iter().collect();

    let mut both = vec![Vec::new(); lists.len()];
    for (&row, hits) in rows.iter().zip(forward) {
        hits.iter().for_each(|hit| both[hit.row() as usize].push(Hit::new(hit.score(), row)));
        both[row as usize].extend(hits);
    }
    let settle = |mut hits: Vec<Hit>| {
        Hit::sort(&mut hits);
        hits.dedup();
        let kept = if hits.len() > degree { prune(vectors, &hits, degree) } else { hits };
        kept.iter().map(|hit| hit.row()).collect()
    };
    both.into_par_iter().map(settle).collect()
}
