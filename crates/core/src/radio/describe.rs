//! Picks as a player shows them.

use super::fusion::Signal;
use super::select::Why;
use super::{Degraded, Pick, Session};
use crate::{Result, Track, View};
use serde::Serialize;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct RadioTrack {
    #[serde(flatten)]
    pub track: Track,
    /// Relevance, before diversity and the rules. It compares tracks of one batch only.
    pub score: f64,
    /// Why this track, in a few words of English.
    pub reason: String,
}

/// Where a batch was computed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Local,
    Edge,
    Origin,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Reply {
    pub tracks: Vec<RadioTrack>,
    pub source: Source,
    pub degraded: Vec<Degraded>,
    pub session_id: String,
    /// Hand it back for the next batch.
    pub cursor: String,
}

impl Session {
    pub fn describe(&self, view: &View, picks: &[Pick]) -> Result<Vec<RadioTrack>> {
        let tracks = view.tracks(picks.iter().map(|pick| pick.spot))?;
        let described = tracks.into_iter().zip(picks).map(|(track, pick)| RadioTrack {
            reason: self.reason(view, pick, &track),
            score: if pick.score.is_finite() { (f64::from(pick.score) * 1e4 + 0.5).floor() / 1e4 } else { 0.0 },
            track,
        });
        Ok(described.collect())
    }

    fn reason(&self, view: &View, pick: &Pick, track: &Track) -> String {
        let anchor = self.anchors.list.get(pick.anchor);
        let name = anchor.map_or("", |anchor| anchor.name.as_str());
        let artist = view
            .entry(pick.spot)
            .artists()
            .position(|artist| anchor.is_some_and(|anchor| anchor.artist == Some(artist)));
        let (start, subject) = match (pick.why, artist.and_then(|at| track.artists.get(at))) {
            (Why::Seed, _) => ("Where this radio starts", ""),
            (Why::Destination, _) => ("Where this path leads", ""),
            (Why::NewRelease, _) => ("New release", ""),
            (Why::Change, _) => ("For a change", ""),
            (Why::Like(_), Some(artist)) => ("More from ", artist.as_str()),
            (Why::Like(Signal::Taste), _) => ("Matches your taste", ""),
            (Why::Popular, _) if name.is_empty() => ("Popular now", ""),
            _ if name.is_empty() => ("Like where this radio started", ""),
            (Why::Popular, _) => ("Popular in ", name),
            (Why::OnTheWay, _) => ("On the way to ", name),
            (Why::Like(Signal::Audio), _) => ("Sounds like ", name),
            (Why::Like(Signal::Colistened), _) => ("Often played with ", name),
        };
        start.to_owned() + subject
    }
}
