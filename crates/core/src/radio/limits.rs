//! Which tracks may play at all, and what playing each would cost whatever came before it.

use super::cost::Cost;
use super::degraded::Degraded;
use super::filters::CodeRange;
use super::selection::Selection;
use super::song_map::SongMap;
use super::{Context, Mood, Pick, Session};
use crate::bundle::{Entry, Flags};
use crate::missing::MissingChunks;
use crate::{ArtistKey, HistoryWindow, Result, SongKey, Taste, View, category, folder};

/// A release is new for this many days.
pub const NEW_RELEASE_DAYS: u32 = 30;
/// Tracks between two wildcards.
const WILDCARD_GAP: u8 = 12;
/// They come sooner under a mood, since they must then fit it.
const WILDCARD_GAP_IN_MOOD: u8 = 8;
/// In place of a recency: the song must not play.
const FORBIDDEN: u32 = u32::MAX;

pub struct Limits<'a> {
    /// The recency of each song that this session played, or [`FORBIDDEN`].
    songs: SongMap,
    blocked_artists: &'a [ArtistKey],
    blocked_songs: Vec<SongKey>,
    ranges: Vec<CodeRange>,
    selection: Option<Selection>,
    refused_flags: u8,
    /// The [`Flags::CATEGORIES`] that do not suit this radio today.
    refused_categories: u8,
    listener: Option<&'a Taste>,
    is_unheard_only: bool,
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
        let blocked_rows = MissingChunks::all(session.blocked_tracks().map(|id| view.locate(id)))?;
        let mut blocked_songs = session.blocklist.songs.clone();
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
            selection: Selection::of(&session.request),
            refused_flags,
            refused_categories: refused_categories(session, context.today),
            listener: context.taste,
            is_unheard_only: session.request.unheard,
            history,
            mood: session.request.mood.unwrap_or(Mood::Any),
            today: context.today,
            heard: history.song_count() + session.played.len(),
        })
    }

    /// `None` for a track that a hard limit forbids.
    #[inline]
    pub fn cost(&self, entry: &Entry) -> Option<Cost> {
        if entry.is(self.refused_categories) || !self.passes_filters(entry) {
            return None;
        }
        let recency = match self.songs.get(entry.song()) {
            Some(FORBIDDEN) => return None,
            Some(recency) => recency,
            None => self.history.recency(entry.song()),
        };
        let is_refused = |listener: &Taste| {
            listener.dislikes(entry.song())
                || (self.is_unheard_only && listener.has_heard(entry.song()))
        };
        if (self.is_unheard_only && recency > 0) || self.listener.is_some_and(is_refused) {
            return None;
        }
        let is_wildcard = entry.is(Flags::LITTLE_PLAYED) && self.new_release_age(entry).is_some();
        let cost = Cost::new(!self.mood.fits(entry), recency);
        Some(cost.with(Degraded::WildcardRate.when(is_wildcard)))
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
            && (self.selection.as_ref()).is_none_or(|selection| selection.allows(entry))
    }

    #[inline]
    fn has_blocked_artist(&self, entry: &Entry) -> bool {
        !self.blocked_artists.is_empty()
            && entry
                .artists()
                .any(|artist| self.blocked_artists.contains(&artist))
    }
}

/// A category plays if a seed is of it, or if the request keeps to a genre or a folder of it.
fn refused_categories(session: &Session, today: u32) -> u8 {
    let request = &session.request;
    let folders = request.only_folders.iter();
    let names = (request.only_genres.iter().map(String::as_str))
        .chain(folders.flat_map(|path| folder::steps(path)));
    let mut allowed = names.fold(session.seeds.categories, |allowed, name| {
        allowed | category::of_name(name)
    });
    if request.any_season || category::is_christmas_season(today) {
        allowed |= Flags::CHRISTMAS;
    }
    Flags::CATEGORIES & !allowed
}
