//! A preview as a file of its own: faded, and as loud as every other.

use crate::error::{Locate, Result, SoundError};
use ebur128::{EbuR128, Mode};
use songradio_audio::encode::AudioFile;
use songradio_audio::{Decoder, Frame, RATE, frames};
use std::path::Path;

/// In LUFS, as podcast directories ask.
const LOUDNESS: f64 = -16.0;
/// -1.5 dB, which leaves room for what MP3 adds.
const CEILING: f32 = 0.84;
/// Seconds in and out. Speech is cut in pauses, and a longer fade would swallow a word.
pub const SPEECH_FADES: [f64; 2] = [0.1, 0.2];
pub const MUSIC_FADES: [f64; 2] = [0.3, 2.0];

/// The sound between two times, ready to write.
pub fn cut(decoder: &mut Decoder, start: f64, end: f64, fades: [f64; 2]) -> Result<Vec<Frame>> {
    let first = frames(start);
    let last = frames(end);
    let mut clip = Vec::new();
    let mut at = 0;
    while at < last
        && let Some(block) = decoder.next_block()?
    {
        let [from, to] =
            [first, last].map(|frame| (frame - at).clamp(0, block.len() as i64) as usize);
        clip.extend_from_slice(&block[from..to]);
        at += block.len() as i64;
    }
    if at + frames(1.0) < last {
        return Err(SoundError::EndsEarly(songradio_audio::seconds(at)).into());
    }

    let [fade_in, fade_out] = fades.map(|seconds| frames(seconds) as f32);
    let length = clip.len();
    for (at, frame) in clip.iter_mut().enumerate() {
        let share = (at as f32 / fade_in)
            .min((length - 1 - at) as f32 / fade_out)
            .min(1.0);
        let gain = share * share * (3.0 - 2.0 * share);
        *frame = frame.map(|sample| sample * gain);
    }
    // Limiting takes some loudness away, which the next round gives back.
    for _ in 0..4 {
        let lacking = LOUDNESS - loudness(&clip)?;
        amplify(&mut clip, 10_f32.powf(lacking as f32 / 20.0));
        if lacking.abs() < 0.2 {
            break;
        }
    }
    Ok(clip)
}

fn loudness(clip: &[Frame]) -> Result<f64, SoundError> {
    let mut meter = EbuR128::new(2, RATE, Mode::I)?;
    meter.add_frames_f32(clip.as_flattened())?;
    Some(meter.loudness_global()?)
        .filter(|loudness| loudness.is_finite())
        .ok_or(SoundError::SilentClip)
}

/// The gain dips for 5 ms before a peak that would pass the ceiling, and recovers over 80 ms.
fn amplify(clip: &mut [Frame], gain: f32) {
    let mut allowed: Vec<f32> = clip
        .iter()
        .map(|[left, right]| (CEILING / (gain * left.abs().max(right.abs()))).min(1.0))
        .collect();
    let ease = |seconds: f32| {
        move |before: f32, share: &mut f32| {
            *share = share.min(before + (1.0 - before) / (seconds * RATE as f32));
            *share
        }
    };
    allowed.iter_mut().rev().fold(1.0, ease(0.005));
    allowed.iter_mut().fold(1.0, ease(0.08));
    clip.iter_mut()
        .zip(allowed)
        .for_each(|(frame, share)| *frame = frame.map(|sample| sample * gain * share));
}

/// `path` ends in `.mp3` or `.wav`.
pub fn write(clip: &[Frame], path: &Path) -> Result<()> {
    let written =
        AudioFile::create(path).and_then(|mut file| file.write(clip).and_then(|()| file.finish()));
    written.at(path.display())
}
