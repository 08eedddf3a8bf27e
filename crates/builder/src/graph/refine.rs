//! One pass over a graph: each row searches for its neighbours, and the links are assigned afresh.
//!
//! A search for hundreds of neighbours misses the rows that few others link to, and ordinary
//! pruning leaves many such. So each row is linked *from* its neighbours, a round at a time, until
//! all have about as many incoming links.

use crate::Progress;
use rayon::prelude::*;
use songradio_core::search::{Effort, Hit, Links, Searcher, Vectors};

pub const PASSES: [Effort; 3] = [
    Effort {
        keep: 24,
        expand: 12,
    },
    Effort {
        keep: 48,
        expand: 32,
    },
    Effort {
        keep: 96,
        expand: 96,
    },
];
const BATCH: usize = 256;
/// A row with no links yet searches from this many others.
const STARTS: usize = 192;

/// The rows of `hits`: first those that no nearer one leads to anyway, then the rest, each nearest
/// first.
fn spread_first(vectors: &Vectors, hits: &[Hit], most: usize) -> Vec<u32> {
    let mut spread = Vec::<u32>::with_capacity(hits.len());
    let mut rest = Vec::new();
    for hit in hits {
        let shadowed = spread.len() >= most
            || spread
                .iter()
                .any(|&other| vectors.between(other, hit.row()) >= hit.score());
        if shadowed {
            rest.push(hit.row())
        } else {
            spread.push(hit.row())
        }
    }
    spread.extend(rest);
    spread
}

/// The neighbours that a search finds for each of `rows`, the most useful first.
pub fn candidates(
    vectors: &Vectors,
    rows: &[u32],
    lists: &[Vec<u32>],
    (degree, link_bytes): (usize, usize),
    effort: Effort,
    progress: &dyn Progress,
) -> Vec<Vec<u32>> {
    let links = Links::from_lists(lists, link_bytes);
    let linked: Vec<u32> = (0..vectors.rows())
        .filter(|&row| !lists[row as usize].is_empty())
        .collect();
    let anywhere: Vec<u32> = linked
        .iter()
        .copied()
        .step_by(linked.len().div_ceil(STARTS).max(1))
        .collect();
    let search = |searcher: &mut Searcher, &row: &u32| {
        let query = vectors.query(row);
        let starts = if lists[row as usize].is_empty() {
            &anywhere[..]
        } else {
            &[row]
        };
        let mut hits = searcher.walk((vectors, &links), &query, starts, effort, None);
        // Old links stay in the running, since the far ones among them join clusters.
        let found = hits.last().map_or(f32::INFINITY, |hit| hit.score());
        let old = lists[row as usize]
            .iter()
            .map(|&other| Hit::new(vectors.cosine(&query, other), other));
        hits.extend(old.filter(|hit| hit.score() < found));
        hits.retain(|hit| hit.row() != row);
        Hit::sort(&mut hits);
        hits.dedup();
        spread_first(vectors, &hits, degree)
    };
    let batch = |searcher: &mut Searcher, rows: &[u32]| {
        progress.advance(rows.len());
        rows.iter()
            .map(|row| search(searcher, row))
            .collect::<Vec<_>>()
    };
    rows.par_chunks(BATCH)
        .map_init(Searcher::default, batch)
        .flatten_iter()
        .collect()
}

/// The links of all `total` rows, from the candidates of `rows`.
pub fn distribute(
    rows: &[u32],
    candidates: &[Vec<u32>],
    total: usize,
    degree: usize,
) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); total];
    let mut incoming = vec![0; total];
    let mut link = |from: u32, to: u32| {
        let list: &mut Vec<u32> = &mut lists[from as usize];
        let linked = list.len() < degree && !list.contains(&to);
        list.extend(linked.then_some(to));
        usize::from(linked)
    };
    for (&row, found) in rows.iter().zip(candidates) {
        found
            .iter()
            .take(degree.div_ceil(3))
            .for_each(|&other| incoming[other as usize] += link(row, other));
    }
    let mut untried: Vec<_> = candidates.iter().map(|found| found.iter()).collect();
    for in_degree in (1..=degree * 2 / 3).step_by(2) {
        for (&row, untried) in rows.iter().zip(&mut untried) {
            while incoming[row as usize] <= in_degree
                && let Some(&other) = untried.next()
            {
                incoming[row as usize] += link(other, row);
            }
        }
    }
    for (&row, found) in rows.iter().zip(candidates) {
        found
            .iter()
            .take(2 * degree)
            .for_each(|&other| _ = link(row, other));
    }
    lists
}
