//! Which tracks may play at all, and what playing each would cost whatever came before it.

use super::degraded::{Degraded, DegradedSet};
use super::filters::CodeRange;
use super::{Context, Mood, Pick, Session};
use crate::HistoryWindow;
use crate::bundle::{Entry, Flags};
use crate::missing::MissingChunks;
use crate::search::sort;
use crate::{ArtistKey, Result, SongKey, View};

/// A release is new for this many days.
pub const NEW_RELEASE_DAYS: u32 = 30;
/// Tracks between two wildcards.
const WILDCARD_GAP: u8 = 12;
/// They come sooner under a mood, since they must then fit it.
const WILDCARD_GAP_IN_MOOD: u8 = 8;
/// In place of a recency: the song must not play.
const FORBIDDEN: u32 = u32::MAX;

/// The soft rules that playing a track would relax. Lower is better.
///
/// The low bits are a [`DegradedSet`]. The bits from that of [`Degraded::History`] upwards hold how
/// recently the song was heard. So comparing two costs relaxes the rules in the order of
/// [`Degraded`], and repeats the song that was heard longest ago.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u32);

impl Cost {
    pub const FREE: Self = Self(0);
    pub const NEW_RELEASE: Self = Self(Degraded::WildcardRate.when(true).0);
    /// Above that of any track.
    pub const MAX: Self = Self(u32::MAX);
    const RECENCY_SHIFT: u32 = Degraded::History as u32;

    /// This cost if more rules are relaxed too.
    #[inline]
    pub fn with(self, rules: DegradedSet) -> Self {
        Self(self.0 | rules.0)
    }

    pub fn relaxed(self) -> DegradedSet {
        let rules = self.0 & ((1 << Self::RECENCY_SHIFT) - 1);
        let recency = self.0 >> Self::RECENCY_SHIFT;
        DegradedSet(rules) | Degraded::History.when(recency != 0)
    }

    /// To subtract from a cosine. Two costs that [`Limits::cost`] gives differ by at least 8 and
    /// two cosines by at most 2, so the cost decides.
    pub fn penalty(self) -> f32 {
        self.0 as f32
    }
}

pub struct Limits<'a> {
    /// The recency of each song that this session played, or [`FORBIDDEN`].
    songs: SongMap,
    blocked_artists: &'a [ArtistKey],
    blocked_songs: Vec<SongKey>,
    ranges: Vec<CodeRange>,
    refused_flags: u8,
    history: HistoryWindow<'a>,
    mood: Mood,
    today: u32,
    /// About how many of the nearest tracks have been heard.
    pub heard: usize,
}

impl<'a> Limits<'a> {
    /// `batch` is what this batch holds already, since no batch has a song twice.
    pub fn new(
        session: &'a Session,
        view: &View,
        context: &Context<'a>,
        batch: &[Pick],
    ) -> Result<Self> {
        let blocked_rows = MissingChunks::all(session.blocklist.ids().map(|id| view.locate(id)))?;
        let mut blocked_songs: Vec<SongKey> = session.blocklist.songs().collect();
        blocked_songs.extend(
            blocked_rows
                .into_iter()
                .flatten()
                .map(|row| view.entry(row).song()),
        );

        let forbidden = session
            .seeds
            .tracks()
            .map(|track| track.song)
            .chain(blocked_songs.iter().copied())
            .chain(batch.iter().map(|pick| pick.song));
        let played = session.played.iter().copied().zip(HistoryWindow::NEWEST..);
        let songs = SongMap::new(played.chain(forbidden.map(|song| (song, FORBIDDEN))));

        // The session's own list is exact, so its bloom filter is ignored while that list is whole.
        // That also makes a retried request come out the same.
        let lists_every_song = session.played.len() == session.served as usize;
        let history = match context.history {
            Some(history) => history.seen_from(session.id(), context.today, lists_every_song),
            None => HistoryWindow::default(),
        };

        let mut refused_flags = 0;
        if session.request.no_explicit {
            refused_flags |= Flags::EXPLICIT;
        }
        if session
            .seeds
            .list
            .iter()
            .all(|seed| seed.vectors().is_some())
        {
            refused_flags |= Flags::NO_EMBEDDING;
        }
        Ok(Self {
            songs,
            blocked_artists: &session.blocklist.artists,
            blocked_songs,
            ranges: session.request.filters.ranges(),
            refused_flags,
            history,
            mood: session.request.mood.unwrap_or(Mood::Any),
            today: context.today,
            heard: history.song_count() + session.played.len(),
        })
    }

