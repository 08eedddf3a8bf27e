//! A play, skip or thumb, as the package keeps it until the engine is at hand.

use serde::Deserialize;
use songradio_core::{EventKind, IdKey, Reaction, Result, View};

#[derive(Deserialize)]
pub struct Event {
    #[serde(rename = "type")]
    kind: EventKind,
    track_id: String,
    ms_played: Option<u32>,
    /// Unix time, in seconds.
    at: u32,
    /// In whole plays, in place of the usual weight of its kind.
    weight: Option<f32>,
}

impl Event {
    pub fn into_reaction(self, view: &View) -> Result<Reaction> {
        let track = IdKey::new(&self.track_id);
        let kind = self.kind.given_time_played(self.ms_played);
        let mut reaction = Reaction::new(track, view.song_of(track)?, kind, self.at);
        reaction.weight = self.weight.unwrap_or(reaction.weight);
        Ok(reaction)
    }
}
