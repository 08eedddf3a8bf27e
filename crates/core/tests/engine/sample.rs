//! A small bundle with every kind of chunk, and a session and a history on it.

use fastrand::Rng;
use songradio_core::bundle::{Genre, Graphs, Index, PartWriter, Row, Shape};
use songradio_core::record::Record;
use songradio_core::search::Point;
use songradio_core::*;
use std::collections::HashMap;
use std::sync::LazyLock;

pub const TODAY: u32 = 20_000;
const ROWS: u32 = 40;

pub static CATALOG: LazyLock<Catalog> = LazyLock::new(|| super::readers::open(&bundle()).unwrap());
pub static LISTENER: LazyLock<Option<Taste>> =
    LazyLock::new(|| listener(&CATALOG.whole()).unwrap());

/// Joins pieces, each behind its length.
pub fn frame<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> Vec<u8> {
    pieces
        .flat_map(|piece| [&(piece.len() as u16).to_le_bytes(), piece].concat())
        .collect()
}

pub fn pieces(mut framed: &[u8]) -> Vec<&[u8]> {
    let next = || {
        let (length, rest) = framed.split_first_chunk()?;
        let piece;
        (piece, framed) = rest.split_at(rest.len().min(u16::from_le_bytes(*length).into()));
        Some(piece)
    };
    std::iter::from_fn(next).collect()
}

/// The index and its chunks, framed.
pub fn bundle() -> Vec<u8> {
    let mut random = Rng::with_seed(1);
    let row = |at: u32| {
        let mut features = Features::default();
        features.set(Feature::Tempo, f64::from(80 + at));
        features.set(Feature::Energy, random.f64());
        let [audio, factors] = [8, 4]
            .map(|dims| Point::new(&(0..dims).map(|_| random.f32() - 0.5).collect::<Vec<_>>()));
        let id = format!("t{at}");
        let title = format!("Song {at}");
        let artist = format!("Act {}", at / 4);
        let genres = vec![format!("g{}", at % 3)];
        let track = Track {
            id,
            title,
            artists: vec![artist.clone()],
            artist,
            genres,
            features,
            ..Track::default()
        };
        Row {
            track,
            song: SongKey(at),
            released: 19_990,
            popularity_rank: at as u16,
            flags: 2 * u8::from(at % 9 == 8),
            audio,
            factors,
            factor_length: 1.0,
        }
    };
    let rows: Vec<Row> = (0..ROWS).map(row).collect();
    let shape = Shape {
        dims: 8,
        factors: 4,
        features: 3,
    };
    let mut chunks = HashMap::new();
    let ring: Vec<Vec<u32>> = (0..ROWS)
        .map(|row| vec![(row + 1) % ROWS, row * 7 % ROWS])
        .collect();
    let mut sink = |chunk, bytes| drop(chunks.insert(chunk, bytes));
    let mut writer = PartWriter::new(
        shape,
        &rows,
        &Graphs {
            audio: ring.clone(),
            factors: ring,
        },
        &mut sink,
    );
    writer.words(&rows);
    writer.genres(&[Genre {
        name: "g1".into(),
        tracks: 40,
    }]);
    let model = Some(Model {
        id: 1,
        prior: vec![5.0; 4],
        audio_share: 0.5,
        taste_weight: 0.4,
        alpha: 6.0,
    });
    let parts = vec![writer.finish()];
    let index = Index {
        shape,
        varied_genres: true,
        varied_artists: true,
        model,
        parts,
        ..Index::default()
    };
    let bodies = index.parts[0]
        .chunks
        .iter()
        .flatten()
        .map(|chunk| &chunks[chunk][..]);
    frame([&index.to_bytes()[..]].into_iter().chain(bodies))
}

pub fn request() -> Request {
    let track_id = Some("t1".into());
    let seed_artists = vec!["Act 3".into()];
    let seed_genres = vec!["g1".into()];
    Request {
        track_id,
        seed_artists,
        seed_genres,
        filters: Filters(vec![("target_tempo".into(), 100.0)]),
        ..Request::default()
    }
}

pub fn feedback() -> Feedback {
    Feedback {
        skipped: vec!["t3".into()],
        liked: vec!["t4".into()],
        ..Feedback::default()
    }
}

fn listener(view: &View) -> Result<Option<Taste>> {
    fold_in(
        view,
        &[Play {
            track_id: "t2".into(),
            count: 3.0,
        }],
    )
}

/// The session after one more batch.
pub fn play(view: &View, mut session: Session, history: Option<&History>) -> Result<Session> {
    let listener = listener(view)?;
    session.rebase(view)?;
    session.steer(view, &feedback())?;
    let context = Context {
        today: TODAY,
        taste: listener.as_ref(),
        history,
    };
    let batch = session.plan(view, &context, 15, &mut Searcher::default())?;
    session.describe(view, &batch.picks)?;
    session.accept(view, &batch.picks);
    Ok(session)
}

/// One batch in.
pub fn session() -> Session {
    static SESSION: LazyLock<Session> = LazyLock::new(|| {
        play(
            &CATALOG.whole(),
            Session::start(&CATALOG.whole(), request(), 1).unwrap(),
            None,
        )
        .unwrap()
    });
    SESSION.clone()
}

pub fn history() -> History {
    let mut history = History::default();
    (0..3).for_each(|session| {
        history.record(
            session,
            (0..60).map(|song| SongKey(song + 100 * session as u32)),
            TODAY,
        )
    });
    history
}
