use super::anchor::{Anchors, Place};
use super::request::{MAX_BLOCKED, MAX_SEEDS, check_count, require};
use super::rules::Trail;
use super::select::{Pick, Round, Why};
use super::{Degraded, Feedback, MAX_COUNT, Request};
use crate::search::{Point, Searcher};
use crate::{ArtistKey, History, IdKey, Listener, Result, SongKey, View, bundle, error::Needs, record::Record};
use serde::{Deserialize, Serialize};

/// Tracks chosen from one pool of candidates. A longer batch walks on, round by round.
const ROUND: usize = 100;
/// Tracks whose sound the next batch keeps its distance from.
const RECENT: usize = 4;

/// A skip or a thumb loses half its force in 23 tracks.
const FADING: f32 = 0.97;
/// Rows around a seed that are enough for a first playlist.
const SURROUNDINGS: usize = 2048;

/// What the host knows and a session does not.
#[derive(Clone, Copy, Default)]
pub struct Context<'a> {
    /// Days since 1970.
    pub today: u32,
    pub listener: Option<&'a Listener>,
    pub history: Option<&'a History>,
}

/// Tracks that a session would play next.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    pub picks: Vec<Pick>,
    pub degraded: Vec<Degraded>,
}

/// Where listening has pushed the radio, as directions in one bundle's spaces.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Course {
    pub played: Place,
    pub liked: Place,
    pub skipped: Place,
    /// How hard the verdicts push. It fades with each track.
    pub force: f32,
    pub recent: Vec<Point>,
}

/// All that one radio remembers. It names no rows, so it can move between hosts and outlive a bundle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Session {
    id: u64,
    pub(super) request: Request,
    bundle: u64,
    pub(super) anchors: Anchors,
    pub(super) course: Course,
    /// The last [`MAX_COUNT`] songs, oldest first.
    pub(super) played: Vec<SongKey>,
    pub(super) served: u32,
    pub(super) trail: Trail,
    pub(super) blocked_artists: Vec<ArtistKey>,
    /// The ids, and the songs of those that have been found, which stay blocked where the id is out of reach.
    pub(super) blocked_tracks: Vec<IdKey>,
}

impl Session {
    /// `id` should be random: it tells this session's filter in the history from the others.
    pub fn start(view: &View, mut request: Request, id: u64) -> Result<Self> {
        request.check()?;
        request.filters.check_against(view.index().shape)?;
        Ok(Self {
            id,
            bundle: view.bundle_id(),
            anchors: Anchors::resolve(view, &request)?,
            course: Course::default(),
            played: Vec::new(),
            served: 0,
            trail: Trail::new(std::mem::take(&mut request.order)),
            blocked_artists: request.blocked_artists.drain(..).map(|name| ArtistKey::new(&name)).collect(),
            blocked_tracks: request.blocked_tracks.drain(..).map(|id| IdKey::new(&id)).collect(),
            request,
        })
    }

    pub fn id(&self) -> u64 {
        self.id
    }

    /// What the session has blocked, which its request no longer lists.
    pub fn blocks(&self) -> (&[ArtistKey], Vec<IdKey>) {
        (&self.blocked_artists, self.blocked_ids().collect())
    }

    pub(super) fn blocked_ids(&self) -> impl Iterator<Item = IdKey> {
        self.blocked_tracks.iter().copied().filter(|key| key.song().is_none())
    }

    pub fn request(&self) -> &Request {
        &self.request
    }

    /// Looks for the seeds again if the session began on another bundle or did not find them all. What it played
    /// stays played.
    pub fn rebase(&mut self, view: &View) -> Result<()> {
        if self.bundle != view.bundle_id() || self.anchors.lack_a_seed() {
            self.anchors = Anchors::resolve(view, &self.request)?;
        }
        if self.bundle != view.bundle_id() {
            (self.bundle, self.course) = (view.bundle_id(), Course::default());
        }
        Ok(())
    }

    /// Takes in what the listener did. It changes nothing if it fails. Tracks not in the view steer nothing.
    pub fn steer(&mut self, view: &View, feedback: &Feedback) -> Result<()> {
        feedback.check()?;
        let blocked = [
            self.blocked_artists.len() + feedback.blocked_artists.len(),
            self.blocked_ids().count() + feedback.disliked.len(),
        ];
        require(
            blocked.iter().all(|&count| count <= 2 * MAX_BLOCKED),
            "a session can block at most 2,000 artists and 2,000 tracks",
        )?;
        // The newest verdict weighs a fixed share, so that it is felt however many came before.
        let verdicts =
            [(&feedback.liked, true, 0.5), (&feedback.skipped, false, 0.5), (&feedback.disliked, false, 1.0)];
        let verdicts =
            verdicts.into_iter().flat_map(|(ids, liked, weight)| ids.iter().map(move |id| (id, liked, weight)));
        for (spot, liked, weight) in
            Needs::all(verdicts.map(|(id, liked, weight)| Ok((view.locate(IdKey::new(id))?, liked, weight))))?
        {
            let Some(spot) = spot else { continue };
            let mean = if liked { &mut self.course.liked } else { &mut self.course.skipped };
            *mean = Place::blend(&[(mean, 1.0), (&Place::of(view, spot), weight)]);
            self.course.force = 0.5 + weight;
        }
        self.blocked_tracks.extend(feedback.disliked.iter().map(|id| IdKey::new(id)));
        self.blocked_artists.extend(feedback.blocked_artists.iter().map(|name| ArtistKey::new(name)));
        self.request.mood = feedback.mood.or(self.request.mood);
        self.request.adventure = feedback.adventure.or(self.request.adventure);
        Ok(())
    }

