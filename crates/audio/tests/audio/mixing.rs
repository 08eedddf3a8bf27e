use crate::support::{Track, loudness, mix, mix_apart, piece, sine};
use songradio_audio::analysis::BarRange;
use songradio_audio::mix::{TransitionKind, plan};
use songradio_audio::{Analysis, Frame, RATE};

#[test]
fn any_two_pieces_of_like_tempo_meet_beat_on_beat_and_bar_on_bar() {
    let mut random = fastrand::Rng::with_seed(3);
    let genres = [
        "house",
        "indie rock",
        "hip hop",
        "synth pop",
        "reggae",
        "jazz",
    ];
    for at in 0..genres.len() {
        let tempo = 92.0 + 40.0 * random.f64();
        let from = piece(genres[at], tempo, 50.0);
        let to = piece(
            genres[(at + 1) % genres.len()],
            tempo * (0.92 + 0.17 * random.f64()),
            50.0,
        );
        let (mixed, apart) = mix_apart([&from, &to], [&from.samples(), &to.samples()], |_| {});
        assert!(apart < 0.010, "{from:?} into {to:?}: {apart}");
        for (piece, marks) in [
            (&from, &mixed.transition.outgoing),
            (&to, &mixed.transition.incoming),
        ] {
            let start = marks.iter().find(|mark| mark.mix == 0.0).unwrap().track;
            assert!(
                piece
                    .beats()
                    .iter()
                    .step_by(4)
                    .any(|downbeat| (downbeat - start).abs() < 0.01),
                "{piece:?}"
            );
        }
    }
}

#[test]
fn a_loud_and_a_quiet_track_come_out_level_with_no_clipping_and_no_gap() {
    let loud: Vec<f32> = piece("punk", 126.0, 50.0)
        .samples()
        .iter()
        .map(|sample| (8.0 * sample).clamp(-1.0, 1.0))
        .collect();
    // Its rare peaks would be far over full scale at the mix's loudness.
    let mut quiet: Vec<f32> = piece("house", 122.0, 50.0)
        .samples()
        .iter()
        .map(|sample| 0.1 * sample)
        .collect();
    quiet
        .iter_mut()
        .step_by(7 * RATE as usize)
        .skip(1)
        .for_each(|sample| *sample = 0.3);
    let mixed = mix(&Track::both_sides(&loud), &Track::both_sides(&quiet), 16.0);
    let levels = [
        &mixed.sound[..mixed.overlap.start],
        &mixed.sound[mixed.overlap.end..],
    ]
    .map(loudness);
    assert!((levels[0] - levels[1]).abs() < 2.0, "{levels:?}");
    assert!((levels[0] + 18.0).abs() < 1.0, "{levels:?}");
    let peak = |sound: &[Frame]| {
        sound
            .as_flattened()
            .iter()
            .fold(0.0, |peak, sample| sample.abs().max(peak))
    };
    assert!((0.88..0.891).contains(&peak(&mixed.sound)));
    assert!(
        mixed.sound[mixed.overlap.start - 9000..mixed.overlap.end + 9000]
            .chunks(4410)
            .all(|tenth| peak(tenth) > 0.005)
    );
}

/// A steady tone that claims a beat, so that every splice and every change of gain shows.
fn tone(hertz: f64, tempo: f64, side: usize) -> Track {
    let track = Track::one_side(&sine(hertz, 0.3, 40.0, RATE), side);
    let beats: Vec<f64> = (0..72).map(|beat| f64::from(beat) * 60.0 / tempo).collect();
    let whole = Some(BarRange { first: 0, last: 68 });
    let mix_in = whole;
    let mix_out = whole;
    let intro_end = 8.0;
    let analysis = Analysis {
        tempo_confidence: 1.0,
        beats,
        beats_per_bar: 4,
        mix_in,
        mix_out,
        intro_end,
        ..track.analysis
    };
    Track { analysis, ..track }
}

#[test]
fn stretching_keeps_the_pitch_and_makes_no_click() {
    let mixed = mix(&tone(440.0, 120.0, 0), &tone(660.0, 131.0, 1), 16.0);
    assert!(
        matches!(
            mixed.transition.kind,
            TransitionKind::Matched { bars: 4, .. }
        ),
        "{:?}",
        mixed.transition.kind
    );
    for (side, hertz) in [(0, 440.0), (1, 660.0)] {
        let samples: Vec<f32> = mixed.sound.iter().map(|frame| frame[side]).collect();
        let rises = samples[mixed.overlap.clone()]
            .windows(2)
            .filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0)
            .count();
        assert!(
            (rises as f64 / mixed.transition.seconds / hertz - 1.0).abs() < 0.002,
            "{rises}"
        );
        // A pure tone is foretold by its last two samples, and a click is not.
        let turn = 2.0 * (std::f32::consts::TAU * hertz as f32 / RATE as f32).cos();
        let surprises = samples[..samples.len() - 2000]
            .windows(3)
            .map(|three| (three[2] - turn * three[1] + three[0]).abs());
        assert!(surprises.fold(0.0, f32::max) < 0.001);
    }
}

#[test]
fn only_one_track_has_the_bass_at_a_time() {
    let mixed = mix(&tone(50.0, 120.0, 0), &tone(55.0, 122.0, 1), 16.0);
    let level = |side: usize, share: f64| {
        let at = mixed.overlap.start + (share * mixed.overlap.len() as f64) as usize;
        mixed.sound[at..at + 4410]
            .iter()
            .map(|frame| frame[side].abs())
            .fold(0.0, f32::max)
    };
    assert!(level(0, 0.4) > 6.0 * level(1, 0.4));
    assert!(level(1, 0.55) > 6.0 * level(0, 0.55));
}

#[test]
fn every_plan_keeps_to_its_bounds() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut track = || {
        let duration = 0.5 + 200.0 * random.f64().powi(2);
        let period = 60.0 / (50.0 + 150.0 * random.f64());
        let beats: Vec<f64> = (0..(duration / period) as u32)
            .map(|beat| f64::from(beat) * period)
            .collect();
        let bars = Some(BarRange {
            first: 0,
            last: beats.len().saturating_sub(1) / 4 * 4,
        });
        let intro_end = duration * random.f64();
        let outro_start = duration * random.f64();
        let plain = Analysis {
            duration,
            end: duration,
            tempo_confidence: 1.0,
            beats_per_bar: 4,
            ..Analysis::default()
        };
        (
            Analysis {
                beats,
                mix_in: bars,
                mix_out: bars,
                intro_end,
                outro_start,
                ..plain
            },
            random.f64(),
        )
    };
    let mut matched = 0;
    for _ in 0..3000 {
        let ((from, played), (to, longest)) = (track(), track());
        let played = 1.1 * played * from.duration;
        let longest = 40.0 * longest;
        let plan = plan(&from, &to, played, longest);
        assert!(plan.outgoing[0].track >= played);
        assert!((0.0..=1.06 * longest.min(to.duration / 3.0)).contains(&plan.seconds));
        for pair in plan.outgoing.windows(2).chain(plan.incoming.windows(2)) {
            assert!(
                (0.952..=1.0501)
                    .contains(&((pair[1].mix - pair[0].mix) / (pair[1].track - pair[0].track)))
            );
        }
        matched += usize::from(plan.bass_swap.is_some());
    }
    assert!(matched > 200, "{matched}");
}
