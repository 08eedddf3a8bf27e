//! How a long tail is split.

use crate::support::*;
use songradio_builder::{HotSize, Inputs};
use songradio_core::bundle::Space;
use songradio_store::ShardRouter;

/// 30 clusters of sound, in 6 shards. `genre` names the genre of each track.
fn split(genre: fn(usize) -> usize) -> Built {
    let folder = Folder::new();
    let row = |at: usize| format!("t{at},Song {at},Act {at},g{}\n", genre(at));
    let tracks = folder
        .tracks("id,title,artist,genre\n".to_owned() + &(0..18_000).map(row).collect::<String>());
    let embeddings = Some(folder.npy("e.npy", &clustered(18_000, 24, 1)));
    folder.build(&Inputs {
        embeddings,
        hot: HotSize::Tracks(30),
        shards: Some(6),
        ..tracks
    })
}

#[test]
fn shards_follow_genres_where_those_follow_sound_and_clusters_where_they_do_not() {
    type GenreOf = fn(usize) -> usize;
    let cases: [(GenreOf, &str); 3] = [
        (|at| at % 30, "by genre\nReach       3 shards hold 100.0%"),
        (|at| at / 30 % 30, "nearest (by genre, "),
        (|at| (at % 30).min(3), "nearest (the genres are too uneven)"),
    ];
    for (genre, how) in cases {
        let built = split(genre);
        assert!(built.report.contains(how), "{}", built.report);
        let view = built.catalog.whole();
        let router = ShardRouter::new(&built.catalog);
        let sizes: Vec<u32> = view.parts()[1..].iter().map(|part| part.rows()).collect();
        assert_eq!(sizes.len(), 6, "{sizes:?}");
        assert!(
            sizes.iter().all(|size| (2500..3500).contains(size)),
            "{sizes:?}"
        );
        assert_eq!(
            distinct(
                view.row_refs()
                    .map(|row_ref| view.track(row_ref).unwrap().id)
            ),
            18_000
        );

        let seeds = || view.row_refs().skip(30).step_by(97);
        let rank = |row_ref: &songradio_core::RowRef| {
            router.rank(
                &view
                    .part(*row_ref)
                    .vectors(Space::Audio)
                    .query(row_ref.row()),
            )
        };
        let routed_home = seeds()
            .filter(|row_ref| rank(row_ref)[..3].contains(&row_ref.part()))
            .count();
        assert!(
            routed_home * 100 >= seeds().count() * 95,
            "{routed_home} of {}",
            seeds().count()
        );
    }
}

#[test]
fn shards_with_no_long_tail_to_hold_are_refused() {
    let folder = Folder::new();
    let error = folder
        .try_build(&Inputs {
            shards: Some(4),
            ..folder.tracks(bare_tracks(50))
        })
        .err()
        .unwrap();
    assert!(
        error.contains("it has 0 tracks. Give a smaller --hot"),
        "{error}"
    );
}

#[test]
fn tracks_that_all_sound_the_same_can_be_split_and_played() {
    let folder = Folder::new();
    let embeddings = Some(folder.npy("e.npy", &vec![vec![1.0, 2.0]; 90]));
    let inputs = Inputs {
        embeddings,
        hot: HotSize::Tracks(10),
        shards: Some(8),
        ..folder.tracks(bare_tracks(90))
    };
    assert_eq!(folder.build(&inputs).play(seed("t50"), 89).tracks.len(), 89);
}
