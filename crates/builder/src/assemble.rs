//! Tracks, embeddings and factors, laid out as a bundle's chunks.

use crate::hot_set::{self, Contender, HotSize};
use crate::{Error, Progress, Result, part, popularity_rank, shards};
use songradio_core::bundle::{
    Chunk, Flags, Genre, Index, MAX_ROWS, PartWriter, Row, Shape, Sink, Space,
};
use songradio_core::record::Record;
use songradio_core::search::Point;
use songradio_core::{GenreKey, Manifest};
use songradio_readers::embeddings::Embeddings;
use songradio_readers::listens::Plays;
use songradio_readers::report::{Report, count, counted, size};
use songradio_readers::tracks::Item;
use songradio_training::Trained;

pub struct Sources<'a> {
    pub items: Vec<Item>,
    pub embeddings: Embeddings,
    pub plays: Option<Plays>,
    pub trained: Option<&'a Trained>,
    pub hot: HotSize,
    /// How many parts the long tail gets.
    pub shards: usize,
    /// Unix time, in seconds.
    pub now: u32,
}

/// Sends every chunk to `sink`, and gives the manifest, without a name.
pub fn assemble(
    sources: Sources,
    sink: &mut Sink,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Manifest> {
    let Sources {
        hot: hot_size,
        shards,
        now: built_at,
        trained,
        ..
    } = sources;
    let (dims, centre) = (
        sources.embeddings.dims as u16,
        sources.embeddings.centre.clone(),
    );
    let (model, rows) = (trained.map(|trained| trained.model.clone()), rows(sources));
    let features = rows
        .iter()
        .fold(0, |known, row| known | row.track.features.known());
    let shape = Shape {
        dims,
        factors: model.as_ref().map_or(0, |model| model.prior.len() as u16),
        features,
    };
    let mut index = Index {
        centre,
        model,
        ..Index::over(&rows, shape)
    };
    let genres = Genre::count(&rows);

    let members = divide(&rows, shape, hot_size, shards, report, progress)?;
    // Each part's rows are freed once it is written, and only one part's graph is in memory at a time.
    let mut rows: Vec<Option<Row>> = rows.into_iter().map(Some).collect();
    for (number, places) in members.iter().enumerate() {
        let name = part::name(number, members.len() - 1);
        index.parts.push(part::build(
            part::take(&mut rows, places),
            shape,
            &name,
            sink,
            progress,
        ));
    }
    Ok(Manifest {
        built_at,
        ..seal(index, &genres, sink)
    })
}

/// Writes the genres and the index, and gives a manifest with no name and no date.
pub fn seal(mut index: Index, genres: &[Genre], sink: &mut Sink) -> Manifest {
    let mut hot = PartWriter::resume(std::mem::take(&mut index.parts[0]), sink);
    hot.genres(genres);
    index.parts[0] = hot.finish();
    let bytes = index.to_bytes();
    let chunk = Chunk::of(&bytes);
    sink(chunk, bytes);
    Manifest::of(
        chunk,
        index.parts.iter().map(|part| part.rows as usize).sum(),
        index.parts[0].rows as usize,
    )
}

pub fn check_part(rows: usize) -> Result<()> {
    let message = || {
        format!(
            "a part would have {}, and the limit is {}: build with more --shards",
            counted(rows, "track"),
            count(MAX_ROWS)
        )
    };
    if rows <= MAX_ROWS {
        Ok(())
    } else {
        Err(Error::new(message()))
    }
}

/// The places in `rows` of the hot set's tracks, then of each shard's.
fn divide(
    rows: &[Row],
    shape: Shape,
    hot_size: HotSize,
    shards: usize,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Vec<Vec<u32>>> {
    let is_hot = hot_set::choose(
        &rows
            .iter()
            .map(|row| Contender::of(row, shape))
            .collect::<Vec<_>>(),
        hot_size,
    );
    let (hot, tail): (Vec<u32>, Vec<u32>) =
        (0..rows.len() as u32).partition(|&at| is_hot[at as usize]);
    let bytes = size(
        hot.iter()
            .map(|&at| Contender::of(&rows[at as usize], shape).bytes)
            .sum(),
    );
    report.fact(
        "Hot set",
        format!(
            "{} of {}, {bytes} in memory",
            count(hot.len()),
            counted(rows.len(), "track")
        ),
    );

    let mut members = vec![hot];
    if shards == 1 {
        members.extend(Some(tail).filter(|tail| !tail.is_empty()));
    } else if tail.len() < shards {
        return Err(Error::new(format!(
            "--shards {shards}: shards hold the long tail, and it has {}. Give a smaller --hot, or no --shards",
            counted(tail.len(), "track")
        )));
    } else {
        let tail_rows = || tail.iter().map(|&at| &rows[at as usize]);
        let genres: Vec<_> = tail_rows()
            .map(|row| row.track.genres.first().map(|genre| GenreKey::new(genre)))
            .collect();
        let homes = shards::split(
            &part::vectors(tail_rows(), shape, Space::Audio),
            &genres,
            shards,
            report,
            progress,
        );
        members.resize(1 + shards, Vec::new());
        tail.iter()
            .zip(homes)
            .for_each(|(&at, home)| members[1 + usize::from(home)].push(at));
    }
    members
        .iter()
        .try_for_each(|places| check_part(places.len()))?;
    Ok(members)
}

/// Heat goes by the plays of the last 30 days, then by the catalog's own counts, then by all listens.
pub fn rows(
    Sources {
        items,
        embeddings,
        plays,
        trained,
        now,
        ..
    }: Sources,
) -> Vec<Row> {
    let listened = |at: usize| {
        plays.as_ref().map_or([0.0; 2], |plays| {
            [plays.recent[at], plays.total[at]].map(f64::from)
        })
    };
    let heats = popularity_rank::ranked(items.iter().enumerate().map(|(at, item)| {
        let ([recent, total], [stated, popularity]) =
            (listened(at), popularity_rank::stated(&item.track));
        [recent, stated, popularity, total]
    }));
    let row = |(at, (item, audio)): (usize, (Item, Point))| {
        let new = item
            .released
            .is_some_and(|day| popularity_rank::is_recent(day, now));
        let flags = [
            (Flags::EXPLICIT, item.track.explicit == Some(true)),
            (
                Flags::LITTLE_PLAYED,
                new && popularity_rank::is_little_played(&item.track, listened(at)[1])
                    && !audio.is_empty(),
            ),
            (Flags::VARIANT, item.reworked),
            (Flags::NO_EMBEDDING, audio.is_empty()),
        ];
        let factors = trained
            .map(|trained| trained.track(at))
            .filter(|_| !audio.is_empty())
            .unwrap_or(&[]);
        Row {
            song: item.song,
            released: item
                .released
                .map_or(0, |day| day.clamp(0, u16::MAX.into()) as u16),
            popularity_rank: heats[at],
            flags: flags.iter().filter(|flag| flag.1).map(|flag| flag.0).sum(),
            audio,
            factors: Point::new(factors),
            factor_length: factors
                .iter()
                .map(|factor| factor * factor)
                .sum::<f32>()
                .sqrt(),
            track: item.track,
        }
    };
    items
        .into_iter()
        .zip(embeddings.points)
        .enumerate()
        .map(row)
        .collect()
}
