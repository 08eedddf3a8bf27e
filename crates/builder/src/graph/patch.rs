//! Links new rows into a graph, and closes the gaps that others have left, without building it
//! again.

use super::refine::candidates;
use super::ring::add_ring;
use crate::Silent;
use songradio_core::search::{Effort, LinkShape, Vectors};

/// New rows that are near each other find each other in the second pass.
const PASSES: [Effort; 2] = [
    Effort {
        keep: 48,
        expand: 48,
    },
    Effort {
        keep: 96,
        expand: 96,
    },
];
/// A row searches for new links once it has lost this share of them.
const GAP: f32 = 0.15;

/// `lists` are each row's links as far as they still hold, and `None` for a new row.
pub fn patch(vectors: &Vectors, link_bytes: usize, lists: Vec<Option<Vec<u32>>>) -> Vec<Vec<u32>> {
    // The ring takes the last slot.
    let degree = LinkShape::new(vectors.rows(), link_bytes).slots() - 1;
    let rows: Vec<u32> = (0..vectors.rows())
        .filter(|&row| vectors.has(row))
        .collect();
    let is_new: Vec<bool> = lists.iter().map(Option::is_none).collect();
    let mut lists: Vec<Vec<u32>> = lists.into_iter().map(Option::unwrap_or_default).collect();
    let mut in_degree = vec![0_u32; lists.len()];
    lists
        .iter()
        .flatten()
        .for_each(|&to| in_degree[to as usize] += 1);
    let underlinked = |&row: &u32| {
        (lists[row as usize].len() as f32) < (1.0 - GAP) * degree as f32
            || in_degree[row as usize] < degree as u32 / 3
    };
    let underlinked: Vec<u32> = rows.iter().copied().filter(underlinked).collect();

    for effort in PASSES {
        let candidates = candidates(
            vectors,
            &underlinked,
            &lists,
            (degree, link_bytes),
            effort,
            &Silent,
        );
        for (&row, found) in underlinked.iter().zip(&candidates) {
            let list = &mut lists[row as usize];
            if is_new[row as usize] {
                list.drain(..).for_each(|to| in_degree[to as usize] -= 1);
            }
            for &to in found {
                if list.len() < degree && !list.contains(&to) {
                    list.push(to);
                    in_degree[to as usize] += 1;
                }
            }
        }
        for (&row, found) in underlinked.iter().zip(&candidates) {
            for &from in found {
                if in_degree[row as usize] as usize <= degree * 2 / 3 {
                    link(&mut lists[from as usize], row, degree, &mut in_degree);
                }
            }
        }
    }
    add_ring(&mut lists, &rows, degree);
    lists
}

/// In a full list, the link takes the place of that to the row with the most incoming links.
/// The first third are the row's own best links, and stay.
fn link(list: &mut Vec<u32>, to: u32, degree: usize, in_degree: &mut [u32]) {
    if list.contains(&to) {
        return;
    }
    if list.len() < degree {
        list.push(to);
    } else {
        let spare = list[degree.div_ceil(3)..degree]
            .iter_mut()
            .max_by_key(|other| in_degree[**other as usize]);
        let Some(spare) =
            spare.filter(|other| in_degree[**other as usize] > in_degree[to as usize] + 1)
        else {
            return;
        };
        in_degree[std::mem::replace(spare, to) as usize] -= 1;
    }
    in_degree[to as usize] += 1;
}
