//! What a listener heard lately: one bloom filter for each session, so that old sessions can be forgotten whole.

mod bloom;

use crate::{SongKey, record::Record};
use bloom::Bloom;
use serde::{Deserialize, Serialize};

/// The running session and the five before it.
const WINDOW: usize = 6;
const IDLE_DAYS: u32 = 30;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Filter {
    /// The low bits of the session's id.
    session: [u8; 3],
    songs: Bloom,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct History {
    /// The day of the last play, counted from 1970.
    active: u32,
    /// Oldest first.
    filters: Vec<Filter>,
}

fn tag(session: u64) -> [u8; 3] {
    let [a, b, c, ..] = session.to_le_bytes();
    [a, b, c]
}

impl History {
    /// Adds songs that `session` served. A session not seen before pushes the oldest out of the window.
    pub fn record(&mut self, session: u64, songs: impl IntoIterator<Item = SongKey>, today: u32) {
        let forgotten = self.filters.len() - self.window(session, today).len();
        self.filters.drain(..forgotten);
        self.active = self.active.max(today);
        let known = self.filters.iter().position(|filter| filter.session == tag(session));
        let at = known.unwrap_or_else(|| {
            self.filters.push(Filter { session: tag(session), songs: Bloom::default() });
            self.filters.len() - 1
        });
        songs.into_iter().for_each(|song| self.filters[at].songs.insert(song));
    }

    fn window(&self, session: u64, today: u32) -> &[Filter] {
        if today.saturating_sub(self.active) > IDLE_DAYS {
            return &[];
        }
        let running = self.filters.iter().any(|filter| filter.session == tag(session));
        &self.filters[self.filters.len().saturating_sub(WINDOW - usize::from(!running))..]
    }

    /// The history as `session` sees it today.
    pub fn seen_from(&self, session: u64, today: u32) -> Window<'_> {
        Window(self.window(session, today))
    }
}

#[derive(Clone, Copy, Default)]
pub struct Window<'a>(&'a [Filter]);

impl Window<'_> {
    /// Zero for a song not heard, one for a song last heard in the oldest session, and so on.
    pub fn recency(self, song: SongKey) -> u32 {
        self.0.iter().rposition(|filter| filter.songs.contains(song)).map_or(0, |at| at as u32 + 1)
    }

    pub fn songs(self) -> usize {
        self.0.iter().map(|filter| filter.songs.count() as usize).sum()
    }
}

impl Record for History {
    const NAME: &'static str = "listening history";
    const VERSION: u8 = 1;

    fn check(&self) -> Result<(), &'static str> {
        let whole = self.filters.len() <= WINDOW && self.filters.iter().all(|filter| filter.songs.is_whole());
        if whole { Ok(()) } else { Err("a filter has the wrong size") }
    }
}
