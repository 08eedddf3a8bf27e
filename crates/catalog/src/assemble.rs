//! Tracks, embeddings and factors, laid out as a bundle's chunks.

use crate::embeddings::Embeddings;
use crate::hot_set::{self, HotSize};
use crate::listens::Plays;
use crate::report::{Report, counted, size};
use crate::tracks::Item;
use crate::train::Trained;
use crate::{Error, Progress, Result, graph, locality};
use songradio_core::bundle::{Chunk, Flags, Genre, Graphs, Index, MAX_ROWS, PartIndex, PartWriter, Row, Shape, Sink};
use songradio_core::record::Record;
use songradio_core::search::{LinkShape, Point, Vectors};
use songradio_core::{Feature, Manifest};

const FEW_PLAYS: f64 = 100.0;
/// Where plays are not known, a track of at least this popularity is taken to have more than a few.
const KNOWN_POPULARITY: f64 = 20.0;

pub struct Sources<'a> {
    pub items: Vec<Item>,
    pub embeddings: Embeddings,
    pub plays: Option<Plays>,
    pub trained: Option<&'a Trained>,
    pub hot: HotSize,
    /// Unix time, in seconds.
    pub now: u32,
}

/// Sends every chunk to `sink`, and gives the manifest, without a name.
pub fn assemble(sources: Sources, sink: &mut Sink, report: &mut Report, progress: &dyn Progress) -> Result<Manifest> {
    let (hot_size, built_at, model) = (sources.hot, sources.now, sources.trained.map(|trained| trained.model.clone()));
    let (dims, centre) = (sources.embeddings.dims as u16, sources.embeddings.centre.clone());
    let rows = rows(sources);
    let tracks = || rows.iter().map(|row| &row.track);
    let features = tracks().fold(0, |known, track| known | track.features.known());
    let shape = Shape { dims, factors: model.as_ref().map_or(0, |model| model.prior.len() as u16), features };
    let mut index = Index { centre, model, ..Index::over(&rows, shape) };
    let (genres, total, hot) = (Genre::count(&rows), rows.len(), hot_set::choose(&rows, shape, hot_size));
    let mut is_hot = hot.into_iter();
    let (hot, tail): (Vec<Row>, Vec<Row>) = rows.into_iter().partition(|_| is_hot.next() == Some(true));
    if hot.len().max(tail.len()) > MAX_ROWS {
        return Err(Error::new(format!(
            "there are {}, and the limit is {}",
            counted(total, "track"),
            crate::count(MAX_ROWS)
        )));
    }
    let (hot_tracks, hot_bytes) = (hot.len(), hot.iter().map(|row| hot_set::row_bytes(row, shape)).sum());
    report.fact(
        "Hot set",
        format!("{} of {}, {} in memory", crate::count(hot_tracks), counted(total, "track"), size(hot_bytes)),
    );

    index.parts.push(part(hot, shape, Some(&genres), sink, progress));
    index.parts.extend((!tail.is_empty()).then(|| part(tail, shape, None, sink, progress)));
    let bytes = index.to_bytes();
    let chunk = Chunk::of(&bytes);
    sink(chunk, bytes);
    Ok(Manifest { built_at, ..Manifest::of(chunk, total, hot_tracks) })
}

fn rows(Sources { items, embeddings, plays, trained, now, .. }: Sources) -> Vec<Row> {
    let heats = heats(&items, plays.as_ref());
    let row = |(at, (item, audio)): (usize, (Item, Point))| {
        let listened = plays.as_ref().map_or(0.0, |plays| plays.total[at].into());
        let known =
            item.track.plays.is_none() && item.track.features.get(Feature::Popularity) >= Some(KNOWN_POPULARITY);
        let few_plays = f64::max(listened, item.track.plays.unwrap_or(0) as f64) < FEW_PLAYS && !known;
        let recent = item.released.is_some_and(|day| day >= i64::from(now / 86_400) - 31);
        let flags = [
            (Flags::EXPLICIT, item.track.explicit == Some(true)),
            (Flags::LITTLE_PLAYED, few_plays && recent && !audio.is_empty()),
            (Flags::VARIANT, item.reworked),
            (Flags::UNPLACED, audio.is_empty()),
        ];
        let factors = trained.map(|trained| trained.track(at)).filter(|_| !audio.is_empty()).unwrap_or(&[]);
        Row {
            song: item.song,
            released: item.released.map_or(0, |day| day.clamp(0, u16::MAX.into()) as u16),
            heat: heats[at],
            flags: flags.iter().filter(|flag| flag.1).map(|flag| flag.0).sum(),
            audio,
            factors: Point::new(factors),
            factor_length: factors.iter().map(|factor| factor * factor).sum::<f32>().sqrt(),
            track: item.track,
        }
    };
    items.into_iter().zip(embeddings.points).enumerate().map(row).collect()
}

/// Ranks tracks by their plays of the last 30 days, then by the catalog's own counts, then by all listens.
fn heats(items: &[Item], plays: Option<&Plays>) -> Vec<u16> {
    let measures = |at: usize| {
        let track = &items[at].track;
        let (recent, total) = plays.map_or((0.0, 0.0), |plays| (plays.recent[at], plays.total[at]));
        [
            recent.into(),
            track.plays.unwrap_or(0) as f64,
            track.features.get(Feature::Popularity).unwrap_or(0.0),
            total.into(),
        ]
    };
    let mut order: Vec<([f64; 4], usize)> = (0..items.len()).map(|at| (measures(at), at)).collect();
    order.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
    let (mut heats, mut rank) = (vec![0; items.len()], 0);
    for tied in order.chunk_by(|a, b| a.0 == b.0) {
        // The root gives the top of the chart the finer steps.
        let heat = 65_535.0 * (1.0 - ((rank as f64 + (tied.len() - 1) as f64 / 2.0) / items.len() as f64).sqrt());
        tied.iter().for_each(|&(_, at)| heats[at] = heat as u16);
        rank += tied.len();
    }
    heats
}

/// `genres` is given for the hot set.
fn part(rows: Vec<Row>, shape: Shape, genres: Option<&[Genre]>, sink: &mut Sink, progress: &dyn Progress) -> PartIndex {
    let name = if genres.is_some() { "the hot set" } else { "the long tail" };
    let vectors = |rows: &[Row], point: fn(&Row) -> &Point, dims: u16| {
        Vectors::from_points(&rows.iter().map(point).collect::<Vec<_>>(), dims.into())
    };
    progress.stage(&format!("Arranging {name}"), 0);
    let mut order: Vec<u32> = (0..rows.len() as u32).collect();
    locality::arrange(&vectors(&rows, |row| &row.audio, shape.dims), shape.dims.into(), &mut order);
    let mut unordered: Vec<Option<Row>> = rows.into_iter().map(Some).collect();
    let rows: Vec<Row> = order.iter().filter_map(|&at| unordered[at as usize].take()).collect();

    let graph = |point, dims, bytes, by: &str| {
        graph::build(&vectors(&rows, point, dims), bytes, &format!("Linking {name} by {by}"), progress)
    };
    let graphs = Graphs {
        audio: graph(|row| &row.audio, shape.dims, LinkShape::AUDIO_BYTES, "sound"),
        taste: graph(|row| &row.factors, shape.factors, LinkShape::TASTE_BYTES, "listeners"),
    };
    progress.stage(&format!("Writing {name}"), 0);
    let mut writer = PartWriter::new(shape, &rows, &graphs, sink);
    writer.words(&rows);
    genres.into_iter().for_each(|genres| writer.genres(genres));
    writer.finish()
}
