//! Which tracks may play at all, and what playing each would cost whatever came before it.

use super::filters::Span;
use super::{Context, Degraded, Mood, Pick, Session};
use crate::bundle::{Entry, Flags};
use crate::history::Window;
use crate::search::sort;
use crate::{ArtistKey, Result, SongKey, View, error::Needs};

const NEW_DAYS: u32 = 30;
/// Costs hold the bits of bent rules, and above them how recently the song was heard.
const RECENCY_SHIFT: u32 = Degraded::History as u32;

/// What playing a track would bend. Lower is better, and the order is the order in which rules bend.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(pub u32);

impl Cost {
    pub const FREE: Self = Self(0);
    pub const NEW_RELEASE: Self = Self(Degraded::WildcardRate.bit(true));

    /// As bits of [`Degraded`].
    pub fn bent(self) -> u32 {
        self.0 & ((1 << RECENCY_SHIFT) - 1) | Degraded::History.bit(self.0 >> RECENCY_SHIFT != 0)
    }
}

/// A map from songs to numbers, as a sorted list behind a bitmap that turns most songs away at once.
struct Songs {
    sorted: Vec<u64>,
    bitmap: [u64; 64],
}

impl Songs {
    fn new(songs: impl Iterator<Item = (SongKey, u32)>) -> Self {
        let mut bitmap = [0; 64];
        let noted = songs.inspect(|(song, _)| bitmap[(song.0 >> 6 & 63) as usize] |= 1 << (song.0 & 63));
        let mut sorted: Vec<u64> = noted.map(|(song, number)| u64::from(song.0) << 32 | u64::from(number)).collect();
        sort(&mut sorted);
        Self { sorted, bitmap }
    }

    /// The greatest number given for `song`.
    #[inline]
    fn get(&self, song: SongKey) -> Option<u32> {
        if self.bitmap[(song.0 >> 6 & 63) as usize] >> (song.0 & 63) & 1 == 0 {
            return None;
        }
        let after = self.sorted.partition_point(|item| (item >> 32) as u32 <= song.0);
        self.sorted[..after].last().filter(|&item| (item >> 32) as u32 == song.0).map(|&item| item as u32)
    }
}

pub struct Limits<'a> {
    /// Each played song's recency, or `BANNED`.
    songs: Songs,
    blocked_artists: &'a [ArtistKey],
    blocked_songs: Vec<SongKey>,
    spans: Vec<Span>,
    refused_flags: u8,
    history: Window<'a>,
    mood: Mood,
    today: u32,
    /// About how many of the nearest tracks are used up.
    pub heard: usize,
}

const BANNED: u32 = u32::MAX;

impl<'a> Limits<'a> {
    /// `batch` is what this batch holds already, since no batch has a song twice.
    pub fn new(session: &'a Session, view: &View, context: &Context<'a>, batch: &[Pick]) -> Result<Self> {
        let blocked = Needs::all(session.blocked_ids().map(|key| view.locate(key)))?;
        let found = blocked.into_iter().flatten().map(|spot| view.entry(spot).song());
        let blocked_songs: Vec<_> = found.chain(session.blocked_tracks.iter().filter_map(|key| key.song())).collect();
        let seeds = session.anchors.list.iter().filter_map(|anchor| Some(anchor.track?.1));
        let banned = seeds.chain(blocked_songs.iter().copied()).chain(batch.iter().map(|pick| pick.song));
        let played = session.played.iter().copied().zip(Window::NEWEST..);
        // The session's own list is exact. Going by it alone also makes a retried request come out the same.
        let knows_all = session.played.len() == session.served as usize;
        let history = context
            .history
            .map(|history| history.seen_from(session.id(), context.today, knows_all))
            .unwrap_or_default();
        let by_likeness = session.anchors.list.iter().all(|anchor| anchor.place().is_some());
        Ok(Self {
            songs: Songs::new(played.chain(banned.map(|song| (song, BANNED)))),
            blocked_artists: &session.blocked_artists,
            blocked_songs,
            spans: session.request.filters.spans(),
            refused_flags: (Flags::EXPLICIT * u8::from(session.request.no_explicit))
                | (Flags::UNPLACED * u8::from(by_likeness)),
            history,
            mood: session.request.mood.unwrap_or(Mood::Any),
            today: context.today,
            heard: history.songs() + session.played.len(),
        })
    }

    #[inline]
    fn passes_filters(&self, entry: &Entry) -> bool {
        !entry.is(self.refused_flags)
            && self.spans.iter().all(|span| span.holds(entry))
            && (self.blocked_artists.is_empty()
                || !entry.artists().any(|artist| self.blocked_artists.contains(&artist)))
    }

    /// Whether a seed that the request asks to hear may play.
    pub fn allows_seed(&self, entry: &Entry) -> bool {
        self.passes_filters(entry) && !self.blocked_songs.contains(&entry.song())
    }

    /// Days since release, for a track released in the last 30. A day's grace covers time zones.
    #[inline]
    pub fn age(&self, entry: &Entry) -> Option<u32> {
        let age = self.today.saturating_add(1).checked_sub(entry.released().into())?.saturating_sub(1);
        (entry.released() != 0 && age <= NEW_DAYS).then_some(age)
    }

    /// `None` for a track that a hard limit forbids.
    #[inline]
    pub fn cost(&self, entry: &Entry) -> Option<Cost> {
        if !self.passes_filters(entry) {
            return None;
        }
        let recency = match self.songs.get(entry.song()) {
            Some(BANNED) => return None,
            Some(recency) => recency,
            None => self.history.recency(entry.song()),
        };
        let new = entry.is(Flags::LITTLE_PLAYED) && self.age(entry).is_some();
        Some(Cost(
            recency << RECENCY_SHIFT | Degraded::Mood.bit(!self.mood.fits(entry)) | Degraded::WildcardRate.bit(new),
        ))
    }

    /// Tracks between two wildcards. They come sooner under a mood, which they must then fit.
    pub fn wildcard_gap(&self) -> u8 {
        if self.mood == Mood::Any { 12 } else { 8 }
    }
}
