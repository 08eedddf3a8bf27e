use fastrand::Rng;
use songradio_core::record::Record;
use songradio_core::{Error, History, SongKey};

const TODAY: u32 = 20_000;

fn songs(random: &mut Rng, count: usize) -> Vec<SongKey> {
    (0..count).map(|_| SongKey(random.u32(..))).collect()
}

fn heard(history: &History, session: u64, today: u32, songs: &[SongKey]) -> usize {
    songs
        .iter()
        .filter(|&&song| history.seen_from(session, today, false).recency(song) > 0)
        .count()
}

#[test]
fn false_positives_stay_under_one_percent_in_all_however_long_the_sessions() {
    let mut random = Rng::with_seed(1);
    let strangers = songs(&mut random, 60_000);
    for length in [50, 150, 1550] {
        let mut history = History::default();
        for session in 0..20 {
            let played = songs(&mut random, length);
            history.record(session, played.clone(), TODAY);
            assert_eq!(heard(&history, session, TODAY, &played), length);
        }
        let rate = heard(&history, 19, TODAY, &strangers) as f64 / strangers.len() as f64;
        println!("sessions of {length}: {:.2}% false positives", 100.0 * rate);
        assert!(rate <= 0.01, "{rate} with sessions of {length}");
    }
}

#[test]
fn five_sessions_of_fifty_take_at_most_480_bytes() {
    let mut random = Rng::with_seed(2);
    let mut history = History::default();
    (0..5).for_each(|_| history.record(random.u64(..), songs(&mut random, 50), TODAY));
    assert!(
        history.to_bytes().len() <= 480,
        "{} bytes",
        history.to_bytes().len()
    );
    assert_eq!(History::from_bytes(&history.to_bytes()), Ok(history));
}

#[test]
fn the_seventh_session_forgets_only_the_first() {
    let mut random = Rng::with_seed(3);
    let mut history = History::default();
    let sessions: Vec<_> = (0..6).map(|_| songs(&mut random, 50)).collect();
    sessions
        .iter()
        .zip(0..)
        .for_each(|(played, session)| history.record(session, played.clone(), TODAY));
    assert_eq!(heard(&history, 5, TODAY, &sessions[0]), 50);
    assert!(heard(&history, 6, TODAY, &sessions[0]) <= 2);
    assert_eq!(heard(&history, 6, TODAY, &sessions[1]), 50);
}

#[test]
fn history_expires_after_thirty_idle_days() {
    let played = songs(&mut Rng::with_seed(4), 50);
    let mut history = History::default();
    history.record(1, played.clone(), TODAY);
    assert_eq!(heard(&history, 2, TODAY + 30, &played), 50);
    history.record(2, [], TODAY + 31);
    assert_eq!(heard(&history, 2, TODAY + 31, &played), 0);
}

#[test]
fn twenty_sessions_that_start_together_are_all_remembered_within_the_error_budget() {
    let mut random = Rng::with_seed(5);
    let mut history = History::default();
    (0..6).for_each(|session| history.record(session, songs(&mut random, 50), TODAY));
    let burst = songs(&mut random, 1000);
    burst
        .chunks(50)
        .zip(10..)
        .for_each(|(played, session)| history.record_alongside(session, played.to_vec(), TODAY));
    assert_eq!(heard(&history, 99, TODAY, &burst), 1000);
    assert!(heard(&history, 29, TODAY, &songs(&mut random, 50_000)) <= 500);
}

#[test]
fn a_newer_or_cut_history_is_refused_by_its_cause() {
    let mut history = History::default();
    history.record(1, [SongKey(1)], TODAY);
    let bytes = history.to_bytes();
    assert!(matches!(
        History::from_bytes(&bytes[..40]),
        Err(Error::Record { .. })
    ));
    assert!(matches!(
        History::from_bytes(&[&[3], &bytes[1..]].concat()),
        Err(Error::Newer { found: 3, .. })
    ));
}
