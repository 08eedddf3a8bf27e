//! Speech is espeak-ng's, and music is synthesised here.

use crate::support::{Line, Script, lines, previewer};
use songradio_audio::encode::AudioFile;
use songradio_audio::{Decoder, Frame, Media, RATE, analyze, frames, seconds};
use songradio_previews::{Class, Episode, MadePreview, Method, Sound, Source};
use std::f32::consts::TAU;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

const BAR: f64 = 2.0;

fn open(path: &Path) -> Decoder {
    Decoder::open(&Media::File(path.to_owned())).unwrap()
}

fn samples(path: &Path) -> Vec<f32> {
    let mut decoder = open(path);
    let mut samples = Vec::new();
    while let Some(block) = decoder.next_block().unwrap() {
        samples.extend(block.iter().map(|frame| frame[0]));
    }
    samples
}

fn wav(name: &str, samples: &[f32]) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut file = AudioFile::create(&path).unwrap();
    file.write(
        &samples
            .iter()
            .map(|&sample| [sample; 2])
            .collect::<Vec<Frame>>(),
    )
    .unwrap();
    file.finish().unwrap();
    path
}

fn speak(text: &str) -> Vec<f32> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let status = std::process::Command::new("espeak-ng")
        .arg("-zw")
        .arg(file.path())
        .arg(text)
        .status();
    assert!(
        status
            .expect("espeak-ng is missing: run scripts/setup.sh previews")
            .success()
    );
    samples(file.path())
        .iter()
        .map(|sample| 0.2 * sample)
        .collect()
}

/// A bar for each root, in semitones above A: a triad over a bass note, with a drum on each beat.
fn music(roots: &[i32], gain: f32) -> Vec<f32> {
    let bar = |&root: &i32| {
        let pitches = [-24, 0, 4, 7].map(|step| 220.0 * 2_f32.powf((root + step) as f32 / 12.0));
        (0..frames(BAR)).map(move |at| {
            let time = at as f32 / RATE as f32;
            let in_beat = time % 0.5;
            let accent = if time < 0.5 { 0.5 } else { 0.25 };
            let notes: f32 = pitches
                .iter()
                .map(|pitch| (TAU * pitch * time).sin() + 0.4 * (2.0 * TAU * pitch * time).sin())
                .sum();
            gain * (0.07 * notes * (1.0 - in_beat)
                + accent * (TAU * 70.0 * in_beat).cos() * (-30.0 * in_beat).exp())
        })
    };
    roots.iter().flat_map(bar).collect()
}

struct Recording {
    script: Script,
    audio: PathBuf,
    music: [f64; 2],
    silence: [f64; 2],
}

/// The subject is spoken of twice, first over music. Only the audio shows that.
static RECORDING: LazyLock<Recording> = LazyLock::new(|| {
    let mut script = Script::new(1);
    let mut sound = Vec::new();
    let mut say = |sound: &mut Vec<f32>, part: &'static str, texts: Vec<String>| {
        let from = sound.len();
        for text in texts {
            let start = seconds(sound.len() as i64);
            sound.extend(speak(&text));
            script.lines.push(Line {
                start,
                end: seconds(sound.len() as i64),
                text,
                part,
            });
            sound.resize(sound.len() + frames(0.6) as usize, 0.0);
        }
        [from, sound.len()]
    };
    say(&mut sound, "chat", lines("/opening"));
    let bed = say(
        &mut sound,
        "over music",
        [lines("/subjects/bees"), lines("/subjects/wasps")].concat(),
    );
    sound[bed[0]..bed[1]]
        .iter_mut()
        .zip(music(&[0, 5, 7, 3], 0.12).iter().cycle())
        .for_each(|(sample, under)| *sample += under);
    say(
        &mut sound,
        "chat",
        [lines("/subjects/wasps"), lines("/chat")].concat(),
    );
    let silence = [sound.len(), sound.len() + frames(6.0) as usize];
    sound.resize(silence[1], 0.0);
    say(&mut sound, "chat", lines("/signOff"));
    let [music, silence] = [bed, silence].map(|span| span.map(|at| seconds(at as i64)));
    Recording {
        script,
        audio: wav("episode.wav", &sound),
        music,
        silence,
    }
});

/// With a transcript whose times are `late`.
fn transcribed(late: f64, with_audio: bool) -> MadePreview {
    let shift = |line: &Line| Line {
        start: line.start + late,
        end: line.end + late,
        text: line.text.clone(),
        ..*line
    };
    let mut script = Script::new(1);
    script.lines = RECORDING.script.lines.iter().map(shift).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, script.vtt()).unwrap();
    let audio = with_audio.then(|| Source::File(RECORDING.audio.clone()));
    previewer(None)
        .make(
            &Episode {
                audio,
                ..Episode::of_file(file.path())
            },
            true,
        )
        .unwrap()
}

