//! What goes wrong in other automatic DJs.
//! The player's tests hold the cases of a broken file and the media keys.

use crate::support::{Track, furthest, loudness, mix, mix_apart, piece, render_to, sine};
use songradio_audio::analysis::BarRange;
use songradio_audio::mix::{BLOCK, Mixer, TransitionKind, plan};
use songradio_audio::{Analysis, RATE, frames, seconds};

#[test]
fn sixty_five_into_120_is_matched_as_130() {
    let from = piece("hip hop", 65.0, 90.0);
    let to = piece("house", 120.0, 60.0);
    let counted_slowly = |analysis: &mut Analysis| {
        let beats = from.beats();
        analysis.mix_out = Some(BarRange {
            first: 0,
            last: beats.len() - 1,
        });
        analysis.beats = beats;
    };
    let (mixed, apart) = mix_apart(
        [&from, &to],
        [&from.samples(), &to.samples()],
        counted_slowly,
    );
    let TransitionKind::Matched { tempo, .. } = mixed.transition.kind else {
        panic!("{:?}", mixed.transition.kind);
    };
    assert!((tempo - 124.9).abs() < 0.1, "{tempo}");
    assert!(apart < 0.010);
}

/// Adds a bright stab at every `gap` beats, from beat `first`.
fn with_stabs(tempo: f64, first: f64, gap: f64, level: f32) -> Vec<f32> {
    let piece = piece("house", tempo, 50.0);
    let mut random = fastrand::Rng::with_seed(1);
    let mut samples = piece.samples();
    let stab: Vec<f32> = (0..4000)
        .map(|at| level * (random.f32() - 0.5) * (-at as f32 / 700.0).exp())
        .collect();
    for beat in (0..)
        .map(|at| first + gap * f64::from(at))
        .take_while(|&beat| beat < piece.beats().len() as f64)
    {
        let start = frames(piece.beats()[0] + beat * 60.0 / tempo) as usize;
        samples
            .iter_mut()
            .skip(start)
            .zip(&stab)
            .for_each(|(sample, stab)| *sample += stab);
    }
    samples
}

#[test]
fn a_126_that_could_be_read_as_84_is_126_or_fades() {
    let other = Track::of(piece("hip hop", 84.0, 50.0).media());
    for level in [0.1, 0.4, 1.0] {
        let found = Track::both_sides(&with_stabs(126.0, 0.0, 1.5, level)).analysis;
        assert!(
            (found.tempo - 126.0).abs() < 0.5 || found.tempo_confidence < 0.5,
            "{level}: {}",
            found.tempo
        );
        assert_eq!(
            plan(&found, &other.analysis, 0.0, 16.0).kind,
            TransitionKind::Fade
        );
    }
}

#[test]
fn loud_offbeats_do_not_put_the_beat_half_a_beat_off() {
    let from = piece("house", 124.0, 50.0);
    let to = piece("indie rock", 127.0, 50.0);
    let samples = with_stabs(124.0, 0.5, 1.0, 0.5);
    let found = Track::both_sides(&samples).analysis;
    assert!(furthest(&from.beats(), &found.beats) < 0.01);
    assert!(mix_apart([&from, &to], [&samples, &to.samples()], |_| {}).1 < 0.010);
}

#[test]
fn tempi_too_far_apart_fade_with_no_stretch() {
    let samples = piece("house", 124.0, 30.0).samples();
    let from = Track::one_side(&samples, 0);
    let to = Track::one_side(&piece("indie rock", 140.0, 30.0).samples(), 1);
    let mixed = mix(&from, &to, 16.0);
    let source = &samples[frames(from.analysis.start) as usize..];
    assert_eq!(mixed.transition.kind, TransitionKind::Fade);
    assert!(mixed.transition.seconds >= 1.5);
    assert!(
        mixed.sound[..mixed.overlap.end]
            .iter()
            .zip(source)
            .all(|(frame, sample)| frame[0] * sample > -1e-9)
    );
}

#[test]
fn a_long_outro_into_a_song_with_no_intro_is_a_short_overlap() {
    let mut fading = piece("house", 124.0, 80.0).samples();
    let end = fading.len();
    fading
        .iter_mut()
        .enumerate()
        .for_each(|(at, sample)| *sample *= ((end - at) as f32 / (25 * RATE) as f32).min(1.0));
    let from = Track::both_sides(&fading).analysis;
    for tempo in [126.0, 150.0] {
        let whole = piece("indie rock", tempo, 80.0).samples();
        let next = piece("indie rock", tempo, 80.0);
        let [with_intro, without] = [&whole[..], &whole[frames(next.beats()[16]) as usize..]]
            .map(|samples| plan(&from, &Track::both_sides(samples).analysis, 0.0, 16.0).seconds);
        assert!(without < 4.0, "{tempo}: {without} {with_intro}");
        assert!(with_intro > 5.0, "{tempo}: {without} {with_intro}");
    }
}

