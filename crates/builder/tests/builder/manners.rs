//! What a radio must not play: unlike music, disliked songs, and whatever the request rules out.

use crate::support::*;
use songradio_builder::Inputs;
use songradio_core::record::Record;
use songradio_core::*;

/// 15 June and 10 December 2024.
const JUNE: u32 = 19_889;
const DECEMBER: u32 = 20_067;

const COLUMNS: &str =
    "id,title,artist,genre,tempo,energy,speechiness,acousticness,release_date,plays,audio_url\n";

/// Dance tracks at one tempo, by `artists` artists.
fn house(count: usize, artists: usize) -> String {
    let row = |at: usize| {
        let artist = at % artists;
        let energy = 80 + at % 9;
        format!(
            "h{at},Club {at},DJ {artist},house,124,0.{energy},0.05,0.02,2015,900,House/{at}.mp3\n"
        )
    };
    (0..count).map(row).collect()
}

/// Quiet tracks of `genre`, of which every tenth is a new release.
fn quiet(count: usize, genre: &str) -> String {
    let row = |at: usize| {
        let release = if at.is_multiple_of(10) {
            "2024-10-01,3"
        } else {
            "2015,900"
        };
        let tempo = 60 + at % 40;
        format!(
            "q{at},Part {at},Voice {at},{genre},{tempo},0.1,0.5,0.95,{release},Quiet/{at}.mp3\n"
        )
    };
    (0..count).map(row).collect()
}

fn on(built: &Built, today: u32, request: Request, count: usize) -> Played {
    let context = Context {
        today,
        ..Context::default()
    };
    built.next_with(&mut built.start(request), count, &context)
}

fn count_of(played: &Played, prefix: &str) -> usize {
    let ids = played.ids();
    ids.iter().filter(|id| id.starts_with(prefix)).count()
}

#[test]
fn no_variety_rule_and_no_wildcard_brings_in_music_unlike_the_seed() {
    for (artists, others) in [(40, 20), (40, 600), (4, 80)] {
        let built = from_csv(&[COLUMNS, &house(80, artists), &quiet(others, "lullaby")].concat());
        for preset in [Preset::Default, Preset::Textbook] {
            let played = built.play(
                Request {
                    preset,
                    ..seed("h0")
                },
                60,
            );
            assert_eq!(count_of(&played, "h"), 60, "{artists} artists, {preset:?}");
            assert!(played.degraded.contains(&Degraded::GenreRun));
            assert!(played.degraded.contains(&Degraded::TempoRun));
        }
    }
}

#[test]
fn a_new_release_that_fits_is_a_wildcard() {
    let new = "n,Fresh,DJ New,house,124,0.82,0.05,0.02,2024-10-01,3,House/n.mp3\n";
    let built = from_csv(&[COLUMNS, &house(80, 40), new, &quiet(40, "lullaby")].concat());
    let played = built.play(seed("h0"), 50);
    assert_eq!(played.ids()[12], "n");
    assert_eq!(played.tracks[12].reason, "New release");
    assert_eq!(count_of(&played, "q"), 0);
}

#[test]
fn speech_plays_only_from_a_seed_of_speech_or_where_it_is_asked_for() {
    let built = from_csv(&[COLUMNS, &house(30, 10), &quiet(100, "Audiobook")].concat());
    let mut session = built.start(seed("h0"));
    for _ in 0..3 {
        let played = built.next(&mut session, 50);
        assert_eq!(count_of(&played, "h"), 29);
        assert_eq!(played.tracks.len(), 29);
        assert!(played.degraded.contains(&Degraded::Short));
    }
    assert_eq!(count_of(&built.play(seed("q1"), 20), "q"), 20);
    let asked = Request {
        only_genres: strings(&["audiobook"]),
        ..seed("h0")
    };
    assert_eq!(count_of(&built.play(asked, 20), "q"), 20);
}

#[test]
fn christmas_music_keeps_to_its_season_unless_the_seed_is_christmas_music() {
    let titles = [
        "Last Christmas",
        "Jingle Bell Rock",
        "Let It Snow!",
        "Xmas Eve",
    ];
    let row = |(at, title)| format!("x{at},{title},Elf {at},house,124,0.8,0.05,0.02,2015,900,\n");
    let christmas: String = titles.into_iter().enumerate().map(row).collect();
    let built = from_csv(&[COLUMNS, &house(40, 20), &christmas].concat());
    let heard = |today, request, count| count_of(&on(&built, today, request, count), "x");

    assert_eq!(heard(JUNE, seed("h0"), 50), 0);
    assert_eq!(heard(JUNE, Request::default(), 50), 0);
    assert_eq!(heard(DECEMBER, seed("h0"), 50), 4);
    assert_eq!(heard(JUNE, seed("x0"), 3), 3);
    let all_year = Request {
        any_season: true,
        ..seed("h0")
    };
    assert_eq!(heard(JUNE, all_year, 50), 4);
}

