//! What the station has played, and how many listeners heard it.

use crate::entries::{Airing, PACKET_SECONDS};
use crate::queues::HeardCounts;
use serde::Serialize;
use std::collections::VecDeque;

const RECENT_TRACKS: usize = 12;
/// A listener has heard a track after this many seconds of it, or a third of a shorter one.
const HEARD_SECONDS: f64 = 30.0;

/// How many packets of a track a listener must be sent, to count as having heard it.
pub fn packets_until_heard(airing: &Airing) -> u32 {
    (HEARD_SECONDS.min(airing.duration / 3.0) / PACKET_SECONDS) as u32
}

/// A recent track, as `/now` lists it.
#[derive(Serialize)]
pub struct PlayedTrack {
    #[serde(flatten)]
    airing: Airing,
    /// How many heard this play of it.
    listeners: u64,
}

#[derive(Default)]
pub struct PlayLog {
    /// The newest first.
    recent: VecDeque<PlayedTrack>,
    /// The listeners of each track, over all its plays.
    pub totals: HeardCounts,
    /// Those of the totals that are not stored yet.
    unsaved: HeardCounts,
}

impl PlayLog {
    /// Notes that a packet of `airing` is being sent, and returns whether it is the first.
    pub fn note_packet(&mut self, airing: &Airing) -> bool {
        let is_first = self
            .recent
            .front()
            .is_none_or(|latest| latest.airing != *airing);
        if is_first {
            self.recent.push_front(PlayedTrack {
                airing: airing.clone(),
                listeners: 0,
            });
            self.recent.truncate(RECENT_TRACKS);
        }
        is_first
    }

    /// Counts more listeners as having heard the latest track.
    pub fn add_listeners(&mut self, count: u64) {
        let Some(latest) = self.recent.front_mut() else {
            return;
        };
        latest.listeners += count;
        let id = &latest.airing.track.id;
        let total = self.totals.entry(id.clone()).or_default();
        *total += count;
        self.unsaved.insert(id.clone(), *total);
    }

    /// The recent tracks that had taken over by this second of the sound, the newest first.
    pub fn started_by(&self, seconds: f64) -> Vec<&PlayedTrack> {
        self.recent
            .iter()
            .skip_while(|played| played.airing.start > seconds)
            .collect()
    }

    pub fn unsaved_totals(&self) -> HeardCounts {
        self.unsaved.clone()
    }

    /// A total that has risen since it was `saved` stays unsaved.
    pub fn mark_saved(&mut self, saved: &HeardCounts) {
        self.unsaved
            .retain(|id, total| saved.get(id) != Some(total));
    }
}
