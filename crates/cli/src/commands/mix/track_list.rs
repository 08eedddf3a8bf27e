//! The tracks of a mix, each with the transition into it.

use crate::output::{self, minutes_and_seconds, track_name};
use serde::Serialize;
use songradio_audio::mix::{CuedTrack, Mixer, TransitionKind};
use songradio_audio::seconds;
use songradio_core::Track;

/// A track of the mix. This is a line of `--json`, and its times are in seconds.
#[derive(Serialize)]
pub struct MixedTrack {
    pub track: Track,
    /// `start`, `matched`, `fade` or `cut`.
    transition: &'static str,
    /// The time in the mix at which it begins to sound.
    start: f64,
    /// How long it sounds together with the track before.
    overlap: f64,
    /// The time in the track at which it begins.
    from: f64,
    /// The length of the overlap, if that is beat-matched.
    bars: Option<usize>,
    /// The tempo of the overlap, likewise.
    tempo: Option<f64>,
}

impl MixedTrack {
    /// The track that a new mixer opens with.
    pub fn first(mixer: &Mixer<Track>) -> Self {
        let playing = mixer.playing();
        Self {
            track: playing.song.label.clone(),
            transition: "start",
            start: 0.0,
            overlap: 0.0,
            from: playing.time_at(0),
            bars: None,
            tempo: None,
        }
    }

    /// A track that the mixer has cued.
    pub fn cued(join: &CuedTrack<Track>) -> Self {
        let mut mixed = Self {
            track: join.channel.song.label.clone(),
            transition: join.transition.kind.name(),
            start: seconds(join.start),
            overlap: join.transition.seconds,
            from: join.channel.time_at(join.start),
            bars: None,
            tempo: None,
        };
        if let TransitionKind::Matched { bars, tempo } = join.transition.kind {
            mixed.bars = Some(bars);
            mixed.tempo = Some(tempo);
        }
        mixed
    }

    /// When it takes over from the track before, which is in the middle of their overlap.
    pub fn takeover_time(&self) -> f64 {
        self.start + self.overlap / 2.0
    }

    fn table_row(&self) -> Vec<String> {
        let transition = match self.bars.zip(self.tempo) {
            Some((bars, tempo)) => format!("{bars} bars at {tempo:.1} BPM"),
            None if self.overlap > 0.0 => format!("a fade of {:.1} s", self.overlap),
            None => String::new(),
        };
        vec![
            minutes_and_seconds(self.start),
            track_name(&self.track),
            transition,
        ]
    }
}

pub fn table(tracks: &[MixedTrack]) -> String {
    let rows = tracks.iter().map(MixedTrack::table_row).collect();
    output::table(["At", "Track", "Comes in over"], rows)
}
