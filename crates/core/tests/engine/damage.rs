//! Damage with its checksums made valid, so that it reaches the structure. None of it may panic.

use fastrand::Rng;
use songradio_core::bundle::{Chunk, Genre, Graphs, Index, Kind, PartWriter, Row, Shape};
use songradio_core::record::Record;
use songradio_core::search::Point;
use songradio_core::*;
use std::collections::HashMap;

const ROWS: u32 = 120;

fn parts() -> (Index, HashMap<Chunk, Vec<u8>>) {
    let mut random = Rng::with_seed(1);
    let row = |at: u32| {
        let mut features = Features::default();
        features.set(Feature::Tempo, f64::from(80 + at));
        features.set(Feature::Energy, random.f64());
        let [audio, factors] =
            [8, 4].map(|dims| Point::new(&(0..dims).map(|_| random.f32() - 0.5).collect::<Vec<_>>()));
        let (id, title, artist, genres) =
            (format!("t{at}"), format!("Song {at}"), format!("Act {}", at / 4), vec![format!("g{}", at % 3)]);
        let track = Track { id, title, artists: vec![artist.clone()], artist, genres, features, ..Track::default() };
        Row {
            track,
            song: SongKey(at),
            released: 19_990,
            heat: at as u16,
            flags: 2 * u8::from(at % 9 == 8),
            audio,
            factors,
            factor_length: 1.0,
        }
    };
    let rows: Vec<Row> = (0..ROWS).map(row).collect();
    let (shape, mut chunks) = (Shape { dims: 8, factors: 4, features: 3 }, HashMap::new());
    let ring: Vec<Vec<u32>> = (0..ROWS).map(|row| vec![(row + 1) % ROWS, row * 7 % ROWS]).collect();
    let mut sink = |chunk, bytes| drop(chunks.insert(chunk, bytes));
    let mut writer = PartWriter::new(shape, &rows, &Graphs { audio: ring.clone(), taste: ring }, &mut sink);
    writer.words(&rows);
    writer.genres(&[Genre { name: "g1".into(), tracks: 40 }]);
    let model = Some(Model { id: 1, prior: vec![5.0; 4], audio_share: 0.5, taste_weight: 0.4, alpha: 6.0 });
    (
        Index {
            shape,
            varied_genres: true,
            varied_artists: true,
            model,
            parts: vec![writer.finish()],
            ..Index::default()
        },
        chunks,
    )
}

fn open(index: &[u8], chunks: &HashMap<Chunk, Vec<u8>>) -> Result<Catalog> {
    let Chunk { hash, bytes: index_bytes } = Chunk::of(index);
    let (format, index_hash) = (Manifest::FORMAT.into(), format!("{hash:x}"));
    let manifest = Manifest {
        format,
        version: 1,
        tracks: ROWS,
        hot_tracks: ROWS,
        index: index_hash,
        index_bytes,
        ..Manifest::default()
    };
    let mut catalog = Catalog::open(manifest, index)?;
    for id in catalog.chunk_ids() {
        catalog.supply(id, chunks.get(&catalog.chunk(id)?).cloned().unwrap_or_default().into())?;
    }
    Ok(catalog)
}

fn request() -> Request {
    let (track_id, seed_artists, seed_genres) = (Some("t1".into()), vec!["Act 3".into()], vec!["g1".into()]);
    Request {
        track_id,
        seed_artists,
        seed_genres,
        filters: Filters(vec![("target_tempo".into(), 100.0)]),
        ..Request::default()
    }
}

fn play(view: &View, mut session: Session) -> Result<Session> {
    let listener = fold_in(view, &[Play { track_id: "t2".into(), count: 3.0 }])?;
    session.rebase(view)?;
    session.steer(view, &Feedback { skipped: vec!["t3".into()], ..Feedback::default() })?;
    let batch = session.plan(
        view,
        &Context { today: 20_000, listener: listener.as_ref(), history: None },
        15,
        &mut Searcher::default(),
    )?;
    session.describe(view, &batch.picks)?;
    session.accept(view, &batch.picks);
    Ok(session)
}

fn exercise(catalog: &Catalog) -> Result<Session> {
    let view = catalog.whole();
    view.find("snog 1", 5)?;
    play(&view, Session::start(&view, request(), 1)?)
}

fn damage(bytes: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.usize(1..=1 + bytes.len() / 40) {
        let at = random.usize(..bytes.len());
        bytes[at] = [0, 1, 0x7f, 0x80, 0xff, random.u8(..)][random.usize(..6)];
    }
    bytes.truncate(if random.u8(..8) == 0 { random.usize(..bytes.len()) } else { usize::MAX });
    bytes
}

/// Some damage must be refused and some must get through, or the test would prove nothing.
fn survives(tries: usize, mut attempt: impl FnMut(&mut Rng) -> bool) {
    let mut random = Rng::with_seed(7);
    let accepted = (0..tries).filter(|_| attempt(&mut random)).count();
    assert!((1..tries).contains(&accepted), "{accepted} of {tries} were accepted");
}

#[test]
fn a_damaged_chunk_of_any_kind_never_panics() {
    let (index, chunks) = parts();
    assert!(exercise(&open(&index.to_bytes(), &chunks).unwrap()).is_ok());
    survives(1500, |random| {
        let (mut index, mut chunks) = (index.clone(), chunks.clone());
        let chunk = &mut index.parts[0].chunks[random.usize(..Kind::ALL.len())][0];
        let bytes = damage(&chunks[chunk], random);
        *chunk = Chunk::of(&bytes);
        chunks.insert(*chunk, bytes);
        open(&index.to_bytes(), &chunks).and_then(|catalog| exercise(&catalog)).is_ok()
    });
}

#[test]
fn a_damaged_index_never_panics() {
    let (index, chunks) = parts();
    survives(3000, |random| {
        open(&damage(&index.to_bytes(), random), &chunks).and_then(|catalog| exercise(&catalog)).is_ok()
    });
}

#[test]
fn a_damaged_cursor_never_panics() {
    let (index, chunks) = parts();
    let catalog = open(&index.to_bytes(), &chunks).unwrap();
    let cursor = exercise(&catalog).unwrap().to_bytes();
    survives(3000, |random| {
        Session::from_bytes(&damage(&cursor, random)).and_then(|session| play(&catalog.whole(), session)).is_ok()
    });
}

#[test]
fn a_damaged_history_never_panics() {
    let mut history = History::default();
    (0..3)
        .for_each(|session| history.record(session, (0..60).map(|song| SongKey(song + 100 * session as u32)), 20_000));
    survives(3000, |random| {
        History::from_bytes(&damage(&history.to_bytes(), random))
            .map(|mut history| history.record(2, (0..200).map(SongKey), 20_000))
            .is_ok()
    });
}

#[test]
fn every_change_to_an_origins_reply_is_refused() {
    let (index, chunks) = parts();
    let catalog = open(&index.to_bytes(), &chunks).unwrap();
    let view = catalog.whole();
    let reply = Guest::encode(&view, &[Spot::new(0, 5), Spot::new(0, 2)], false).unwrap();
    let tracks = Guest::decode(&view, &reply).unwrap().tracks().unwrap();
    assert_eq!([&tracks[0].id, &tracks[1].id], ["t5", "t2"]);
    for at in 0..reply.len() {
        let mut altered = reply.clone();
        altered[at] ^= 0x41;
        assert!(Guest::decode(&view, &altered).is_err() && Guest::decode(&view, &reply[..at]).is_err(), "byte {at}");
    }
}