fn assert_clear_speech_cut_in_pauses(made: &MadePreview) {
    let (
        preview,
        Recording {
            script,
            music,
            silence,
            ..
        },
    ) = (&made.preview, &*RECORDING);
    assert!(
        (45.0..=65.0).contains(&(preview.end - preview.start)),
        "{preview:?}"
    );
    assert!(preview.start > music[1] - 1.0, "{preview:?}");
    assert!(preview.end < silence[0] + 0.5, "{preview:?}");
    for cut in [preview.start, preview.end] {
        assert!(
            !script
                .lines
                .iter()
                .any(|line| line.start < cut && cut < line.end),
            "{preview:?}"
        );
    }
}

#[test]
fn speech_music_under_speech_and_silence_are_told_apart() {
    let Recording {
        audio,
        music,
        silence,
        ..
    } = &*RECORDING;
    let classes = Sound::analyze(&mut open(audio)).unwrap().classes;
    for (class, [start, end]) in [
        (Class::Music, *music),
        (Class::Speech, [music[1], silence[0]]),
        (Class::Silence, *silence),
    ] {
        let seconds = &classes[start as usize + 2..end as usize - 1];
        assert!(
            seconds.iter().filter(|&&found| found == class).count() * 10 >= seconds.len() * 9,
            "{class:?}: {seconds:?}"
        );
    }
}

#[test]
fn audio_keeps_a_preview_off_music_and_moves_its_cuts_into_pauses() {
    assert!(
        RECORDING
            .script
            .share(&transcribed(0.0, false).preview, "over music")
            > 0.5
    );
    assert_clear_speech_cut_in_pauses(&transcribed(0.3, true));
}

#[test]
fn with_no_transcript_the_audio_alone_decides() {
    let made = previewer(None)
        .make(&Episode::of_file(&RECORDING.audio), false)
        .unwrap();
    assert_eq!(
        (made.preview.method, &*made.preview.text),
        (Method::Audio, "")
    );
    assert_clear_speech_cut_in_pauses(&made);
}

#[test]
fn a_clip_is_at_minus_16_lufs_without_clipping() {
    let made = transcribed(0.0, true);
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("clip.wav");
    made.write_clip(&path).unwrap();
    let clip = samples(&path);
    let analysis = analyze(&mut open(&path)).unwrap();
    assert!((analysis.duration - (made.preview.end - made.preview.start)).abs() < 0.001);
    assert!(
        (analysis.loudness + 16.0).abs() < 0.5,
        "{}",
        analysis.loudness
    );
    assert!(clip.iter().all(|sample| sample.abs() < 0.85));
}

#[test]
fn a_hook_is_the_loud_part_that_returns_and_is_cut_on_bar_lines() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut wandering = |bars: usize, gain: f32| {
        music(
            &(0..bars).map(|_| random.i32(0..12)).collect::<Vec<_>>(),
            gain,
        )
    };
    let chorus = music(&[0, 7, 9, 5, 0, 7, 2, 4, 5, 10, 3, 8, 1, 6, 11, 0], 0.8);
    let verse = music(&[2, 2, 9, 4, 11, 6, 1, 1, 8, 3, 10, 5, 7, 0, 4, 9], 0.3);
    // The verse returns as often but is quiet, and the solo is louder but comes once.
    let parts = [
        wandering(3, 0.3),
        verse.clone(),
        chorus.clone(),
        verse,
        wandering(16, 0.9),
        wandering(2, 0.3),
        chorus,
        wandering(3, 0.3),
    ];
    let made = previewer(None)
        .make(&Episode::of_file(&wav("song.wav", &parts.concat())), true)
        .unwrap();
    let hook = &made.preview;
    assert_eq!((hook.method, hook.warnings.len()), (Method::Hook, 0));
    assert!(
        [38.0, 138.0]
            .iter()
            .any(|chorus| hook.start > chorus - 0.1 && hook.end < chorus + 32.1),
        "{hook:?}"
    );
    assert!((hook.end - hook.start - 30.0).abs() < 0.1, "{hook:?}");
    assert!((hook.start + 0.05) % BAR < 0.1, "{hook:?}");

    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hook.mp3");
    made.write_clip(&path).unwrap();
    let clip = samples(&path);
    let peak = |samples: &[f32]| {
        samples
            .iter()
            .fold(0.0_f32, |peak, sample| peak.max(sample.abs()))
    };
    assert!(peak(&clip[..1000]).max(peak(&clip[clip.len() - 5000..])) < 0.05 * peak(&clip));
}