    /// For a host that loads pages on demand: asks for enough around each seed to play from. A seed with no place
    /// needs the whole part, and gives `false`.
    pub fn require_surroundings(&self, view: &View) -> Result<bool> {
        let places = self.anchors.list.iter().map(|anchor| anchor.place().filter(|_| anchor.track.is_some()));
        let (Some(places), Some(part)) = (places.collect::<Option<Vec<_>>>(), view.parts().first()) else {
            return Ok(false);
        };
        Needs::all(places.iter().map(|place| part.require_around(&place.0[0], SURROUNDINGS))).map(|_| true)
    }

    /// The songs served, oldest first.
    pub fn played(&self) -> &[SongKey] {
        &self.played
    }

    /// Chooses the next `count` tracks. They count as played only once they are [accepted](Self::accept).
    pub fn plan(&self, view: &View, context: &Context, count: usize, searcher: &mut Searcher) -> Result<Batch> {
        check_count(count)?;
        require(self.bundle == view.bundle_id(), "the session belongs to another bundle")?;
        let (mut picks, mut ahead) = (Vec::<Pick>::with_capacity(count), None::<Self>);
        loop {
            let wanted = ROUND.min(count - picks.len());
            let round = Round::new(ahead.as_ref().unwrap_or(self), view, context, &picks)?.play(wanted, searcher);
            picks.extend(&round);
            if round.len() < wanted || picks.len() == count {
                break;
            }
            ahead.get_or_insert_with(|| self.clone()).accept(view, &round);
        }
        let personal = context.listener.zip(view.model()).is_some_and(|(listener, model)| listener.fits(model));
        let lacking = self.anchors.degraded
            | Degraded::Short.bit(picks.len() < count)
            | Degraded::NoFactors.bit(self.request.user_id.is_some() && !personal)
            | Degraded::NoExplicitData.bit(self.request.no_explicit && !view.index().marks_explicit)
            | Degraded::PartialCatalog.bit(view.is_partial());
        let degraded = Degraded::list(picks.iter().fold(lacking, |bits, pick| bits | pick.bent));
        Ok(Batch { picks, degraded })
    }

    /// Marks picks as played: a whole batch, or the start of one.
    pub fn accept(&mut self, view: &View, picks: &[Pick]) {
        for pick in picks {
            self.played.push(pick.song);
            self.course.force *= FADING;
            self.trail.push(&view.entry(pick.spot), pick.why == Why::NewRelease);
        }
        self.remember_blocked_songs(view);
        self.served = self.served.saturating_add(picks.len() as u32);
        self.played.drain(..self.played.len().saturating_sub(MAX_COUNT));
        let course = &mut self.course;
        for pick in picks[picks.len().saturating_sub(2 * RECENT)..].iter().filter(|pick| pick.why != Why::NewRelease) {
            let place = Place::of(view, pick.spot);
            course.played = Place::blend(&[(&course.played, 1.0), (&place, 0.25)]);
            let [audio, _] = place.0;
            course.recent.push(audio);
        }
        course.recent.drain(..course.recent.len().saturating_sub(RECENT));
    }

    fn remember_blocked_songs(&mut self, view: &View) {
        let mut songs = self.blocked_tracks.len() - self.blocked_ids().count();
        for at in 0..self.blocked_tracks.len() {
            let Ok(Some(spot)) = view.locate(self.blocked_tracks[at]) else { continue };
            let song = IdKey::of_song(view.entry(spot).song());
            if songs < 2 * MAX_BLOCKED && !self.blocked_tracks.contains(&song) {
                self.blocked_tracks.push(song);
                songs += 1;
            }
        }
    }
}

impl Record for Session {
    const NAME: &'static str = "cursor";
    const VERSION: u8 = 1;

    fn check(&self) -> std::result::Result<(), &'static str> {
        let Course { played, liked, skipped, recent, .. } = &self.course;
        let places = self.anchors.list.iter().filter_map(|anchor| anchor.place()).chain([played, liked, skipped]);
        let whole = self.request.check().is_ok()
            && (1..=MAX_SEEDS).contains(&self.anchors.list.len())
            && (!self.anchors.is_path || self.anchors.list.len() == 2)
            && places.flat_map(|place| &place.0).chain(recent).all(|point| point.0.len() <= bundle::MAX_DIMS)
            && recent.len() <= RECENT
            && self.played.len() <= MAX_COUNT
            && self.blocked_artists.len().max(self.blocked_ids().count()) <= 2 * MAX_BLOCKED
            && self.blocked_tracks.len() - self.blocked_ids().count() <= 2 * MAX_BLOCKED
            && self.trail.is_whole();
        if whole { Ok(()) } else { Err("it holds more than a session can") }
    }
}
