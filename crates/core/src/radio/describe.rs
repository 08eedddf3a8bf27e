//! Picks as a player shows them.

use super::pick::{Leader, Pick, Reason};
use super::{RadioTrack, Session};
use crate::{Result, Track, View};

impl Session {
    /// The picks with their titles and reasons. `view` is the one that they were planned on.
    pub fn describe(&self, view: &View, picks: &[Pick]) -> Result<Vec<RadioTrack>> {
        let tracks = view.tracks(picks.iter().map(|pick| pick.row_ref))?;
        let describe = |(track, pick): (Track, &Pick)| RadioTrack {
            reason: self.reason_in_words(view, pick, &track),
            score: to_four_places(pick.score),
            track,
        };
        Ok(tracks.into_iter().zip(picks).map(describe).collect())
    }

    fn reason_in_words(&self, view: &View, pick: &Pick, track: &Track) -> String {
        let seed = self.seeds.list.get(pick.seed);
        let seed_name = seed.map_or("", |seed| seed.name.as_str());
        let seed_artist = seed.and_then(|seed| seed.artist);
        let billing = view
            .entry(pick.row_ref)
            .artists()
            .position(|artist| Some(artist) == seed_artist);
        let shared_artist = billing.and_then(|at| track.artists.get(at));

        match (pick.reason, shared_artist) {
            (Reason::Seed, _) => "Where this radio starts".into(),
            (Reason::Destination, _) => "Where this path leads".into(),
            (Reason::NewRelease, _) => "New release".into(),
            (Reason::Unlike, _) => "For a change".into(),
            (Reason::Similar(_) | Reason::Taste | Reason::OwnArtist, Some(artist)) => {
                format!("More from {artist}")
            }
            (Reason::Taste, _) => "Matches your taste".into(),
            (Reason::OwnArtist, _) => "By an artist you play".into(),
            (Reason::Popular, _) if seed_name.is_empty() => "Popular now".into(),
            _ if seed_name.is_empty() => "Like where this radio started".into(),
            (Reason::Popular, _) => format!("Popular in {seed_name}"),
            (Reason::OnPath, _) => format!("On the way to {seed_name}"),
            (Reason::Similar(Leader::Audio), _) if !view.index().lacks_sound => {
                format!("Sounds like {seed_name}")
            }
            (Reason::Similar(Leader::Colistening), _) => format!("Often played with {seed_name}"),
            (Reason::Similar(_), _) => format!("Like {seed_name}"),
        }
    }
}

fn to_four_places(score: f32) -> f64 {
    if score.is_finite() {
        (f64::from(score) * 1e4 + 0.5).floor() / 1e4
    } else {
        0.0
    }
}
