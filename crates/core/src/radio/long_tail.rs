//! When a host that holds only the hot set needs the origin, what it asks, and how the origin answers.

use super::{Batch, Context, Degraded, Feedback, Session};
use crate::bundle::Marks;
use crate::record::Record;
use crate::{ArtistKey, Error, Guest, History, IdKey, Listener, Result, Searcher, Spot, View, error::Needs};
use serde::{Deserialize, Serialize};

/// From this many tracks into a session, the long tail joins in however rich the hot set is.
const DEEP: u32 = 200;
/// The origin plays this many tracks ahead, and sends those as the candidates.
const CANDIDATES: usize = 300;
const TRACKS_OF_A_SEED_ARTIST: usize = 24;
const MAX_LISTED: usize = 100;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Want {
    Candidates { session: Box<Session>, feedback: Feedback, listener: Option<Listener>, history: Option<History> },
    Tracks(Vec<IdKey>),
    Search { text: String, limit: u32 },
}

/// A question for the origin, which answers with a [`Guest`].
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Ask {
    pub bundle: u64,
    /// The asker is still loading, and needs the hot set's tracks too.
    pub hot_too: bool,
    pub want: Want,
}

impl Record for Ask {
    const NAME: &'static str = "request for candidates";
    const VERSION: u8 = 1;

    fn check(&self) -> std::result::Result<(), &'static str> {
        match &self.want {
            Want::Candidates { session, listener, history, .. } => {
                session.check()?;
                listener.iter().try_for_each(Record::check)?;
                history.iter().try_for_each(Record::check)
            }
            Want::Tracks(keys) if keys.len() > MAX_LISTED => Err("it names too many tracks"),
            Want::Search { text, limit } if text.len() > 1024 || *limit as usize > MAX_LISTED => {
                Err("its search is too long")
            }
            _ => Ok(()),
        }
    }
}

impl Session {
    /// Every track that the session or the feedback names.
    pub(super) fn named_tracks(&self, feedback: &Feedback) -> Vec<IdKey> {
        let ids = self
            .request
            .tracks()
            .chain(&self.request.to)
            .chain(&feedback.skipped)
            .chain(&feedback.liked)
            .chain(&feedback.disliked);
        ids.map(|id| IdKey::new(id)).chain(self.blocked_ids()).collect()
    }

    /// Whether the next batch needs tracks that `hot` does not hold.
    pub fn needs_long_tail(&self, hot: &View, feedback: &Feedback) -> Result<bool> {
        let spots = Needs::all(self.named_tracks(feedback).into_iter().map(|key| hot.locate(key)))?;
        Ok(self.served >= DEEP || self.anchors.lack_a_seed() || spots.contains(&None))
    }
}

impl Batch {
    /// Whether it bent a rule that more tracks would have kept.
    pub fn is_thin(&self) -> bool {
        use Degraded::{ArtistCap, ArtistSpacing, History, Mood, Short};
        self.degraded.iter().any(|reason| matches!(reason, ArtistSpacing | ArtistCap | Mood | History | Short))
    }
}

impl Ask {
    /// `view` is the whole catalog, or the hot set with what its shards gave.
    pub fn answer(&self, view: &View, today: u32, searcher: &mut Searcher) -> Result<Vec<u8>> {
        if self.bundle != view.bundle_id() {
            return Err(Error::Request("the origin holds another bundle".into()));
        }
        let (mut spots, near) = self.named(view)?;
        if let Some((session, context)) = self.steered(view, today)? {
            spots.extend(session.plan(view, &context, CANDIDATES, searcher)?.picks.iter().map(|pick| pick.spot));
            spots.retain(|spot| self.hot_too || spot.part() > 0);
            spots.sort_unstable();
            spots.dedup();
        }
        Guest::encode(view, &spots, (Marks::NEAR * u8::from(near)) | (Marks::PARTIAL * u8::from(view.is_partial())))
    }

    /// The tracks of `view` that it names or searches for, and whether they are near matches only.
    pub(super) fn named(&self, view: &View) -> Result<(Vec<Spot>, bool)> {
        let locate = |keys: &[IdKey]| {
            let spots = Needs::all(keys.iter().map(|&key| view.locate(key)));
            spots.map(|spots| spots.into_iter().flatten().collect::<Vec<_>>())
        };
        match &self.want {
            Want::Tracks(keys) => Ok((locate(keys)?, false)),
            Want::Search { text, limit } => {
                let matches = view.find(text, *limit as usize)?;
                Ok((matches.iter().map(|found| found.spot).collect(), matches.iter().any(|found| found.near)))
            }
            Want::Candidates { session, feedback, .. } => {
                let mut spots = locate(&session.named_tracks(feedback))?;
                for artist in session.request.seed_artists.iter().map(|name| ArtistKey::new(name)) {
                    let theirs = view.spots().filter(|&spot| view.entry(spot).artists().any(|own| own == artist));
                    spots.extend(theirs.take(TRACKS_OF_A_SEED_ARTIST));
                }
                Ok((spots, false))
            }
        }
    }

    /// If it asks for candidates: its session, with the seeds found in `view` and the feedback taken in.
    pub fn steered(&self, view: &View, today: u32) -> Result<Option<(Session, Context<'_>)>> {
        let Want::Candidates { session, feedback, listener, history } = &self.want else { return Ok(None) };
        let mut session = Session::clone(session);
        session.rebase(view)?;
        session.steer(view, feedback)?;
        Ok(Some((session, Context { today, listener: listener.as_ref(), history: history.as_ref() })))
    }
}
