use crate::support::*;
use songradio_core::*;

const SEEDS: [&str; 8] = ["t24", "t36", "t60", "t85", "t97", "t121", "t133", "t4000"];

/// For each seed: how like one of its tracks the next ten are, without `feedback` on that track and
/// with it.
fn effect(feedback: impl Fn(Vec<String>) -> Feedback) -> Vec<(f64, f64)> {
    let of_seed = |id| {
        let mut plain = DEMO.start(seed(id));
        let judged = DEMO.next(&mut plain, 5).tracks[4].track.id.clone();
        let mut steered = plain.clone();
        steered
            .steer(&DEMO.catalog.whole(), &feedback(vec![judged.clone()]))
            .unwrap();
        [plain, steered]
            .map(|mut session| DEMO.likeness(&judged, &DEMO.next(&mut session, 10).ids()))
            .into()
    };
    SEEDS.map(of_seed).to_vec()
}

#[test]
fn the_tracks_after_a_skip_are_less_like_the_skipped_one() {
    let effects = effect(|skipped| Feedback {
        skipped,
        ..Feedback::default()
    });
    assert!(
        effects.iter().all(|(plain, steered)| steered < plain),
        "{effects:?}"
    );
}

#[test]
fn a_thumb_up_draws_the_radio_in_and_a_thumb_down_pushes_harder_than_a_skip() {
    let after = |effects: Vec<(f64, f64)>| {
        mean(
            &effects
                .iter()
                .map(|(plain, steered)| steered - plain)
                .collect::<Vec<_>>(),
        )
    };
    let skip = after(effect(|skipped| Feedback {
        skipped,
        ..Feedback::default()
    }));
    assert!(
        after(effect(|liked| Feedback {
            liked,
            ..Feedback::default()
        })) > 0.005
    );
    assert!(
        after(effect(|disliked| Feedback {
            disliked,
            ..Feedback::default()
        })) < skip
    );
}

#[test]
fn an_artist_blocked_midway_is_gone_from_the_next_track_on() {
    let mut session = DEMO.start(seed("t24"));
    let artist = DEMO.next(&mut session, 1).tracks[0].track.artist.clone();
    let plays_them = |mut session| {
        DEMO.next(&mut session, 300)
            .tracks
            .iter()
            .any(|played| played.track.artist == artist)
    };
    assert!(plays_them(session.clone()));
    session
        .steer(
            &DEMO.catalog.whole(),
            &Feedback {
                blocked_artists: vec![artist.clone()],
                ..Feedback::default()
            },
        )
        .unwrap();
    assert!(!plays_them(session));
}

#[test]
fn each_mood_moves_its_feature_and_fills_the_list_even_from_the_opposite_seed() {
    let ambient = "t0";
    let reggae = "t60";
    let metal = "t156";
    let cases = [
        (Mood::Energetic, ambient, Feature::Energy, 0.7..1.0),
        (Mood::Calm, metal, Feature::Energy, 0.0..0.4),
        (Mood::Calm, metal, Feature::Tempo, 0.0..110.0),
        (Mood::Happy, metal, Feature::Valence, 0.6..1.0),
        (Mood::Sad, reggae, Feature::Valence, 0.0..0.35),
    ];
    for (mood, id, feature, range) in cases {
        let values = DEMO
            .play(
                Request {
                    mood: Some(mood),
                    ..seed(id)
                },
                50,
            )
            .values(feature);
        assert_eq!(values.len(), 50, "{mood:?}: {values:?}");
        assert!(
            values.iter().all(|value| range.contains(value)),
            "{mood:?}: {values:?}"
        );
        assert!(!range.contains(&mean(&DEMO.play(seed(id), 50).values(feature))));
    }
}

#[test]
fn a_mood_that_too_few_tracks_fit_bends_and_says_so() {
    let played = from_csv(&format!("{HEADER}{}", filler(60))).play(
        Request {
            mood: Some(Mood::Energetic),
            ..seed("f0")
        },
        50,
    );
    assert_eq!(played.tracks.len(), 50);
    assert!(played.degraded.contains(&Degraded::Mood));
}

#[test]
fn wildcards_come_after_every_twelve_tracks_across_batches_and_after_every_eight_in_a_mood() {
    for (mood, period) in [(None, 13), (Some(Mood::Energetic), 9)] {
        let mut session = DEMO.start(Request {
            mood,
            no_explicit: true,
            ..seed("t97")
        });
        let tracks: Vec<RadioTrack> = (0..10)
            .flat_map(|_| DEMO.next(&mut session, 10).tracks)
            .collect();
        let is_new = |track: &Track| track.plays < Some(100);
        let places: Vec<usize> = (1..=100)
            .filter(|place| is_new(&tracks[place - 1].track))
            .collect();
        // A wildcard is late once the new releases that fit have been played.
        assert_eq!(places[..5], [1, 2, 3, 4, 5].map(|nth| nth * period));
        assert!(places.windows(2).all(|pair| pair[1] - pair[0] >= period));
        for played in tracks.iter() {
            assert_eq!(is_new(&played.track), played.reason == "New release");
            assert_eq!(played.track.explicit, Some(false));
        }
    }
}

