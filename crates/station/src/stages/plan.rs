//! The second stage: it analyses each pick, and plans the transition into it.
//!
//! A pick that cannot be played is passed over here.

use super::load::load_song;
use crate::entries::{Pick, Plan};
use crate::error::{Error, Result};
use crate::queues::{QueueId, Queues, TRACK_CAPACITY};
use songradio_audio::mix::{self, CROSSFADE, Song, Transition};
use std::path::Path;

/// After this many picks in a row that cannot be played, the stage fails.
const MAX_FAILURES: usize = 50;

/// The track that was planned last, which the next transition leads out of.
struct Previous {
    song: Song<()>,
    /// The transition into it.
    transition: Transition,
}

/// Turns the queue of picks into the queue of plans.
pub fn run(queues: &mut dyn Queues, media: &Path) -> Result<()> {
    let resume = queues.resume_point::<Plan>(QueueId::Plans)?;
    let mut number = resume.next_number;
    let mut next_pick = 1;
    let mut previous = None;
    if let Some(last) = resume.checkpoint {
        next_pick = last.pick_number + 1;
        previous = load_song(&last.pick, media).ok().map(|song| Previous {
            song,
            transition: last.transition,
        });
    }

    let mut failures = 0;
    loop {
        queues.release(QueueId::Picks, next_pick)?;
        let pick = queues.wait_for::<Pick>(QueueId::Picks, next_pick)?;
        next_pick = pick.number + 1;

        let song = match load_song(&pick.value, media) {
            Ok(song) => song,
            Err(cause) => {
                let id = &pick.value.track.id;
                eprintln!("warning: the track {id:?} was passed over: {cause}");
                failures += 1;
                if failures < MAX_FAILURES {
                    continue;
                }
                return Err(Error::UnplayableTracks {
                    count: MAX_FAILURES,
                    last: cause,
                    has_planned: number > 1,
                });
            }
        };
        failures = 0;

        let plan = Plan {
            pick: pick.value,
            pick_number: pick.number,
            transition: transition_into(&song, previous.as_ref()),
        };
        queues.push(QueueId::Plans, number, &plan, &plan, TRACK_CAPACITY)?;
        number += 1;
        previous = Some(Previous {
            song,
            transition: plan.transition,
        });
    }
}

fn transition_into(song: &Song<()>, previous: Option<&Previous>) -> Transition {
    let Some(previous) = previous else {
        return Transition::opening(song.analysis.start);
    };
    let earliest = previous.transition.alone_from();
    mix::plan(&previous.song.analysis, &song.analysis, earliest, CROSSFADE)
}
