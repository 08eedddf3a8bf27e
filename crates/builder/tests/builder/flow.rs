use crate::support::*;
use songradio_core::record::Record;
use songradio_core::*;

fn flowing(id: &str) -> Request {
    Request {
        order: Order::Flow,
        ..seed(id)
    }
}

/// The shares of neighbours that can be beat-matched, and that are in the same or a next key on the
/// circle of fifths.
fn smoothness(played: &Played) -> [f64; 2] {
    let share = |values: Vec<f64>, near: fn(f64) -> bool| {
        mean(
            &values
                .windows(2)
                .map(|pair| f64::from(near(pair[1] - pair[0])))
                .collect::<Vec<_>>(),
        )
    };
    let octaves = played
        .values(Feature::Tempo)
        .iter()
        .map(|tempo| tempo.log2())
        .collect();
    let keys = played
        .values(Feature::Key)
        .into_iter()
        .zip(played.values(Feature::Mode));
    let fifths = keys
        .map(|(key, mode)| 7.0 * (key + 3.0 * (1.0 - mode)))
        .collect();
    [
        share(octaves, |step| (step - step.round()).abs() < 0.14),
        share(fifths, |step| (step + 1.0).rem_euclid(12.0) <= 2.0),
    ]
}

#[test]
fn a_radio_that_flows_takes_short_steps_and_keeps_its_other_rules_and_its_seed() {
    for id in ["t24", "t60", "t97", "t121", "t4000"] {
        let [varied, flow] = [seed(id), flowing(id)].map(|request| DEMO.play(request, 50));
        let [tempi, keys] = smoothness(&flow);
        assert!(tempi > 0.85, "{id}: {tempi} {keys}");
        assert!(tempi > smoothness(&varied)[0], "{id}: {tempi} {keys}");
        assert!(keys > smoothness(&varied)[1] + 0.1, "{id}: {tempi} {keys}");
        assert!(
            flow.tracks
                .windows(4)
                .all(|four| distinct(four.iter().map(|played| &played.track.artist)) == 4)
        );
        assert!(
            DEMO.likeness(id, &flow.ids()) > 0.85 * DEMO.likeness(id, &varied.ids()),
            "{id}"
        );
    }
}

#[test]
fn it_flows_on_through_a_cursor_one_track_at_a_time() {
    let mut session = DEMO.start(flowing("t97"));
    let mut played = DEMO.next(&mut session, 1);
    for _ in 0..30 {
        session = Session::from_bytes(&session.to_bytes()).unwrap();
        played.tracks.extend(DEMO.next(&mut session, 1).tracks);
    }
    assert!(smoothness(&played)[0] > 0.85, "{:?}", smoothness(&played));
}
