//! Links new rows into a graph, and closes the gaps that others have left, without building it again.

use super::refine::wishes;
use super::repair::repair;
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
    let mut ways_in = vec![0_u32; lists.len()];
    lists
        .iter()
        .flatten()
        .for_each(|&to| ways_in[to as usize] += 1);
    let wanting = |&row: &u32| {
        (lists[row as usize].len() as f32) < (1.0 - GAP) * degree as f32
            || ways_in[row as usize] < degree as u32 / 3
    };
    let wanting: Vec<u32> = rows.iter().copied().filter(wanting).collect();

    for effort in PASSES {
        let wishes = wishes(
            vectors,
            &wanting,
            &lists,
            (degree, link_bytes),
            effort,
            &Silent,
        );
        for (&row, wished) in wanting.iter().zip(&wishes) {
            let list = &mut lists[row as usize];
            if is_new[row as usize] {
                list.drain(..).for_each(|to| ways_in[to as usize] -= 1);
            }
            for &to in wished {
                if list.len() < degree && !list.contains(&to) {
                    list.push(to);
                    ways_in[to as usize] += 1;
                }
            }
        }
        for (&row, wished) in wanting.iter().zip(&wishes) {
            for &from in wished {
                if ways_in[row as usize] as usize <= degree * 2 / 3 {
                    link(&mut lists[from as usize], row, degree, &mut ways_in);
                }
            }
        }
    }
    repair(&mut lists, &rows, degree);
    lists
}

/// In a full list, the link takes the place of that to the row with the most ways in. The first third are the row's
/// own best links, and stay.
fn link(list: &mut Vec<u32>, to: u32, degree: usize, ways_in: &mut [u32]) {
    if list.contains(&to) {
        return;
    }
    if list.len() < degree {
        list.push(to);
    } else {
        let spare = list[degree.div_ceil(3)..degree]
            .iter_mut()
            .max_by_key(|other| ways_in[**other as usize]);
        let Some(spare) =
            spare.filter(|other| ways_in[**other as usize] > ways_in[to as usize] + 1)
        else {
            return;
        };
        ways_in[std::mem::replace(spare, to) as usize] -= 1;
    }
    ways_in[to as usize] += 1;
}