#[test]
fn only_and_never_hold_for_genres_and_folders_by_every_path() {
    let built = from_csv(&[COLUMNS, &house(30, 10), &quiet(30, "lullaby;folk")].concat());
    let limits: [fn(&mut Request); 4] = [
        |request| request.only_genres = strings(&["Folk"]),
        |request| request.blocked_genres = strings(&["HOUSE"]),
        |request| request.only_folders = strings(&["quiet/"]),
        |request| request.blocked_folders = strings(&["/home/me/Music/House"]),
    ];
    let starts = [
        Request {
            include_seed: true,
            ..seed("h0")
        },
        Request {
            to: Some("h5".into()),
            ..seed("h0")
        },
        Request {
            seed_genres: strings(&["house"]),
            ..Request::default()
        },
        seed("unknown"),
    ];
    for limit in limits {
        for mut request in starts.clone() {
            limit(&mut request);
            let mut session = built.start(request.clone());
            for _ in 0..2 {
                let played = built.next(&mut session, 40);
                assert_eq!(count_of(&played, "q"), 30, "{request:?}");
                assert_eq!(played.tracks.len(), 30, "{request:?}");
                session = Session::from_bytes(&session.to_bytes()).unwrap();
            }
        }
    }
}

#[test]
fn a_folder_is_refused_where_no_track_has_one() {
    let built = from_csv(&bare_tracks(10));
    let request = Request {
        blocked_folders: strings(&["Jazz"]),
        ..seed("t0")
    };
    let error = Session::start(&built.catalog.whole(), request, 1).unwrap_err();
    assert!(
        error.to_string().contains("knows no track's folder"),
        "{error}"
    );
}

const VERSIONS: &str = "\
    a,Tide,Echo Club,g0,100,0.5\n\
    a-live,Tide - Live,Echo Club,g0,100,0.5\n\
    b,Dune,Echo Club,g0,100,0.5\n";

fn with_history(built: &Built, request: Request, history: &History, today: u32) -> Played {
    let taste = request.user_id.as_ref().and_then(|id| built.listener(id));
    let context = Context {
        today,
        taste: taste.as_ref(),
        history: Some(history),
    };
    built.next_with(&mut built.start(request), 50, &context)
}

#[test]
fn a_dislike_outlasts_the_history_in_every_version_until_a_like() {
    let built = from_csv(&[HEADER, VERSIONS, &filler(20)].concat());
    for song in [
        None,
        built.catalog.whole().song_of(IdKey::new("a")).unwrap(),
    ] {
        let mut history = History::default();
        let thumb = |kind, at| Reaction::new(IdKey::new("a"), song, kind, at);
        history.reactions.add(thumb(EventKind::Dislike, NOW));
        for at in 0..600 {
            let other = IdKey::new(&format!("other{at}"));
            (history.reactions).add(Reaction::new(other, None, EventKind::Play, NOW + at));
        }
        for session in 0..9 {
            let today = TODAY + 40 * session;
            let played = with_history(&built, seed("f0"), &history, today);
            assert_eq!(count_of(&played, "a"), 0);
            history.record(session.into(), played.songs, today);
            history = History::from_bytes(&history.to_bytes()).unwrap();
        }

        history.reactions.add(thumb(EventKind::Like, NOW + 1000));
        let played = with_history(&built, seed("f0"), &history, TODAY);
        assert_eq!(count_of(&played, "a"), 1);
    }
}

fn as_listener(user: &str) -> Request {
    Request {
        user_id: Some(user.into()),
        ..seed("f0")
    }
}

fn with_listens(listens: &str) -> Built {
    let folder = Folder::new();
    folder.build(&Inputs {
        listens: vec![folder.file("listens.csv", listens)],
        ..folder.tracks([HEADER, VERSIONS, &filler(20)].concat())
    })
}

#[test]
fn the_last_thumb_in_the_listens_counts_and_skips_are_no_dislike() {
    let built = with_listens(
        "user_id,track_id,event,count,listened_at\n\
         down,a,play,30,1700000001\ndown,a,dislike,1,1700000002\n\
         only,a,dislike,1,1700000002\n\
         up,a-live,like,1,1700000003\nup,a,dislike,1,1700000002\n\
         skips,a,skip,40,1700000001\nskips,b,play,1,1700000001\n",
    );
    for (user, expected) in [("down", 0), ("only", 0), ("up", 1), ("skips", 1)] {
        let played = built.play(as_listener(user), 50);
        assert_eq!(count_of(&played, "a"), expected, "{user}");
    }
}

#[test]
fn unheard_only_plays_nothing_from_listens_sessions_or_events() {
    let built = with_listens("user_id,track_id\nann,a-live\nann,f1\nbob,f2\n");
    let song = |id| built.catalog.whole().song_of(IdKey::new(id)).unwrap();
    let mut history = History::default();
    history.record(7, song("f3"), TODAY);
    let skip = Reaction::new(IdKey::new("f4"), None, EventKind::Skip, NOW);
    history.reactions.add(skip);

    let request = Request {
        unheard: true,
        ..as_listener("ann")
    };
    let played = with_history(&built, request, &history, TODAY);
    let mut ids = played.ids();
    ids.sort_unstable();
    let mut expected: Vec<String> = (5..20).map(|at| format!("f{at}")).collect();
    expected.extend(strings(&["b", "f2"]));
    expected.sort_unstable();
    assert_eq!(ids, expected);
    assert!(played.degraded.contains(&Degraded::Short));
}
