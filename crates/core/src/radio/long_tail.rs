//! When a host that holds only the hot set needs the origin, what it asks, and how the origin answers.

use super::{Batch, Context, Degraded, Feedback, Session};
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
    fn named_tracks(&self, feedback: &Feedback) -> Vec<IdKey> {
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
    /// `view` is the whole catalog.
    pub fn answer(self, view: &View, today: u32, searcher: &mut Searcher) -> Result<Vec<u8>> {
        if self.bundle != view.bundle_id() {
            return Err(Error::Request("the origin holds another bundle".into()));
        }
        let locate = |keys: Vec<IdKey>| {
            Needs::all(keys.into_iter().map(|key| view.locate(key))).map(|spots| spots.into_iter().flatten())
        };
        let (spots, near): (Vec<Spot>, bool) = match self.want {
            Want::Tracks(keys) => (locate(keys)?.collect(), false),
            Want::Search { text, limit } => {
                let matches = view.find(&text, limit as usize)?;
                (matches.iter().map(|found| found.spot).collect(), matches.iter().any(|found| found.near))
            }
            Want::Candidates { mut session, feedback, listener, history } => {
                session.rebase(view)?;
                session.steer(view, &feedback)?;
                let mut spots: Vec<Spot> = locate(session.named_tracks(&feedback))?.collect();
                for artist in session.request.seed_artists.iter().map(|name| ArtistKey::new(name)) {
                    let theirs = view.spots().filter(|&spot| view.entry(spot).artists().any(|own| own == artist));
                    spots.extend(theirs.take(TRACKS_OF_A_SEED_ARTIST));
                }
                let context = Context { today, listener: listener.as_ref(), history: history.as_ref() };
                spots.extend(session.plan(view, &context, CANDIDATES, searcher)?.picks.iter().map(|pick| pick.spot));
                spots.retain(|spot| self.hot_too || spot.part() > 0);
                spots.sort_unstable();
                spots.dedup();
                (spots, false)
            }
        };
        Guest::encode(view, &spots, near)
    }
}