#[test]
fn a_release_over_thirty_days_old_is_no_wildcard() {
    let played = DEMO.next_with(
        &mut DEMO.start(seed("t97")),
        50,
        &Context {
            today: TODAY + 31,
            ..Context::default()
        },
    );
    assert_eq!(played.tracks.len(), 50);
    assert!(
        played
            .tracks
            .iter()
            .all(|played| played.reason != "New release")
    );
}

#[test]
fn a_target_pulls_its_feature_towards_it() {
    for (feature, target) in [
        (Feature::Tempo, 150.0),
        (Feature::Energy, 0.8),
        (Feature::Year, 1970.0),
        (Feature::DurationMs, 160_000.0),
    ] {
        let miss = |filters| {
            mean(
                &DEMO
                    .play(
                        Request {
                            filters: Filters(filters),
                            ..seed("t48")
                        },
                        50,
                    )
                    .values(feature)
                    .iter()
                    .map(|value| (value - target).abs())
                    .collect::<Vec<_>>(),
            )
        };
        assert!(
            miss(vec![(format!("target_{}", feature.name()), target)]) < 0.6 * miss(Vec::new()),
            "{feature:?}"
        );
    }
}

#[test]
fn five_seeds_of_all_kinds_each_get_their_turn() {
    let request = Request {
        seed_tracks: strings(&["t36", "t48"]),
        seed_artists: vec![DEMO.track("t72").artist.to_uppercase()],
        seed_genres: strings(&["Synth-Pop"]),
        ..seed("t60")
    };
    let played = DEMO.play(request, 50);
    assert_eq!(played.degraded, []);
    for genre in ["reggae", "jazz", "soul", "hip hop", "synth pop"] {
        assert!(
            played
                .tracks
                .iter()
                .filter(|played| played.track.genres.iter().any(|own| own == genre))
                .count()
                >= 6,
            "{genre}"
        );
    }
}

#[test]
fn the_dial_runs_from_well_known_tracks_to_little_played_ones() {
    let fame = |adventure| {
        let lists = SEEDS.map(|id| {
            DEMO.play(
                Request {
                    adventure: Some(adventure),
                    ..seed(id)
                },
                50,
            )
        });
        mean(
            &lists
                .iter()
                .flat_map(|list| &list.tracks)
                .map(|played| (1.0 + played.track.plays.unwrap() as f64).ln())
                .collect::<Vec<_>>(),
        )
    };
    assert!(fame(0.0) > fame(0.5) + 0.2);
    assert!(fame(0.5) > fame(1.0) + 0.2);
}

#[test]
fn a_path_moves_steadily_arrives_on_time_and_stays() {
    let mut session = DEMO.start(Request {
        to: Some("t144".into()),
        steps: Some(20),
        ..seed("t12")
    });
    let batches = [8, 12, 10].map(|count| DEMO.next(&mut session, count));
    let ids: Vec<&str> = batches.iter().flat_map(Played::ids).collect();
    assert_eq!(ids.iter().position(|&id| id == "t144"), Some(19));
    let progress: Vec<f64> = ids[..20]
        .chunks(5)
        .map(|five| DEMO.likeness("t144", five) - DEMO.likeness("t12", five))
        .collect();
    assert!(progress.is_sorted(), "{progress:?}");
    assert!(progress[0] < 0.0, "{progress:?}");
    assert!(progress[3] > 0.0, "{progress:?}");
    assert!(
        ids[..20].windows(2).all(|pair| DEMO.likeness(pair[0], &pair[1..]) > DEMO.likeness("t12", &["t144"]) + 0.15)
    );
    assert!(DEMO.likeness("t144", &ids[20..]) > DEMO.likeness("t12", &ids[20..]));
}

#[test]
fn the_seed_plays_only_where_asked_and_every_track_has_a_reason() {
    let played = DEMO.play(
        Request {
            include_seed: true,
            user_id: Some("u1".into()),
            ..seed("t24")
        },
        200,
    );
    assert_eq!(played.ids().iter().rposition(|&id| id == "t24"), Some(0));
    for start in [
        "Where this radio starts",
        "More from ",
        "New release",
        "Matches your taste",
    ] {
        assert!(
            played
                .tracks
                .iter()
                .any(|played| played.reason.starts_with(start)),
            "{start}"
        );
    }
    assert!(played.tracks.iter().all(|played| !played.reason.is_empty()));
}
