//! An exact model of what a listener's history must remember.

use std::collections::{HashMap, HashSet, VecDeque};

/// The running session and the five before it.
const SLOTS: usize = 6;

/// Each session's songs, by its id. Sessions that start at the same moment share a slot.
type Slot = HashMap<String, HashSet<u32>>;

/// The songs of a listener's latest sessions.
#[derive(Default)]
pub struct HistoryWindow {
    /// The songs whose dislike the ledger has recorded.
    pub disliked: HashSet<u32>,
    /// The songs of every dislike that was sent, whatever came of it.
    pub maybe_disliked: HashSet<u32>,
    /// Oldest first.
    slots: VecDeque<Slot>,
    /// When the newest session was recorded.
    pub last_start_ms: u64,
}

impl HistoryWindow {
    fn slot_of(&self, session_id: &str) -> Option<usize> {
        let mut slots = self.slots.iter();
        slots.position(|slot| slot.contains_key(session_id))
    }

    pub fn contains(&self, session_id: &str) -> bool {
        self.slot_of(session_id).is_some()
    }

    pub fn heard_in_another_session(&self, session_id: &str, song: u32) -> bool {
        // A new session pushes the oldest out.
        let remembered = if self.contains(session_id) {
            SLOTS
        } else {
            SLOTS - 1
        };
        let mut sessions = self.slots.iter().rev().take(remembered).flatten();
        sessions.any(|(other_id, songs)| other_id != session_id && songs.contains(&song))
    }

    pub fn record(
        &mut self,
        session_id: &str,
        songs: impl Iterator<Item = u32>,
        shares_slot: bool,
    ) {
        if !self.contains(session_id) && !shares_slot {
            self.slots.push_back(Slot::new());
            if self.slots.len() > SLOTS {
                self.slots.pop_front();
            }
        }
        let newest = self.slots.len() - 1;
        let slot = self.slot_of(session_id).unwrap_or(newest);
        let recorded = self.slots[slot].entry(session_id.to_owned()).or_default();
        recorded.extend(songs);
    }
}
