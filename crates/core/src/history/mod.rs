//! What a listener heard lately: one bloom filter for each session, so that old sessions can be forgotten whole.

mod bloom;

use crate::{SongKey, record::Record};
use bloom::Bloom;
use serde::{Deserialize, Serialize};

/// The running session and the five before it.
const WINDOW: usize = 6;
/// With sessions that started together, which share a place in the window.
const MAX_FILTERS: usize = 40;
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
    /// Oldest first. An extra filter shares the place of the one before it.
    filters: Vec<Filter>,
}

fn tag(session: u64) -> [u8; 3] {
    let [a, b, c, ..] = session.to_le_bytes();
    [a, b, c]
}

impl History {
    /// Adds songs that `session` served. A session not seen before pushes the oldest out of the window.
    pub fn record(&mut self, session: u64, songs: impl IntoIterator<Item = SongKey>, today: u32) {
        self.add(session, songs, today, false);
    }

    /// The same for a session that started at the same moment as the newest. It pushes nothing out, so that a burst
    /// of starts cannot make a listener's history forget the first of them.
    pub fn record_alongside(
        &mut self,
        session: u64,
        songs: impl IntoIterator<Item = SongKey>,
        today: u32,
    ) {
        self.add(session, songs, today, true);
    }

    fn add(
        &mut self,
        session: u64,
        songs: impl IntoIterator<Item = SongKey>,
        today: u32,
        alongside: bool,
    ) {
        let forgotten = self.filters.len() - self.window(session, today, alongside).len();
        self.filters.drain(..forgotten);
        self.active = self.active.max(today);
        let known = self
            .filters
            .iter()
            .position(|filter| filter.session == tag(session));
        let at = known.unwrap_or_else(|| {
            self.filters.push(Filter {
                session: tag(session),
                songs: Bloom::new(alongside && !self.filters.is_empty()),
            });
            self.filters.len() - 1
        });
        songs
            .into_iter()
            .for_each(|song| self.filters[at].songs.insert(song));
    }

    fn window(&self, session: u64, today: u32, alongside: bool) -> &[Filter] {
        if today.saturating_sub(self.active) > IDLE_DAYS {
            return &[];
        }
        if self
            .filters
            .iter()
            .any(|filter| filter.session == tag(session))
        {
            return &self.filters;
        }
        let mut places = self
            .filters
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, filter)| !filter.songs.is_extra());
        let start = places
            .nth(WINDOW - 2 + usize::from(alongside))
            .map_or(0, |(at, _)| at);
        &self.filters[start.max(self.filters.len().saturating_sub(MAX_FILTERS - 1))..]
    }

    /// The history as `session` sees it today. With `others_only`, its own filter is left out.
    pub fn seen_from(&self, session: u64, today: u32, others_only: bool) -> Window<'_> {
        Window {
            filters: self.window(session, today, false),
            ignored: others_only.then(|| tag(session)),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Window<'a> {
    filters: &'a [Filter],
    ignored: Option<[u8; 3]>,
}

impl Window<'_> {
    /// Above every value of [`Self::recency`].
    pub const NEWEST: u32 = MAX_FILTERS as u32 + 1;

    /// Zero for a song not heard, one for a song last heard in the oldest session, and so on.
    pub fn recency(self, song: SongKey) -> u32 {
        let heard =
            |filter: &Filter| Some(filter.session) != self.ignored && filter.songs.contains(song);
        self.filters
            .iter()
            .rposition(heard)
            .map_or(0, |at| at as u32 + 1)
    }

    pub fn songs(self) -> usize {
        let counted = self
            .filters
            .iter()
            .filter(|filter| Some(filter.session) != self.ignored);
        counted.map(|filter| filter.songs.count() as usize).sum()
    }
}

impl Record for History {
    const NAME: &'static str = "listening history";
    const VERSION: u8 = 1;

    fn check(&self) -> Result<(), &'static str> {
        let whole = self.filters.len() <= MAX_FILTERS
            && self.filters.iter().all(|filter| filter.songs.is_whole());
        if whole {
            Ok(())
        } else {
            Err("a filter has the wrong size")
        }
    }
}
