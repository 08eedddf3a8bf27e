//! The ordering rules, the hard limits, history and the fallbacks.

use crate::support::*;
use fastrand::Rng;
use songradio_builder::Inputs;
use songradio_core::record::Record;
use songradio_core::*;

fn random_request(random: &mut Rng) -> Request {
    let bounds = [
        ("min_tempo", 120.0),
        ("max_tempo", 121.0),
        ("max_energy", 0.5),
        ("min_valence", 0.613),
        ("min_year", 2000.0),
        ("target_danceability", 0.9),
    ];
    Request {
        user_id: random.bool().then(|| format!("u{}", random.u32(..1500))),
        mood: random
            .choice([
                None,
                None,
                Some(Mood::Calm),
                Some(Mood::Energetic),
                Some(Mood::Happy),
            ])
            .unwrap(),
        filters: Filters(
            bounds
                .iter()
                .filter(|_| random.u8(..5) == 0)
                .map(|&(name, value)| (name.into(), value))
                .collect(),
        ),
        no_explicit: random.bool(),
        blocked_artists: (0..3)
            .map(|_| DEMO.track(&format!("t{}", random.u32(..500))).artist)
            .collect(),
        adventure: Some(random.f32()),
        diversity: Some(random.f32()),
        random_seed: random.u32(..3),
        ..seed(&format!("t{}", random.u32(..9000)))
    }
}

/// The rules that a list breaks, judged from what a listener sees.
fn broken(tracks: &[&Track]) -> Vec<Degraded> {
    let value = |track: &Track, feature| track.features.get(feature).unwrap();
    let gap = |pair: &[&Track], feature| (value(pair[0], feature) - value(pair[1], feature)).abs();
    let by = |tracks: &[&Track], artist: &String| {
        tracks
            .iter()
            .filter(|track| track.artist == *artist)
            .count()
    };
    let checks = [
        (
            Degraded::TempoRun,
            tracks
                .windows(4)
                .any(|four| four.windows(2).all(|pair| gap(pair, Feature::Tempo) <= 5.0)),
        ),
        (
            Degraded::GenreRun,
            tracks
                .windows(6)
                .any(|six| distinct(six.iter().map(|track| &track.genres[0])) == 1),
        ),
        (
            Degraded::EnergyLeap,
            tracks
                .windows(2)
                .any(|pair| gap(pair, Feature::Energy) > 0.3001),
        ),
        (
            Degraded::ArtistSpacing,
            tracks
                .windows(4)
                .any(|four| distinct(four.iter().map(|track| &track.artist)) < 4),
        ),
        (
            Degraded::ArtistCap,
            (0..tracks.len())
                .any(|at| by(&tracks[at..tracks.len().min(at + 50)], &tracks[at].artist) > 4),
        ),
    ];
    checks
        .into_iter()
        .filter(|check| check.1)
        .map(|check| check.0)
        .collect()
}

#[test]
fn hard_limits_never_bend_and_every_bent_rule_is_named_across_batches() {
    let mut random = Rng::with_seed(1);
    let mut clean = 0;
    for _ in 0..150 {
        let request = random_request(&mut random);
        let mut session = DEMO.start(request.clone());
        let batches: Vec<Played> = (0..4)
            .map(|_| DEMO.next(&mut session, random.usize(1..70)))
            .collect();
        let tracks: Vec<&Track> = batches
            .iter()
            .flat_map(|batch| &batch.tracks)
            .map(|played| &played.track)
            .collect();
        let named: Vec<Degraded> = batches
            .iter()
            .flat_map(|batch| batch.degraded.clone())
            .collect();
        for track in &tracks {
            assert!(Some(&track.id) != request.track_id.as_ref());
            assert!(!request.blocked_artists.contains(&track.artist));
            assert!(!(request.no_explicit && track.explicit == Some(true)));
            for (name, bound) in &request.filters.0 {
                let (kind, feature) = name.split_once('_').unwrap();
                let value = track
                    .features
                    .get(Feature::named(feature).unwrap())
                    .unwrap();
                assert!(
                    kind == "target"
                        || if kind == "min" {
                            value >= *bound
                        } else {
                            value <= *bound
                        },
                    "{name} with {value}"
                );
            }
        }
        assert!(
            batches
                .iter()
                .all(|batch| distinct(&batch.songs) == batch.songs.len())
        );
        assert!(
            named.contains(&Degraded::History)
                || distinct(batches.iter().flat_map(|batch| &batch.songs)) == tracks.len()
        );
        assert!(
            broken(&tracks).iter().all(|rule| named.contains(rule)),
            "{:?} but only {named:?} for {request:?}",
            broken(&tracks)
        );
        // A rule of sequence gives way where only unlike music could keep it.
        let of_sequence = [Degraded::TempoRun, Degraded::GenreRun, Degraded::EnergyLeap];
        clean += usize::from(named.iter().all(|rule| of_sequence.contains(rule)));
    }
    assert!(
        clean > 90,
        "only {clean} of 150 sessions relaxed no other rule"
    );
}

