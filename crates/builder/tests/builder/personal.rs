//! Taste, cold starts and evaluation.

use crate::support::*;
use songradio_builder::eval::evaluate;
use songradio_builder::synthetic::Synthetic;
use songradio_builder::{Inputs, Silent};
use songradio_core::*;

fn rating(built: &Built, listener: &Taste, played: &Played) -> f64 {
    let rate = |id: &&str| {
        built
            .catalog
            .whole()
            .factors(built.row_ref(id))
            .iter()
            .zip(&listener.factors)
            .map(|(a, b)| f64::from(a * b))
            .sum()
    };
    mean(&played.ids().iter().map(rate).collect::<Vec<_>>())
}

fn play_as(built: &Built, listener: &Taste, id: &str) -> Played {
    let request = Request {
        user_id: Some("anyone".into()),
        ..seed(id)
    };
    built.next_with(
        &mut built.start(request),
        50,
        &Context {
            today: TODAY,
            taste: Some(listener),
            history: None,
        },
    )
}

fn small() -> (Folder, Inputs) {
    let folder = Folder::new();
    let [tracks, listens] = Synthetic {
        tracks: 2000,
        listeners: 500,
        seed: 2,
        today: TODAY,
    }
    .write(&folder.path(""))
    .unwrap();
    (
        folder,
        Inputs {
            tracks: vec![tracks],
            listens: vec![listens],
            ..Inputs::default()
        },
    )
}

#[test]
fn taste_counts_for_more_as_history_grows_and_the_seed_still_leads() {
    let mut ratings = [0.0; 4];
    let mut likeness = 0.0;
    for user in 0..40 {
        let listener = DEMO.listener(&format!("u{user}")).unwrap();
        for (rated, listens) in ratings.iter_mut().zip([1, 3, 10, 5000]) {
            *rated += rating(
                &DEMO,
                &listener,
                &play_as(
                    &DEMO,
                    &Taste {
                        listens,
                        ..listener.clone()
                    },
                    "t48",
                ),
            );
        }
        likeness += DEMO.likeness(
            "t48",
            &play_as(
                &DEMO,
                &Taste {
                    listens: 5000,
                    ..listener
                },
                "t48",
            )
            .ids(),
        ) / 40.0;
    }
    assert!(
        ratings.windows(2).all(|pair| pair[0] < pair[1]),
        "{ratings:?}"
    );
    assert!(
        likeness > 0.85 * DEMO.likeness("t48", &DEMO.play(seed("t48"), 50).ids()),
        "{likeness}"
    );
}

#[test]
fn factors_of_another_model_mean_no_personalisation_and_never_wrong_scores() {
    let played = play_as(
        &DEMO,
        &Taste {
            model: 1,
            artists: KeyList::default(),
            ..DEMO.listener("u1").unwrap()
        },
        "t48",
    );
    assert_eq!(played.tracks, DEMO.play(seed("t48"), 50).tracks);
    assert_eq!(played.degraded, [Degraded::NoFactors]);
}

#[test]
fn folding_in_a_listeners_plays_gives_the_factors_that_training_did() {
    let (folder, inputs) = small();
    let built = folder.build(&inputs);
    let listens = std::fs::read_to_string(&inputs.listens[0]).unwrap();
    for user in ["u1", "u2", "u3", "u4"] {
        let mut counts = std::collections::BTreeMap::<&str, f32>::new();
        for row in listens
            .lines()
            .map(|line| line.split(',').collect::<Vec<_>>())
            .filter(|row| row[0] == user)
        {
            *counts.entry(row[1]).or_default() += row[2].parse::<f32>().unwrap();
        }
        let plays: Vec<Play> = counts
            .into_iter()
            .map(|(id, count)| Play {
                track_id: id.into(),
                count,
            })
            .collect();
        let folded = fold_in(&built.catalog.whole(), &plays).unwrap().unwrap();
        let trained = built.listener(user).unwrap();
        let length = |values: &mut dyn Iterator<Item = f32>| {
            values.map(|value| value * value).sum::<f32>().sqrt()
        };
        let error = length(
            &mut folded
                .factors
                .iter()
                .zip(&trained.factors)
                .map(|(a, b)| a - b),
        ) / length(&mut trained.factors.iter().copied());
        assert!(error < 0.2, "{user}: {error}");
        assert_eq!(folded.listens, trained.listens, "{user}: {error}");
    }
    assert_eq!(
        fold_in(
            &built.catalog.whole(),
            &[Play {
                track_id: "unknown".into(),
                count: 1.0
            }]
        ),
        Ok(None)
    );
}

#[test]
fn tracks_without_imported_factors_lose_nothing() {
    // Factors say what the sound says, and every other track has none.
    let folder = Folder::new();
    let vectors = clustered(3000, 16, 3);
    let factors: Vec<Vec<f32>> = vectors
        .iter()
        .enumerate()
        .map(|(at, row)| {
            if at / 30 % 2 == 0 {
                row.clone()
            } else {
                vec![0.0; 16]
            }
        })
        .collect();
    let embeddings = Some(folder.npy("e.npy", &vectors));
    let track_factors = Some(folder.npy("f.npy", &factors));
    let built = folder.build(&Inputs {
        embeddings,
        track_factors,
        ..folder.tracks(bare_tracks(3000))
    });
    let lists: Vec<Played> = (0..60)
        .map(|at| built.play(seed(&format!("t{at}")), 30))
        .collect();
    let without = lists
        .iter()
        .flat_map(Played::ids)
        .filter(|id| id[1..].parse::<usize>().unwrap() / 30 % 2 == 1)
        .count();
    assert!((800..=1150).contains(&without), "{without} of 1,800");
}

