//! One part of a bundle from its rows: arranged, linked and written.

use crate::{Error, Progress, Result, graph, locality};
use songradio_core::bundle::{Graphs, MAX_ROWS, PartIndex, PartWriter, Row, Shape, Sink, Space};
use songradio_core::search::Vectors;

/// What progress and reports call a part, in a bundle of so many shards.
pub fn name(number: usize, shards: usize) -> String {
    match (number, shards) {
        (0, _) => "the hot set".into(),
        (_, 1) => "the long tail".into(),
        _ => format!("shard {number} of {shards}"),
    }
}

pub fn check_size(tracks: usize) -> Result<()> {
    if tracks > MAX_ROWS {
        return Err(Error::PartTooLarge { tracks });
    }
    Ok(())
}

pub fn vectors<'a>(rows: impl IntoIterator<Item = &'a Row>, shape: Shape, space: Space) -> Vectors {
    let audio = space == Space::Audio;
    let points: Vec<_> = rows
        .into_iter()
        .map(|row| if audio { &row.audio } else { &row.factors })
        .collect();
    Vectors::from_points(
        &points,
        if audio { shape.dims } else { shape.factors }.into(),
    )
}

/// The indices in `rows` in an order that puts like tracks together.
pub fn arrangement(rows: &[Row], shape: Shape) -> Vec<u32> {
    let mut order: Vec<u32> = (0..rows.len() as u32).collect();
    locality::arrange(&vectors(rows, shape, Space::Audio), &mut order);
    order
}

/// Takes the items at `indices` out of `items`, in that order.
pub fn take<T>(items: &mut [Option<T>], indices: &[u32]) -> Vec<T> {
    indices
        .iter()
        .filter_map(|&at| items[at as usize].take())
        .collect()
}

pub fn reordered<T>(items: Vec<T>, order: &[u32]) -> Vec<T> {
    take(&mut items.into_iter().map(Some).collect::<Vec<_>>(), order)
}

pub fn write(rows: &[Row], shape: Shape, graphs: &Graphs, sink: &mut Sink) -> PartIndex {
    let mut writer = PartWriter::new(shape, rows, graphs, sink);
    writer.words(rows);
    writer.finish()
}

pub fn build(
    rows: Vec<Row>,
    shape: Shape,
    name: &str,
    sink: &mut Sink,
    progress: &dyn Progress,
) -> PartIndex {
    progress.stage(&format!("Arranging {name}"), 0);
    let order = arrangement(&rows, shape);
    let rows = reordered(rows, &order);
    let link = |space: Space, by: &str| {
        let stage = format!("Linking {name} by {by}");
        graph::build(
            &vectors(&rows, shape, space),
            space.link_bytes(),
            &stage,
            progress,
        )
    };
    let graphs = Graphs {
        audio: link(Space::Audio, "sound"),
        factors: link(Space::Factors, "listeners"),
    };
    progress.stage(&format!("Writing {name}"), 0);
    write(&rows, shape, &graphs, sink)
}