#[test]
fn a_fade_ends_at_the_last_audible_sound() {
    let mut samples = sine(330.0, 0.3, 20.0, RATE);
    samples.extend(sine(50.0, 0.0005, 15.0, RATE));
    let mixed = mix(
        &Track::both_sides(&samples),
        &Track::of(piece("house", 124.0, 20.0).media()),
        16.0,
    );
    assert!((seconds(mixed.overlap.end as i64) - 20.0).abs() < 0.1);
}

#[test]
fn a_next_track_shorter_than_the_fade_shortens_it() {
    let mixed = mix(
        &Track::of(piece("house", 124.0, 40.0).media()),
        &Track::both_sides(&sine(440.0, 0.3, 1.2, RATE)),
        16.0,
    );
    assert!((0.1..=0.41).contains(&mixed.transition.seconds));
    assert!(mixed.sound.len() > mixed.overlap.end + 30_000);
}

#[test]
fn with_no_crossfade_there_is_no_gap_to_the_sample() {
    let whole = sine(440.0, 0.1, 8.0, RATE);
    let (first, second) = whole.split_at(150_001);
    let mixed = mix(&Track::both_sides(first), &Track::both_sides(second), 0.0);
    let gain = mixed.sound[25][0] / whole[25];
    assert_eq!(
        (mixed.transition.kind, mixed.overlap),
        (TransitionKind::Cut, 150_001..150_001)
    );
    assert!(mixed.sound.len() >= whole.len());
    assert!(
        mixed
            .sound
            .iter()
            .zip(&whole)
            .all(|(frame, sample)| (frame[0] - gain * sample).abs() < 2e-4)
    );
}

#[test]
fn a_queue_rebuilt_during_play_changes_over_at_a_track_boundary() {
    let [first, dropped, next] = [(124.0, 0), (118.0, 1), (128.0, 0)]
        .map(|(tempo, side)| Track::one_side(&piece("house", tempo, 50.0).samples(), side));
    let undisturbed = mix(&first, &dropped, 16.0);
    let mut mixer = Mixer::new(first.song(0), None, 16.0).unwrap();
    let mut sound = Vec::new();
    mixer.cue(dropped.song(1)).unwrap();
    // The tempo is already on its way to the dropped track's.
    let changed = undisturbed.overlap.start - 3 * RATE as usize;
    render_to(&mut mixer, changed as i64, &mut sound);
    mixer.cue(next.song(2)).unwrap();
    let (start, kind) = mixer
        .cued()
        .map(|join| (join.start, join.transition.kind.name()))
        .unwrap();
    render_to(&mut mixer, start + 2 * BLOCK as i64, &mut sound);
    assert!(!mixer.can_cue());
    assert!(mixer.cue(dropped.song(1)).is_err());
    let end = mixer.end();
    render_to(&mut mixer, end, &mut sound);
    assert_eq!((kind, mixer.playing().song.label), ("matched", 2));
    assert!(start as usize > changed + RATE as usize);
    assert_eq!(sound[..changed], undisturbed.sound[..changed]);
    assert!(sound.iter().all(|frame| frame[1].abs() < 1e-9));
}

#[test]
fn two_hours_of_play_neither_stall_nor_creep() {
    let styles = [("house", 124.0), ("indie rock", 129.0), ("piano", 80.0)];
    let tracks = styles.map(|(genre, tempo)| Track::of(piece(genre, tempo, 100.0).media()));
    let mut mixer = Mixer::new(tracks[0].song(0), None, 16.0).unwrap();
    let mut levels = Vec::new();
    let mut turn = 0;
    while seconds(mixer.position()) < 7200.0 {
        turn += 1;
        mixer.cue(tracks[turn % 3].song(turn)).unwrap();
        let end = mixer.cued().unwrap().end;
        let mut sound = Vec::new();
        render_to(&mut mixer, end, &mut sound);
        assert!(mixer.cued().is_none());
        assert!(mixer.take_failure().is_none());
        levels.extend((turn % 12 == 2).then(|| loudness(&sound)));
    }
    assert!(levels.len() > 5, "{levels:?}");
    assert!(
        levels.iter().all(|level| (level - levels[0]).abs() < 0.05),
        "{levels:?}"
    );
}