#[test]
fn ready_factors_are_imported_by_id_and_score_as_they_did() {
    let folder = Folder::new();
    let factors = clustered(200, 8, 4);
    let lines: String = factors
        .iter()
        .enumerate()
        .rev()
        .map(|(at, row)| format!("{{\"id\":\"t{at}\",\"features\":{row:?}}}\n"))
        .collect();
    let listener_factors = Some(folder.file(
        "listeners.csv",
        format!("user_id,factors,listens\nann,\"{:?}\",1500\n", factors[7]),
    ));
    let built = folder.build(&Inputs {
        track_factors: Some(folder.file("f.jsonl", lines)),
        listener_factors,
        ..folder.tracks(bare_tracks(200))
    });
    let listener = built.listener("ann").unwrap();
    let stored: f32 = built
        .catalog
        .whole()
        .factors(built.row_ref("t37"))
        .iter()
        .zip(&listener.factors)
        .map(|(a, b)| a * b)
        .sum();
    let given: f32 = factors[37]
        .iter()
        .zip(&factors[7])
        .map(|(a, b)| a * b)
        .sum();
    assert!((stored - given).abs() < 0.02);
    assert_eq!(listener.listens, 1500);
}

#[test]
fn the_textbook_preset_scores_by_the_published_formula() {
    let folder = Folder::new();
    let vectors = clustered(100, 8, 5);
    let factors = clustered(100, 4, 6);
    let listener_factors = Some(folder.file("l.csv", "id,factors,listens\nann,1 -2 0.5 3,300\n"));
    let embeddings = Some(folder.npy("e.npy", &vectors));
    let track_factors = Some(folder.npy("f.npy", &factors));
    let built = folder.build(&Inputs {
        embeddings,
        track_factors,
        listener_factors,
        ..folder.tracks(bare_tracks(100))
    });
    for played in built
        .play(
            Request {
                preset: Preset::Textbook,
                user_id: Some("ann".into()),
                ..seed("t0")
            },
            20,
        )
        .tracks
    {
        let taste: f32 = factors[played.track.id[1..].parse::<usize>().unwrap()]
            .iter()
            .zip([1.0, -2.0, 0.5, 3.0])
            .map(|(a, b)| a * b)
            .sum();
        let expected = 0.45 * built.likeness("t0", &[&played.track.id])
            + 0.5 / (1.0 + f64::from(-taste).exp());
        assert!(
            (played.score - expected).abs() < 0.005,
            "{} against {expected}",
            played.score
        );
    }
}

#[test]
fn the_radio_beats_every_baseline_on_hidden_listens() {
    let (_folder, inputs) = small();
    let (evaluation, _) = evaluate(&inputs, 300, 0, NOW, &Silent).unwrap();
    let [ours, baselines @ ..] = &evaluation.radios[..] else {
        panic!()
    };
    assert_eq!(
        (evaluation.split, ours.radio, baselines.len()),
        ("random", "songradio", 3)
    );
    assert!(
        baselines
            .iter()
            .all(|baseline| ours.all.ndcg > 1.05 * baseline.all.ndcg),
        "{:?}",
        evaluation
            .radios
            .iter()
            .map(|radio| radio.all.ndcg)
            .collect::<Vec<_>>()
    );
    assert_eq!(
        ours.by_depth
            .iter()
            .map(|depth| depth.scores.listeners)
            .sum::<usize>(),
        300
    );
    assert_eq!(evaluation.to_html().unwrap().matches("<svg").count(), 7);
}

#[test]
fn listens_with_times_are_split_by_time_and_the_hidden_ones_do_not_leak() {
    // Everyone plays t30 and t31 last, so no radio can know of them.
    let folder = Folder::new();
    let listen = |user: usize, day: usize| {
        format!(
            "u{user},t{},2024-03-{:02}\n",
            if day < 8 { (user + day) % 30 } else { 22 + day },
            day + 1
        )
    };
    let listens: String = (0..40)
        .flat_map(|user| (0..10).map(move |day| listen(user, day)))
        .collect();
    let plays: String = (0..400)
        .map(|at| format!("t{at},Song {at},Act {at}\n"))
        .rev()
        .collect();
    let inputs = Inputs {
        listens: vec![folder.file("l.csv", format!("user_id,track_id,listened_at\n{listens}"))],
        ..folder.tracks(format!("id,title,artist\n{plays}"))
    };
    let (evaluation, _) = evaluate(&inputs, 100, 0, NOW, &Silent).unwrap();
    let most_played = evaluation
        .radios
        .iter()
        .find(|radio| radio.radio == "most played")
        .unwrap();
    assert_eq!((evaluation.split, most_played.all.recall), ("time", 0.0));
}
