//! Writes the parts whose tracks have changed, keeping as much of each as it can.

use super::assignment::{Assignment, Member, Source};
use crate::graph::{SCANNED_ROWS, patch};
use crate::{Progress, Result, part};
use rayon::prelude::*;
use songradio_core::bundle::{Chunk, Graphs, Part, PartIndex, Row, Sink, Space};
use std::sync::{Mutex, PoisonError};

/// A part of which a larger share has come or gone is linked afresh.
const MOST_PATCHED: f64 = 0.4;
/// No more parts than this are in memory at once.
const AT_ONCE: usize = 4;

pub fn parts(
    assignment: &Assignment,
    sink: impl FnMut(Chunk, Vec<u8>) + Send,
    progress: &dyn Progress,
) -> Result<Vec<PartIndex>> {
    let shards = assignment
        .members
        .iter()
        .map(|member| member.part)
        .fold(assignment.catalog.shards(), usize::max);
    let mut members: Vec<Vec<&Member>> = vec![Vec::new(); 1 + shards];
    for member in &assignment.members {
        members[member.part].push(member);
    }
    let sink = Mutex::new(sink);
    let write = |&number: &usize| {
        part::check_size(members[number].len())?;
        let mut sink =
            |chunk, bytes| sink.lock().unwrap_or_else(PoisonError::into_inner)(chunk, bytes);
        rewrite(
            assignment,
            number,
            &members[number],
            &part::name(number, shards),
            &mut sink,
            progress,
        )
    };
    let numbers: Vec<usize> = (0..=shards).collect();
    let groups = numbers
        .chunks(AT_ONCE)
        .map(|group| group.par_iter().map(write).collect::<Result<Vec<_>>>());
    Ok(groups.collect::<Result<Vec<_>>>()?.concat())
}

fn rewrite(
    assignment: &Assignment,
    number: usize,
    members: &[&Member],
    name: &str,
    sink: &mut Sink,
    progress: &dyn Progress,
) -> Result<PartIndex> {
    let old = assignment.view.parts().get(number).copied();
    let shape = assignment.view.index().shape;
    let row_before = |member: &&Member| match member.source {
        Source::Old(row_ref) if row_ref.part() == number => Some(row_ref.row()),
        _ => None,
    };
    let before: Vec<Option<u32>> = members.iter().map(row_before).collect();
    let changes =
        members.len() + old.map_or(0, Part::rows) as usize - 2 * before.iter().flatten().count();
    if let Some(old) = old.filter(|_| changes == 0 && !assignment.is_reranked) {
        return Ok(old.index().clone());
    }
    progress.stage(&format!("Changing {name}"), 0);
    let rows = members
        .par_iter()
        .map(|member| assignment.row(member))
        .collect::<songradio_core::Result<Vec<Row>>>()?;
    let patchable = rows.len() > SCANNED_ROWS && changes as f64 <= MOST_PATCHED * rows.len() as f64;
    let Some(old) = old.filter(|old| patchable && old.graph(Space::Audio).is_some()) else {
        return Ok(part::build(rows, shape, name, sink, progress));
    };

    // Where every page changes anyway, the rows may as well be in their best order.
    let order = if assignment.is_reranked {
        part::arrangement(&rows, shape)
    } else {
        in_place(&before)
    };
    let rows = part::reordered(rows, &order);
    let before = part::reordered(before, &order);
    let mut after = vec![None; old.rows() as usize];
    for (old_row, new_row) in before.iter().zip(0..) {
        if let Some(old_row) = old_row {
            after[*old_row as usize] = Some(new_row);
        }
    }
    let [audio, factors] = [Space::Audio, Space::Factors].map(|space| {
        let Some((_, links)) = old.graph(space) else {
            return Vec::new();
        };
        let moved = |row| {
            links
                .of(row)
                .filter_map(|to| *after.get(to as usize)?)
                .collect()
        };
        patch(
            &part::vectors(&rows, shape, space),
            space.link_bytes(),
            before.iter().map(|row| row.map(moved)).collect(),
        )
    });
    Ok(part::write(&rows, shape, &Graphs { audio, factors }, sink))
}

/// An order in which rows keep their numbers, so that their chunks stay the same.
/// Those that are new, or lay beyond the new end, fill the gaps.
fn in_place(before: &[Option<u32>]) -> Vec<u32> {
    let mut slots = vec![None; before.len()];
    let mut loose = Vec::new();
    for (row, at) in before.iter().zip(0..) {
        match row.and_then(|row| slots.get_mut(row as usize)) {
            Some(slot) => *slot = Some(at),
            None => loose.push(at),
        }
    }
    slots
        .into_iter()
        .filter_map(|slot| slot.or_else(|| loose.pop()))
        .collect()
}