#[test]
fn a_narrow_filter_finds_every_song_that_passes_it_with_bounds_included() {
    let filters = Filters(vec![
        ("min_tempo".into(), 150.0),
        ("max_tempo".into(), 151.0),
    ]);
    let passing = (0..9000).map(|at| format!("t{at}")).filter(|id| {
        (150.0..=151.0).contains(&DEMO.track(id).features.get(Feature::Tempo).unwrap())
    });
    let songs = distinct(passing.map(|id| DEMO.catalog.whole().entry(DEMO.row_ref(&id)).song()));
    assert!(songs > 10);
    assert_eq!(
        DEMO.play(
            Request {
                filters,
                ..seed("t0")
            },
            500
        )
        .tracks
        .len(),
        songs
    );
}

#[test]
fn six_sessions_share_no_song_and_the_seventh_brings_back_only_the_oldest() {
    let mut history = History::default();
    let mut sessions = Vec::new();
    for id in 0..7 {
        let mut session = Session::start(&DEMO.catalog.whole(), seed("t24"), id).unwrap();
        sessions.push(DEMO.next_with(
            &mut session,
            50,
            &Context {
                today: TODAY,
                taste: None,
                history: Some(&history),
            },
        ));
        history.record(id, sessions[id as usize].songs.clone(), TODAY);
        history = History::from_bytes(&history.to_bytes()).unwrap();
    }
    assert_eq!(
        distinct(sessions[..6].iter().flat_map(|session| &session.songs)),
        300
    );
    assert!(sessions[6].shared_with(&sessions[0]) > 25);
    assert!(
        sessions[1..6]
            .iter()
            .all(|earlier| sessions[6].shared_with(earlier) == 0)
    );
}

#[test]
fn a_catalog_of_twenty_never_stalls_and_repeats_the_oldest_first() {
    let built = from_csv(&format!("{HEADER}{}", filler(20)));
    let mut session = built.start(seed("f0"));
    let batches: Vec<Played> = (0..30).map(|_| built.next(&mut session, 7)).collect();
    let songs: Vec<&SongKey> = batches.iter().flat_map(|batch| &batch.songs).collect();
    assert_eq!(songs.len(), 210);
    assert!(songs.windows(19).all(|lap| distinct(lap) == 19));
    assert!(!batches[1].degraded.contains(&Degraded::History));
    assert!(batches[2].degraded.contains(&Degraded::History));
}

#[test]
fn an_exhausted_history_gives_way_oldest_session_first() {
    let built = from_csv(&format!("{HEADER}{}", filler(31)));
    let mut history = History::default();
    let all = built.play(seed("f0"), 30);
    all.songs
        .chunks(10)
        .zip(5..)
        .for_each(|(songs, session)| history.record(session, songs.to_vec(), TODAY));
    let played = built.next_with(
        &mut built.start(seed("f0")),
        10,
        &Context {
            today: TODAY,
            taste: None,
            history: Some(&history),
        },
    );
    assert!(
        played
            .songs
            .iter()
            .all(|song| all.songs[..10].contains(song))
    );
    assert!(played.degraded.contains(&Degraded::History));
}

#[test]
fn mmr_makes_a_list_more_varied() {
    let overlap = |diversity| {
        let played = DEMO.play(
            Request {
                diversity: Some(diversity),
                ..seed("t60")
            },
            30,
        );
        let ids = played.ids();
        mean(
            &(1..30)
                .map(|at| {
                    ids[..at]
                        .iter()
                        .map(|other| DEMO.likeness(ids[at], &[other]))
                        .fold(0.0, f64::max)
                })
                .collect::<Vec<_>>(),
        )
    };
    assert!(overlap(0.0) > overlap(0.3));
    assert!(overlap(0.3) > overlap(0.9));
}

