//! Renders the plans and encodes the mix.
//!
//! To resume, it renders again from a track's entrance, which gives the same samples, and starts the encoder a little
//! before the first frame that is missing. No MP3 frame borrows bits from another, so the new ones follow the old.

use super::plan::load;
use crate::entries::{Airing, Entrance, PACKET_FRAMES, Packet, Plan};
use crate::queues::{Lane, Queues};
use anyhow::Result;
use songradio_audio::encode::{MP3_FRAME, Mp3, mp3_frames};
use songradio_audio::mix::{BLOCK, CROSSFADE, Mixer, Song, Transition, plan};
use songradio_audio::{frames, seconds};
use std::collections::VecDeque;
use std::path::Path;

const PACKET: i64 = (PACKET_FRAMES * MP3_FRAME) as i64;
/// By this long after an overlap, the limiter and the encoder have forgotten the track before.
const SETTLED_SECONDS: f64 = 2.5;

/// A track in the mix, as far as it must be remembered.
struct Entered {
    entrance: Entrance,
    airing: Airing,
}

impl Entered {
    fn new(entrance: Entrance, plan: Plan, song: &Song<()>) -> Self {
        let (start, transition) = (
            seconds(entrance.start) + entrance.transition.seconds / 2.0,
            entrance.transition.kind.name().into(),
        );
        Self {
            airing: Airing {
                billing: plan.pick.billing,
                start,
                duration: song.analysis.duration,
                transition,
            },
            entrance,
        }
    }

    fn alone_at(&self) -> i64 {
        self.entrance.start + frames(self.entrance.transition.seconds)
    }
}

/// The first plan from number `from` on whose audio is still there.
fn playable(queues: &mut dyn Queues, media: &Path, mut from: u64) -> Result<(u64, Plan, Song<()>)> {
    loop {
        let (number, plan) = queues.take::<Plan>(Lane::Plans, from)?;
        match load(&plan.pick, media) {
            Ok(song) => return Ok((number, plan, song)),
            Err(cause) => {
                eprintln!(
                    "warning: the track {:?} was planned, and is passed over: {cause}",
                    plan.pick.billing.id
                )
            }
        }
        from = number + 1;
        // The planner needs room more than a restart needs its way back.
        if queues.checkpoint(Lane::Plans)?.0 == number {
            queues.release(Lane::Plans, from)?;
        }
    }
}

/// `room` is the bound of the queue of sound, in packets.
pub fn run(queues: &mut dyn Queues, media: &Path, room: usize) -> Result<()> {
    let (mut number, checkpoint) = queues.resume::<Entrance>(Lane::Sound)?;
    let missing_from = (number - 1) as i64 * PACKET;
    let (plan_number, first, song) = playable(
        queues,
        media,
        checkpoint
            .as_ref()
            .map_or(1, |entrance| entrance.plan_number),
    )?;
    let resumed = checkpoint.filter(|entrance| entrance.plan_number == plan_number);
    let entrance = resumed.unwrap_or(Entrance {
        plan_number,
        transition: Transition::opening(song.analysis.start),
        start: missing_from,
    });
    let encode_from =
        (missing_from - PACKET).max(entrance.start.min(missing_from)) / PACKET * PACKET;
    let mut entered = VecDeque::from([Entered::new(entrance, first, &song)]);
    let mut mixer = Mixer::resume(
        song,
        &entered[0].entrance.transition,
        entered[0].entrance.start,
    )?;

    let (mut encoder, mut mp3) = (Mp3::for_stream()?, Vec::new());
    // The number of the packet that the encoder is filling, which may be one that exists.
    let mut filling = (encode_from / PACKET) as u64 + 1;
    encoder.encode(
        &vec![[0.0; 2]; (mixer.position() - encode_from).max(0) as usize],
        &mut mp3,
    )?;
    loop {
        let now = mixer.position();
        if let Some(last) = entered.back().filter(|last| now >= last.alone_at()) {
            let next = cue(queues, media, &mut mixer, last)?;
            entered.push_back(next);
        }
        let block = mixer.render();
        encoder.encode(
            &block[(encode_from - now).clamp(0, BLOCK as i64) as usize..],
            &mut mp3,
        )?;
        let Some(length) = mp3_frames(&mp3).nth(PACKET_FRAMES - 1) else {
            continue;
        };
        let (mp3, end) = (mp3.drain(..length).collect(), filling as i64 * PACKET);
        filling += 1;
        if filling <= number {
            continue;
        }
        while entered
            .get(1)
            .is_some_and(|next| next.alone_at() + frames(SETTLED_SECONDS) <= end)
        {
            entered.pop_front();
        }
        let airing = entered
            .iter()
            .rfind(|track| frames(track.airing.start) <= end - PACKET / 2)
            .unwrap_or(&entered[0]);
        queues.push(
            Lane::Sound,
            number,
            &Packet {
                number,
                airing: airing.airing.clone(),
                mp3,
            },
            &entered[0].entrance,
            room,
        )?;
        queues.release(Lane::Plans, entered[0].entrance.plan_number)?;
        number += 1;
    }
}

fn cue(
    queues: &mut dyn Queues,
    media: &Path,
    mixer: &mut Mixer<()>,
    last: &Entered,
) -> Result<Entered> {
    let wanted = last.entrance.plan_number + 1;
    let (plan_number, next, song) = playable(queues, media, wanted)?;
    // A plan is no use if the track that it leads from is not the one that plays.
    let transition = match plan_number == wanted && next.transition.seconds > 0.0 {
        true => next.transition.clone(),
        false => plan(
            &mixer.playing().song.analysis,
            &song.analysis,
            last.entrance.transition.alone_from(),
            CROSSFADE,
        ),
    };
    let start = mixer.cue_planned(song.clone(), transition.clone())?;
    Ok(Entered::new(
        Entrance {
            plan_number,
            transition,
            start,
        },
        next,
        &song,
    ))
}
