//! What a build learns: factors for unplayed tracks, the weights, and listeners from their events.

use crate::support::*;
use fastrand::Rng;
use songradio_builder::eval::evaluate;
use songradio_builder::{Changes, HotSize, Inputs, Silent, update};
use songradio_core::bundle::Flags;
use songradio_core::record::Record;
use songradio_core::*;

const ARTISTS: usize = 120;
const TRACKS_EACH: usize = 6;
const SCENES: usize = 6;
const DIMS: usize = 16;

fn random_vector(random: &mut Rng) -> Vec<f32> {
    (0..DIMS).map(|_| random.f32() - 0.5).collect()
}

/// Artists in scenes. Each listener follows five artists of one scene, and nobody has played any
/// artist's last track. A track's sound tells its scene if `sound_tells`, and else nothing.
fn scenes(folder: &Folder, sound_tells: bool) -> Inputs {
    let mut random = Rng::with_seed(1);
    let centres: Vec<_> = (0..SCENES).map(|_| random_vector(&mut random)).collect();
    let mut tracks = String::from("id,title,artist\n");
    let mut vectors = Vec::new();
    for artist in 0..ARTISTS {
        for number in 0..TRACKS_EACH {
            tracks += &format!("{artist}-{number},Song {number},Act {artist}\n");
            let mut vector = random_vector(&mut random);
            for (value, centre) in vector.iter_mut().zip(&centres[artist % SCENES]) {
                *value += 2.0 * f32::from(sound_tells) * centre;
            }
            vectors.push(vector);
        }
    }
    let mut listens = String::from("user_id,track_id\n");
    for user in 0..400 {
        for _ in 0..5 {
            let artist = user % SCENES + SCENES * random.usize(..ARTISTS / SCENES);
            for number in (0..TRACKS_EACH - 1).filter(|_| random.bool()) {
                listens += &format!("u{user},{artist}-{number}\n");
            }
        }
    }
    Inputs {
        embeddings: Some(folder.npy("e.npy", &vectors)),
        listens: vec![folder.file("listens.csv", listens)],
        ..folder.tracks(tracks)
    }
}

fn artist_of(id: &str) -> usize {
    id.split('-').next().unwrap().parse().unwrap()
}

fn is_unplayed(id: &str) -> bool {
    id.ends_with("-5")
}

fn as_listener(user: &str, id: &str) -> Request {
    Request {
        user_id: Some(user.into()),
        ..seed(id)
    }
}

#[test]
fn an_unplayed_track_is_found_through_its_artist_where_its_sound_says_nothing() {
    let folder = Folder::new();
    let built = folder.build(&Inputs {
        hot: HotSize::Tracks(300),
        ..scenes(&folder, false)
    });
    assert!(
        built.report.contains("factors for 120 unplayed tracks"),
        "{}",
        built.report
    );

    let mut unplayed = Vec::new();
    for user in 0..60 {
        let played = built.play(as_listener(&format!("u{user}"), &format!("{user}-0")), 30);
        for track in played
            .tracks
            .iter()
            .filter(|own| is_unplayed(&own.track.id))
        {
            assert!(
                !track.reason.starts_with("Often played"),
                "{}",
                track.reason
            );
            unplayed.push(artist_of(&track.track.id) % SCENES == user % SCENES);
        }
    }
    // A sixth of the tracks are unplayed, and a sixth of those are of any one scene.
    assert!(unplayed.len() > 60 * 30 / 8, "{}", unplayed.len());
    let in_scene = unplayed.iter().filter(|&&is_in_scene| is_in_scene).count();
    assert!(
        in_scene * 100 > unplayed.len() * 95,
        "{in_scene} of {}",
        unplayed.len()
    );
}

