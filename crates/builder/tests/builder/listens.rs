//! Listens as people have them.

use crate::support::*;
use songradio_builder::Inputs;

const TRACKS: &str = "id,title,artist,duration_ms\naaa,Tide - 2011 Remaster,Écho \
     Club,200000\nbbb,Kites,Salt; Paper Moon,200000\nccc,Ember,Salt,200000\n";

fn build(name: &str, listens: &str) -> (Folder, Built) {
    let folder = Folder::new();
    let built = folder.build(&Inputs {
        listens: vec![folder.file(name, listens)],
        ..folder.tracks(TRACKS)
    });
    (folder, built)
}

#[test]
fn a_basic_spotify_history_joins_by_artist_and_title() {
    let row = |artist, title| {
        let names = format!(r#""artistName": "{artist}", "trackName": "{title}""#);
        format!(r#"{{"endTime": "2025-03-01 00:37", {names}, "msPlayed": 200000}}"#)
    };
    let (_, built) = build(
        "h.json",
        &format!(
            "[\n{},\n{},\n{}]",
            row("echo club", "Tide"),
            row("Paper Moon", "KITES"),
            row("Salt", "Unknown")
        ),
    );
    assert!(
        built
            .report
            .contains("2 of 3 rows matched (0 by id, 2 by artist and title)"),
        "{}",
        built.report
    );
    assert!(built.report.contains("h.json, line 4"), "{}", built.report);
    assert_eq!(built.listener("me").unwrap().listens, 2);
}

#[test]
fn an_extended_history_joins_by_id_passes_over_podcasts_and_keeps_nothing_personal() {
    let history = r#"[
        {"ts": "2025-03-01T00:00:00Z", "username": "secret-name", "ip_addr": "192.0.2.77",
         "ms_played": 200000, "skipped": false, "master_metadata_track_name": "Renamed",
         "master_metadata_album_artist_name": "X", "spotify_track_uri": "spotify:track:ccc",
         "episode_name": null},
        {"ts": "2025-03-01T01:00:00Z", "ip_addr": "192.0.2.77", "ms_played": 900000,
         "master_metadata_track_name": null, "episode_name": "Episode 1"}]"#;
    let (folder, built) = build("h.json", history);
    assert!(built.report.contains("(1 by id, 0 by"), "{}", built.report);
    assert!(
        built.report.contains("1 row of podcasts passed over"),
        "{}",
        built.report
    );
    for file in ["bundle", "bundle/chunks", "bundle/private"]
        .iter()
        .flat_map(|name| std::fs::read_dir(folder.path(name)).unwrap())
    {
        let text =
            String::from_utf8_lossy(&std::fs::read(file.unwrap().path()).unwrap_or_default())
                .into_owned();
        assert!(!text.contains("192.0.2.77"));
        assert!(!text.contains("secret-name"));
    }
}

#[test]
fn lastfm_scrobbles_are_read_and_can_be_given_to_a_named_listener() {
    let folder = Folder::new();
    let file = folder.file(
        "s.csv",
        "uts,utc_time,artist,artist_mbid,album,album_mbid,track,track_mbid\n\
         \"1740787200\",\"01 Mar 2025, 00:00\",\"Salt\",\"\",\"A\",\"\",\"Ember\",\"\"\n",
    );
    let built = folder.build(&Inputs {
        listens: vec![format!("ann={}", file.display()).into()],
        ..folder.tracks(TRACKS)
    });
    assert!(built.listener("ann").is_some());
    assert!(built.listener("me").is_none());
}

#[test]
fn completion_skips_saves_and_thumbs_are_weighed() {
    let rows = [
        ("whole,aaa,10,200000,,,", 11),
        ("half,aaa,10,100000,,,", 6),
        ("brief,aaa,10,4000,,,", 1),
        ("skips,aaa,10,,yes,,", 1),
        ("saves,aaa,1,,,TRUE,", 5),
        ("up,aaa,1,,,,up", 7),
        ("down,aaa,1,,,,-1", 1),
    ];
    let user = |row: &'static str| row.split(',').next().unwrap();
    let csv: String = rows
        .iter()
        .map(|(row, _)| format!("{row}\n{},bbb,1,,,,\n", user(row)))
        .collect();
    let (_, built) = build(
        "l.csv",
        &format!("user_id,track_id,count,ms_played,skipped,saved,thumb\n{csv}"),
    );
    assert_eq!(
        rows.map(|(row, _)| built.listener(user(row)).unwrap().listens),
        rows.map(|row| row.1)
    );
    let rating = |user| {
        built
            .catalog
            .whole()
            .factors(built.row_ref("aaa"))
            .iter()
            .zip(built.listener(user).unwrap().factors)
            .map(|(a, b)| a * b)
            .sum::<f32>()
    };
    assert!(rating("down") < 0.5 * rating("up"));
    assert!(rating("skips") < 0.5 * rating("whole"));
}

#[test]
fn playlists_in_the_track_file_are_listeners_unless_declined() {
    let folder = Folder::new();
    let inputs = folder
        .tracks("track_id,track_name,track_artist,playlist_id\na,A,X,p1\nb,B,Y,p1\na,A,X,p2\n");
    assert_eq!(folder.build(&inputs).listener("p1").unwrap().listens, 2);
    let listens = vec![folder.file("l.csv", "user_id,track_id\nann,b\n")];
    let both = folder.build(&Inputs {
        listens,
        ..inputs.clone()
    });
    assert!(both.listener("p1").is_some());
    assert!(both.listener("ann").is_some());
    assert!(
        folder
            .build(&Inputs {
                no_playlists: true,
                ..inputs
            })
            .catalog
            .hot()
            .model()
            .is_none()
    );
}

#[test]
fn listens_with_no_listener_or_an_unreadable_count_are_named() {
    let folder = Folder::new();
    let error = folder
        .try_build(&Inputs {
            listens: vec![folder.file("l.csv", "who,track_id\nu,aaa\n")],
            ..folder.tracks(TRACKS)
        })
        .err()
        .unwrap();
    assert!(
        error.contains("l.csv: there is no user_id column among: who, track_id"),
        "{error}"
    );
    let report = build("l.csv", "user_id,track_id,count\nu,aaa,2\nu,bbb,lots\n")
        .1
        .report;
    assert!(
        report.contains("their count cannot be read (1)"),
        "{report}"
    );
    assert!(report.contains("l.csv, line 3"), "{report}");
}