#[test]
fn of_tracks_that_sound_the_same_the_closer_in_mood_and_the_newer_score_higher() {
    let folder = Folder::new();
    let tracks = "id,title,artist,valence,tempo,release_date,plays,embedding\n\
         s,S,S,0.9,120,2024-01-01,500,1 0\n\
         near,N,N,0.9,120,2024-01-01,500,1 0\n\
                  sad,D,D,0.1,120,2024-01-01,500,1 0\n\
         slow,W,W,0.9,70,2024-01-01,500,1 0\n\
         new,E,E,0.9,120,2024-09-19,500,1 0\n";
    let played = folder.build(&folder.tracks(tracks)).play(seed("s"), 4);
    let score = |id| {
        played
            .tracks
            .iter()
            .find(|played| played.track.id == id)
            .unwrap()
            .score
    };
    for (id, bonus) in [
        ("sad", -0.05 * 0.8),
        ("slow", -0.05 * 50.0 / 200.0),
        ("new", 0.05 * 15.0 / 30.0),
    ] {
        assert!(
            (score(id) - score("near") - bonus).abs() < 0.0003,
            "{id}: {}",
            score(id) - score("near")
        );
    }
}

#[test]
fn a_seed_without_an_embedding_gets_its_genres_most_played() {
    let folder = Folder::new();
    let mut vectors = clustered(400, 8, 1);
    vectors[1] = vec![0.0; 8];
    let rows: String = (0..400)
        .map(|at| format!("t{at},Song {at},Act {at},g{},{at}\n", at % 4))
        .collect();
    let built = folder.build(&Inputs {
        embeddings: Some(folder.npy("e.npy", &vectors)),
        ..folder.tracks(format!("id,title,artist,genre,plays\n{rows}"))
    });
    let played = built.play(seed("t1"), 50);
    let own: Vec<_> = played
        .tracks
        .iter()
        .filter(|played| played.reason == "Popular in g1")
        .collect();
    assert_eq!(played.tracks.len(), 50);
    assert!(own.len() >= 40);
    assert_eq!(played.degraded, [Degraded::NoEmbedding]);
    assert!(own.iter().all(|played| played.track.genres == ["g1"]));
    assert!(
        mean(
            &own.iter()
                .map(|played| played.track.plays.unwrap() as f64)
                .collect::<Vec<_>>()
        ) > 270.0
    );
}

#[test]
fn an_unknown_seed_gets_the_listeners_genre_or_else_the_most_played() {
    let anyone = DEMO.play(seed("unknown"), 50);
    assert_eq!(anyone.tracks.len(), 50);
    assert_eq!(anyone.degraded, [Degraded::UnknownSeed]);
    assert!(distinct(anyone.tracks.iter().map(|played| &played.track.genres[0])) > 5);
    let genre = DEMO.listener("u3").unwrap().genre.unwrap();
    let own = DEMO.play(
        Request {
            user_id: Some("u3".into()),
            ..seed("unknown")
        },
        50,
    );
    assert!(
        own.tracks
            .iter()
            .filter(|played| played
                .track
                .genres
                .iter()
                .any(|own| GenreKey::new(own) == genre))
            .count()
            >= 40
    );
}

#[test]
fn the_same_request_gives_the_same_list_and_a_random_seed_another() {
    let play = |random_seed| {
        DEMO.play(
            Request {
                random_seed,
                ..seed("t24")
            },
            50,
        )
        .songs
    };
    assert_eq!(play(0), play(0));
    assert_eq!(play(1), play(1));
    assert!(play(0) != play(1));
    assert!(play(1) != play(2));
}

#[test]
fn a_bad_request_is_refused_by_its_cause() {
    let filter = |name: &str, value| Request {
        filters: Filters(vec![(name.into(), value), ("max_tempo".into(), 100.0)]),
        ..seed("t0")
    };
    let cases = [
        (filter("min_tmpo", 1.0), "no filter 'min_tmpo'"),
        (filter("min_energy", 70.0), "min_energy must be from 0 to 1"),
        (filter("min_energy", f64::NAN), "min_energy must be"),
        (filter("min_tempo", 120.0), "above max_tempo"),
        (filter("min_liveness", 0.5), "has no liveness"),
        (
            Request {
                seed_genres: strings(&["a"; 5]),
                ..seed("t0")
            },
            "at most 5 seeds",
        ),
        (
            Request {
                diversity: Some(2.0),
                ..seed("t0")
            },
            "diversity must be",
        ),
        (
            Request {
                count: Some(0),
                ..seed("t0")
            },
            "count must be",
        ),
    ];
    for (request, cause) in cases {
        let error = Session::start(&DEMO.catalog.whole(), request, 1)
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
}