#[test]
fn each_reason_is_true() {
    let folder = Folder::new();
    let built = folder.build(&scenes(&folder, true));
    let mut seen = Vec::new();
    for user in 0..60 {
        let name = format!("u{user}");
        let taste = built.listener(&name).unwrap();
        let id = format!("{user}-{}", user % TRACKS_EACH);
        for RadioTrack { track, reason, .. } in built.play(as_listener(&name, &id), 50).tracks {
            let kind = reason.split(' ').next().unwrap().to_owned();
            let sounds_alike = built.likeness(&id, &[&track.id]) > 0.3;
            let is_true = match kind.as_str() {
                "More" => artist_of(&track.id) == user,
                "By" => taste.tracks_by(ArtistKey::new(&track.artist)) > 0,
                "Often" => !is_unplayed(&track.id) && !is_unplayed(&id),
                "Sounds" => sounds_alike,
                _ => sounds_alike || artist_of(&track.id) % SCENES == user % SCENES,
            };
            assert!(is_true, "{id}: {} is not '{reason}'", track.id);
            seen.push(kind);
        }
    }
    for kind in ["More", "By", "Often", "Like"] {
        assert!(seen.iter().any(|own| own == kind), "{kind}");
    }
}

#[test]
fn nothing_is_said_to_sound_like_the_seed_where_no_sound_is_known() {
    let built = from_csv("id,title,artist,genre\na,Tide,A,folk\nb,Dune,B,folk\n");
    assert_eq!(built.play(seed("a"), 1).tracks[0].reason, "Like Tide");
}

#[test]
fn evaluation_reports_cold_tracks_and_what_each_signal_adds() {
    let folder = Folder::new();
    let (evaluation, _) = evaluate(&scenes(&folder, false), 400, 0, NOW, &Silent).unwrap();
    let cold = |name| {
        let mut radios = evaluation.cold.iter();
        radios.find(|radio| radio.radio == name).unwrap().all.ndcg
    };
    assert!(cold("songradio") > 0.3, "{}", cold("songradio"));
    assert!(cold("audio only") < 0.1, "{}", cold("audio only"));

    let gain = |name| {
        let mut signals = evaluation.signals.iter();
        signals.find(|gain| gain.signal == name).unwrap().ndcg
    };
    assert!(
        gain("listener's artists") > 0.01,
        "{:?}",
        evaluation.signals
    );
    assert!(gain("sound").abs() < 0.02, "{:?}", evaluation.signals);
    assert_eq!(gain("era"), 0.0);
}

#[test]
fn the_weights_follow_the_catalog() {
    // Each listener plays tracks that sound alike, and few tracks have two listeners.
    let folder = Folder::new();
    let vectors = clustered(6000, DIMS, 2);
    let mut random = Rng::with_seed(3);
    let mut listens = String::from("user_id,track_id\n");
    for user in 0..150 {
        for _ in 0..12 {
            listens += &format!("u{user},t{}\n", user % 30 + 30 * random.usize(..200));
        }
    }
    let by_sound = folder.build(&Inputs {
        embeddings: Some(folder.npy("e.npy", &vectors)),
        listens: vec![folder.file("listens.csv", listens)],
        ..folder.tracks(bare_tracks(6000))
    });
    let folder = Folder::new();
    let by_artist = folder.build(&scenes(&folder, false));

    let [by_sound, by_artist] =
        [by_sound, by_artist].map(|own| own.catalog.whole().index().weights());
    assert!(
        by_sound.audio_share > 2.0 * by_artist.audio_share,
        "{by_sound:?} {by_artist:?}"
    );
    let [some, more] = [by_sound, by_artist].map(|own| own.liking[Signal::OwnArtist]);
    assert!(more > some + 0.5, "{some} {more}");
}

