//! One track's channel: its gain, its fades, and the cut of its bass.

use super::Block;
use crate::analysis::DUAL_MONO_GAIN_LU;
use crate::{Analysis, RATE};
use std::f32::consts::{FRAC_PI_2, PI};
use std::ops::Range;

/// Every track is brought to this many LUFS, ReplayGain's level.
/// Any louder, and limiting makes dynamic ones quieter.
const LOUDNESS: f32 = -18.0;
/// A quiet recording is raised by at most this many decibels.
const MAX_GAIN_DB: f32 = 30.0;
const BASS_HZ: f32 = 160.0;
/// Where two tracks meet with no fade, the gain moves from one's to the other's in this many
/// frames.
const GLIDE: i64 = RATE as i64 / 2;

type Span = Range<i64>;

pub struct Fader {
    gain: f32,
    glide: Option<(Span, f32)>,
    fade_in: Span,
    fade_out: Option<Span>,
    bass_in: Option<Span>,
    bass_out: Option<Span>,
    filters: [HighPass; 2],
}

/// From 0 before the span to 1 at its end. An empty span is a step.
fn progress(span: &Span, frame: i64) -> f32 {
    if frame >= span.end {
        1.0
    } else {
        (frame - span.start).max(0) as f32 / (span.end - span.start).max(1) as f32
    }
}

/// The power of a fade in and of a fade out together stays level.
fn equal_power(share: f32) -> f32 {
    if share == 1.0 {
        1.0
    } else {
        (FRAC_PI_2 * share).sin()
    }
}

impl Fader {
    pub fn new(track: &Analysis) -> Self {
        let dual_mono = if track.mono { DUAL_MONO_GAIN_LU } else { 0.0 };
        let decibels = (LOUDNESS - track.loudness - dual_mono).min(MAX_GAIN_DB);
        let gain = 10_f32.powf(decibels / 20.0);
        let filters = Default::default();
        Self {
            gain,
            glide: None,
            fade_in: 0..0,
            fade_out: None,
            bass_in: None,
            bass_out: None,
            filters,
        }
    }

    pub fn enter(&mut self, fade: Span, bass: Option<Span>) {
        self.fade_in = fade;
        self.bass_in = bass;
    }

    pub fn leave(&mut self, fade: Option<Span>, bass: Option<Span>) {
        self.fade_out = fade;
        self.bass_out = bass;
    }

    pub fn glide_from(&mut self, other: &Self, frame: i64) {
        self.glide = Some((frame..frame + GLIDE, other.gain));
    }

    /// Adds `sound`, which begins at the mix's frame `now`, to `out`.
    pub fn add(&mut self, sound: &Block, now: i64, out: &mut Block) {
        let damping = (PI * BASS_HZ / RATE as f32).tan();
        for ((frame, sound), out) in (now..).zip(sound).zip(out) {
            let past = |span: &Option<Span>, otherwise: f32| {
                span.as_ref()
                    .map_or(otherwise, |span| progress(span, frame))
            };
            let gain = self.glide.as_ref().map_or(self.gain, |(span, from)| {
                from + (self.gain - from) * progress(span, frame)
            });
            let gain = gain
                * equal_power(progress(&self.fade_in, frame))
                * equal_power(1.0 - past(&self.fade_out, 0.0));
            let cut = 1.0 - past(&self.bass_in, 1.0) * (1.0 - past(&self.bass_out, 0.0));
            for side in 0..2 {
                let without_bass = self.filters[side].pass(sound[side], damping);
                out[side] += gain * (sound[side] + cut * (without_bass - sound[side]));
            }
        }
    }
}

/// A second-order Butterworth filter, in its state-variable form.
#[derive(Default)]
struct HighPass([f32; 2]);

impl HighPass {
    fn pass(&mut self, sample: f32, g: f32) -> f32 {
        // The tiny offset keeps the state out of the denormal numbers, which are slow.
        let k = std::f32::consts::SQRT_2 + g;
        let [band, low] = self.0;
        let high = (sample + 1e-15 - k * band - low) * (1.0 / (1.0 + g * k));
        self.0 = [band + 2.0 * g * high, low + 2.0 * g * (band + g * high)];
        high
    }
}
