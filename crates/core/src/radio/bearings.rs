//! Where one round looks: each anchor, pulled by what was played and liked, and pushed by what was skipped.

use super::anchor::{Aim, Place, SPACES};
use super::{Context, Preset, Session};
use crate::bundle::Space;
use crate::search::{Point, Query};
use crate::{GenreKey, Listener, Result, Spot, View, error::Needs};

/// Each beside the anchor's weight of one. Together they cannot outweigh it in any direction for long.
const PLAYED: f32 = 0.2;
const LIKED: f32 = 0.5;
const SKIPPED: f32 = -0.55;
/// A path is searched around this many places along it.
const WAYPOINTS: u8 = 5;

pub enum Bearing {
    Near {
        audio: Query,
        /// `None` for a seed without factors.
        colistened: Option<Query>,
        /// Halfway between the seed's factors and the listener's.
        taste: Option<Query>,
        /// The seed's own row, where a walk starts best.
        from: Option<Spot>,
    },
    Popular(Option<GenreKey>),
}

pub struct Bearings<'a> {
    pub list: Vec<Bearing>,
    /// The row of each anchor's track.
    pub seeds: Vec<Option<Spot>>,
    /// A listener whose factors belong to this bundle's model, with their direction and length.
    pub listener: Option<(&'a Listener, Query, f32)>,
    /// The sound of what was liked, and of what was skipped. Either may have no direction.
    pub verdicts: [Query; 2],
    /// The number of the path's last track, while the path lasts.
    pub arrival: Option<u32>,
    /// The anchor that the first bearing stands for.
    first_anchor: usize,
}

impl<'a> Bearings<'a> {
    pub fn new(session: &Session, view: &View, context: &Context<'a>) -> Result<Self> {
        let anchors = &session.anchors.list;
        let seeds =
            Needs::all(anchors.iter().map(|anchor| anchor.track.map_or(Ok(None), |(key, _)| view.locate(key))))?;
        let listener = context.listener.filter(|listener| view.model().is_some_and(|model| listener.fits(model)));
        let liking =
            Place([Point::default(), listener.map(|listener| Point::new(&listener.factors)).unwrap_or_default()]);
        let course = &session.course;
        let walks_on = session.request.preset == Preset::Default && anchors.len() == 1;
        let near = |place: &Place, from: Option<Spot>| {
            let pulls = [
                (place, 1.0),
                (&course.played, if walks_on { PLAYED } else { 0.0 }),
                (&course.liked, LIKED),
                (&course.skipped, SKIPPED),
            ];
            let [audio, colistened] = SPACES.map(|space| Query::new(&Place::sum(&pulls, space)));
            let taste = Query::new(&Place::sum(&[(place, 1.0), (&liking, 1.0)], Space::Taste));
            Bearing::Near {
                audio: audio.unwrap_or_else(|| Query::of_point(&place.0[0])),
                colistened: colistened.filter(|_| !place.0[1].is_empty()),
                taste: taste.filter(|_| listener.is_some()),
                from,
            }
        };
        let of_anchor = |at: usize| match &anchors[at].aim {
            Aim::Near(place) => near(place, seeds[at]),
            Aim::Popular(genre) => Bearing::Popular(genre.or(context.listener.and_then(|listener| listener.genre))),
        };

        let last = session.request.steps().saturating_sub(1) + u32::from(session.request.include_seed);
        let arrival = Some(last).filter(|&last| session.anchors.is_path && session.served <= last);
        let first_anchor = usize::from(session.anchors.is_path && arrival.is_none());
        let ends = anchors.first().and_then(|start| Some((start.place()?, anchors.get(1)?.place()?)));
        let list = match ends.filter(|_| arrival.is_some()) {
            Some((start, end)) => {
                let shares = (0..WAYPOINTS).map(|at| f32::from(at) / f32::from(WAYPOINTS - 1));
                shares.map(|share| near(&Place::blend(&[(start, 1.0 - share), (end, share)]), None)).collect()
            }
            None => (first_anchor..anchors.len()).map(of_anchor).collect(),
        };
        let length = |listener: &Listener| listener.factors.iter().map(|factor| factor * factor).sum::<f32>().sqrt();
        Ok(Self {
            list,
            seeds,
            listener: listener.and_then(|listener| Some((listener, Query::new(&listener.factors)?, length(listener)))),
            verdicts: [&course.liked, &course.skipped].map(|place| Query::of_point(&place.0[0])),
            arrival,
            first_anchor,
        })
    }

    /// What the session's track number `slot` aims at. Several seeds take turns, and a path moves steadily on.
    pub fn heading(&self, slot: u32) -> Heading {
        let Some(arrival) = self.arrival else {
            let bearing = slot as usize % self.list.len().max(1);
            return Heading { bearing, next: bearing, onward: 0.0, anchor: self.first_anchor + bearing };
        };
        let last = self.list.len().saturating_sub(1);
        let along = (slot as f32 / arrival.max(1) as f32).min(1.0) * last as f32;
        let bearing = along as usize;
        Heading { bearing, next: last.min(bearing + 1), onward: along - bearing as f32, anchor: 1 }
    }
}

/// A point `onward` of the way from one bearing to the next.
#[derive(Clone, Copy)]
pub struct Heading {
    pub bearing: usize,
    pub next: usize,
    pub onward: f32,
    /// The anchor that a reason names.
    pub anchor: usize,
}
