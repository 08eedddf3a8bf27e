//! The third stage: it mixes the planned tracks, and queues the sound as packets.
//!
//! To resume, it renders again from the start of a track, which gives the same samples.

use super::load::load_song;
use super::packet_encoder::{EncodedPacket, PacketEncoder, first_frame_of};
use crate::entries::{Airing, PACKET_FRAMES, Packet, Plan, TrackStart};
use crate::error::Result;
use crate::queues::{QueueId, Queues};
use songradio_audio::mix::{self, CROSSFADE, Mixer, Song, Transition};
use songradio_audio::{frames, seconds};
use std::collections::VecDeque;
use std::path::Path;

/// By this long after an overlap, the limiter and the encoder have forgotten the track before.
const SETTLED_SECONDS: f64 = 2.5;

/// Turns the queue of plans into the queue of sound, which holds at most `capacity` packets.
pub fn run(queues: &mut dyn Queues, media: &Path, capacity: usize) -> Result<()> {
    let mut renderer = Renderer::resume(queues, media, capacity)?;
    loop {
        renderer.render_block()?;
    }
}

struct Renderer<'a> {
    queues: &'a mut dyn Queues,
    media: &'a Path,
    capacity: usize,
    mixer: Mixer<()>,
    encoder: PacketEncoder,
    /// In the order of play, and never empty. A restart would render from the first.
    tracks: VecDeque<MixedTrack>,
}

impl<'a> Renderer<'a> {
    fn resume(queues: &'a mut dyn Queues, media: &'a Path, capacity: usize) -> Result<Self> {
        let resume = queues.resume_point::<TrackStart>(QueueId::Sound)?;
        let first_plan = resume
            .checkpoint
            .as_ref()
            .map_or(1, |start| start.plan_number);
        let loaded = next_playable(queues, media, first_plan)?;
        let start = match resume.checkpoint {
            Some(start) if start.plan_number == loaded.number => start,
            // The station is new, or the audio of the track that was playing is gone.
            _ => TrackStart {
                plan_number: loaded.number,
                transition: Transition::opening(loaded.song.analysis.start),
                frame: first_frame_of(resume.next_number),
            },
        };

        let mixer = Mixer::resume(loaded.song.clone(), &start.transition, start.frame)?;
        let encoder = PacketEncoder::new(resume.next_number, start.frame, mixer.position())?;
        Ok(Self {
            queues,
            media,
            capacity,
            mixer,
            encoder,
            tracks: VecDeque::from([MixedTrack::new(start, loaded)]),
        })
    }

    fn render_block(&mut self) -> Result<()> {
        let position = self.mixer.position();
        self.cue_next_track_if_due(position)?;
        let block = self.mixer.render();
        if let Some(encoded) = self.encoder.encode(&block, position)? {
            self.queue_packet(encoded)?;
        }
        Ok(())
    }

    /// Gives the mixer another track, once the last one sounds alone.
    fn cue_next_track_if_due(&mut self, position: i64) -> Result<()> {
        let Some(last) = self
            .tracks
            .back()
            .filter(|last| position >= last.overlap_end())
        else {
            return Ok(());
        };
        let expected_number = last.start.plan_number + 1;
        let next = next_playable(self.queues, self.media, expected_number)?;

        // A plan is no use if the track that it leads from is not the one that plays.
        let plan_fits = next.number == expected_number && next.plan.transition.seconds > 0.0;
        let transition = if plan_fits {
            next.plan.transition.clone()
        } else {
            let playing = &self.mixer.playing().song;
            let earliest = last.start.transition.alone_from();
            mix::plan(&playing.analysis, &next.song.analysis, earliest, CROSSFADE)
        };

        let frame = self
            .mixer
            .cue_planned(next.song.clone(), transition.clone())?;
        let start = TrackStart {
            plan_number: next.number,
            transition,
            frame,
        };
        self.tracks.push_back(MixedTrack::new(start, next));
        Ok(())
    }

    fn queue_packet(&mut self, encoded: EncodedPacket) -> Result<()> {
        let EncodedPacket { number, mp3 } = encoded;
        let end = first_frame_of(number + 1);
        while self
            .tracks
            .get(1)
            .is_some_and(|next| next.has_settled_by(end))
        {
            self.tracks.pop_front();
        }

        let middle = end - PACKET_FRAMES / 2;
        let oldest = &self.tracks[0];
        let on_air = self
            .tracks
            .iter()
            .rfind(|track| frames(track.airing.start) <= middle)
            .unwrap_or(oldest);
        let packet = Packet {
            number,
            airing: on_air.airing.clone(),
            mp3,
        };

        let checkpoint = &oldest.start;
        self.queues
            .push(QueueId::Sound, number, &packet, checkpoint, self.capacity)?;
        self.queues.release(QueueId::Plans, checkpoint.plan_number)
    }
}

/// A track that the mixer has been given.
struct MixedTrack {
    start: TrackStart,
    airing: Airing,
}

impl MixedTrack {
    fn new(start: TrackStart, loaded: LoadedPlan) -> Self {
        let airing = Airing {
            track: loaded.plan.pick.track,
            start: seconds(start.frame) + start.transition.seconds / 2.0,
            duration: loaded.song.analysis.duration,
            transition: start.transition.kind.name().into(),
        };
        Self { start, airing }
    }

    /// The frame from which it sounds alone.
    fn overlap_end(&self) -> i64 {
        self.start.frame + frames(self.start.transition.seconds)
    }

    /// Whether the sound from `frame` on owes nothing to the track before.
    fn has_settled_by(&self, frame: i64) -> bool {
        self.overlap_end() + frames(SETTLED_SECONDS) <= frame
    }
}

/// A plan with its audio.
struct LoadedPlan {
    number: u64,
    plan: Plan,
    song: Song<()>,
}

/// The first plan from the number `from` on whose audio is still there.
fn next_playable(queues: &mut dyn Queues, media: &Path, mut from: u64) -> Result<LoadedPlan> {
    loop {
        let entry = queues.wait_for::<Plan>(QueueId::Plans, from)?;
        let number = entry.number;
        let plan = entry.value;
        match load_song(&plan.pick, media) {
            Ok(song) => return Ok(LoadedPlan { number, plan, song }),
            Err(cause) => {
                let id = &plan.pick.track.id;
                eprintln!("warning: the track {id:?} was planned, and is passed over: {cause}");
            }
        }

        from = number + 1;
        // With no plan left to try, the plan stage needs room in its queue. That matters more than
        // keeping the plan that a restart would render from.
        if queues.checkpoint(QueueId::Plans)?.last_number == number {
            queues.release(QueueId::Plans, from)?;
        }
    }
}
