//! Analyses each pick, and plans the way into it. What cannot be played is passed over here.

use super::Hopeless;
use crate::entries::{Pick, Plan};
use crate::queues::{Lane, Queues, TRACKS};
use anyhow::{Result, bail};
use songradio_audio::library::Cache;
use songradio_audio::mix::{CROSSFADE, Song, Transition, plan};
use std::path::Path;

/// A shorter track would be gone before the renderer could make a checkpoint within it.
const SHORTEST_SECONDS: f64 = 10.0;
/// After this many picks in a row that cannot be played, the stage fails.
const FAILURES: usize = 50;

pub fn load(pick: &Pick, media: &Path) -> Result<Song<()>, String> {
    let song = Cache::of_user().song((), media, &pick.audio_url)?;
    if song.analysis.end - song.analysis.start < SHORTEST_SECONDS {
        return Err("it is shorter than 10 seconds".into());
    }
    Ok(song)
}

pub fn run(queues: &mut dyn Queues, media: &Path) -> Result<()> {
    let (mut number, last) = queues.resume::<Plan>(Lane::Plans)?;
    let mut wanted = last.as_ref().map_or(1, |last| last.pick_number + 1);
    let mut last = last.and_then(|last| Some((load(&last.pick, media).ok()?, last.transition)));
    let mut failures = 0;
    loop {
        queues.release(Lane::Picks, wanted)?;
        let (pick_number, pick) = queues.take::<Pick>(Lane::Picks, wanted)?;
        wanted = pick_number + 1;
        let song = match load(&pick, media) {
            Ok(song) => song,
            Err(cause) => {
                eprintln!(
                    "warning: the track {:?} was passed over: {cause}",
                    pick.billing.id
                );
                failures += 1;
                let message =
                    format!("{FAILURES} tracks in a row could not be played. The last: {cause}");
                match number {
                    _ if failures < FAILURES => continue,
                    1 => bail!(Hopeless(message)),
                    _ => bail!(message),
                }
            }
        };
        let transition = match &last {
            Some((from, way_in)) => plan(
                &from.analysis,
                &song.analysis,
                way_in.alone_from(),
                CROSSFADE,
            ),
            None => Transition::opening(song.analysis.start),
        };
        let planned = Plan {
            pick,
            pick_number,
            transition,
        };
        queues.push(Lane::Plans, number, &planned, &planned, TRACKS)?;
        (number, failures, last) = (number + 1, 0, Some((song, planned.transition)));
    }
}