    /// `None` for a track that a hard limit forbids.
    #[inline]
    pub fn cost(&self, entry: &Entry) -> Option<Cost> {
        if !self.passes_filters(entry) {
            return None;
        }
        let recency = match self.songs.get(entry.song()) {
            Some(FORBIDDEN) => return None,
            Some(recency) => recency,
            None => self.history.recency(entry.song()),
        };
        let is_wildcard = entry.is(Flags::LITTLE_PLAYED) && self.new_release_age(entry).is_some();
        let rules =
            Degraded::Mood.when(!self.mood.fits(entry)) | Degraded::WildcardRate.when(is_wildcard);
        Some(Cost(recency << Cost::RECENCY_SHIFT).with(rules))
    }

    /// Whether a seed that the request asks to hear may play.
    pub fn allows_seed(&self, entry: &Entry) -> bool {
        self.passes_filters(entry) && !self.blocked_songs.contains(&entry.song())
    }

    /// The days since its release, if a track is a new release.
    #[inline]
    pub fn new_release_age(&self, entry: &Entry) -> Option<u32> {
        let released = u32::from(entry.released());
        // It is tomorrow already in some time zones.
        let is_out = released != 0 && released <= self.today.saturating_add(1);
        let age = self.today.saturating_sub(released);
        (is_out && age <= NEW_RELEASE_DAYS).then_some(age)
    }

    /// How many tracks lie between two wildcards.
    pub fn wildcard_gap(&self) -> u8 {
        if self.mood == Mood::Any {
            WILDCARD_GAP
        } else {
            WILDCARD_GAP_IN_MOOD
        }
    }

    #[inline]
    fn passes_filters(&self, entry: &Entry) -> bool {
        !entry.is(self.refused_flags)
            && self.ranges.iter().all(|range| range.contains(entry))
            && !self.has_blocked_artist(entry)
    }

    #[inline]
    fn has_blocked_artist(&self, entry: &Entry) -> bool {
        !self.blocked_artists.is_empty()
            && entry
                .artists()
                .any(|artist| self.blocked_artists.contains(&artist))
    }
}

/// A map from songs to numbers. Every candidate is looked up in it, and nearly all are absent.
struct SongMap {
    /// A song's key in the high half, and its number in the low half.
    sorted: Vec<u64>,
    /// One bit for each value of a key's low 12 bits, which answers for most absent songs.
    bitmap: [u64; 64],
}

impl SongMap {
    fn new(songs: impl Iterator<Item = (SongKey, u32)>) -> Self {
        let mut map = Self {
            sorted: Vec::new(),
            bitmap: [0; 64],
        };
        for (song, number) in songs {
            let (word, bit) = Self::bit_of(song);
            map.bitmap[word] |= bit;
            map.sorted.push(u64::from(song.0) << 32 | u64::from(number));
        }
        sort(&mut map.sorted);
        map
    }

    #[inline]
    fn bit_of(song: SongKey) -> (usize, u64) {
        ((song.0 >> 6 & 63) as usize, 1 << (song.0 & 63))
    }

    /// The greatest number that was given for `song`.
    #[inline]
    fn get(&self, song: SongKey) -> Option<u32> {
        let (word, bit) = Self::bit_of(song);
        if self.bitmap[word] & bit == 0 {
            return None;
        }
        let key_of = |item: u64| (item >> 32) as u32;
        let end = self.sorted.partition_point(|&item| key_of(item) <= song.0);
        let &item = self.sorted[..end].last()?;
        (key_of(item) == song.0).then_some(item as u32)
    }
}