#[test]
fn a_track_added_by_an_update_gets_its_artists_listeners() {
    let folder = Folder::new();
    folder.build(&scenes(&folder, false));
    let changes = Changes {
        tracks: vec![folder.file("new.csv", "id,title,artist\n7-new,Fresh,Act 7\n")],
        embeddings: Some(folder.npy("new.npy", &[random_vector(&mut Rng::with_seed(9))])),
        ..Changes::default()
    };
    update(&changes, &folder.path("bundle"), NOW, &Silent).unwrap();

    let built = Built::open(&folder.path("bundle"));
    let entry = built.catalog.whole().entry(built.row_ref("7-new"));
    assert!(entry.is(Flags::PREDICTED));
    let plays_it = |id: &str| built.play(seed(id), 100).ids().contains(&"7-new");
    let in_scene = (0..20).filter(|at| plays_it(&format!("{}-0", 1 + SCENES * at)));
    assert!(in_scene.count() >= 5);
    assert!(!(0..20).any(|at| plays_it(&format!("{}-0", SCENES * at))));
}

#[test]
fn events_teach_a_new_listener_and_move_a_trained_one_at_once() {
    let folder = Folder::new();
    let built = folder.build(&scenes(&folder, true));
    let liked = [12, 18, 24];
    let history_at = |at| {
        let mut history = History::default();
        for artist in liked {
            let track = IdKey::new(&format!("{artist}-0"));
            (history.reactions).add(Reaction::new(track, None, EventKind::Like, at));
        }
        History::from_bytes(&history.to_bytes()).unwrap()
    };
    let play = |user: &str, history: &History| {
        let taste = built.listener(user);
        let context = Context {
            today: TODAY,
            taste: taste.as_ref(),
            history: Some(history),
        };
        built.next_with(&mut built.start(as_listener(user, "0-0")), 20, &context)
    };
    let theirs = |played: &Played| {
        let ids = played.ids();
        ids.iter()
            .filter(|id| liked.contains(&artist_of(id)))
            .count()
    };

    for user in ["new", "u6"] {
        let before = play(user, &History::default());
        let after = play(user, &history_at(NOW + 1));
        assert!(
            theirs(&after) >= theirs(&before) + 3,
            "{user}: {:?}",
            after.ids()
        );
        assert!(!after.degraded.contains(&Degraded::NoFactors));
    }
    // The build has seen what came before it, so that does not count twice.
    let earlier = play("u6", &history_at(NOW - 1));
    assert_eq!(theirs(&earlier), theirs(&play("u6", &History::default())));
}

#[test]
fn a_radio_plays_on_from_the_sound_of_a_seed_that_was_taken_down() {
    let folder = Folder::new();
    let inputs = scenes(&folder, true);
    let before = folder.build(&inputs);
    let mut running = before.start(seed("3-0"));
    before.next(&mut running, 10);
    let changes = Changes {
        removed: strings(&["3-0"]),
        ..Changes::default()
    };
    update(&changes, &folder.path("bundle"), NOW, &Silent).unwrap();
    let updated = Built::open(&folder.path("bundle"));

    // A new build without the seed, whose space is another.
    let other = Folder::new();
    let tracks = std::fs::read_to_string(&inputs.tracks[0]).unwrap();
    let rebuilt = other.build(&Inputs {
        tracks: vec![other.file("tracks.csv", tracks.replace("\n3-0,", "\n3-9,"))],
        ..inputs
    });

    let started = updated.start(Request {
        include_seed: true,
        ..seed("3-0")
    });
    for (built, session) in [
        (&updated, &running),
        (&updated, &started),
        (&rebuilt, &running),
    ] {
        let mut session = session.clone();
        for _ in 0..2 {
            session = Session::from_bytes(&session.to_bytes()).unwrap();
            session.rebase(&built.catalog.whole()).unwrap();
            let played = built.next(&mut session, 15);
            assert!(
                played.ids().iter().all(|id| artist_of(id) % SCENES == 3),
                "{:?}",
                played.ids()
            );
            assert!(!played.ids().contains(&"3-0"));
            assert!(played.degraded.contains(&Degraded::UnknownSeed));
        }
    }
}
