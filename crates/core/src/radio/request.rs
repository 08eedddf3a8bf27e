use super::{Filters, Mood};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// The most tracks in one batch.
pub const MAX_COUNT: usize = 5000;
pub(super) const MAX_SEEDS: usize = 5;
pub(super) const MAX_BLOCKED: usize = 1000;
const MAX_TEXT_BYTES: usize = 1024;
const MAX_STEPS: u32 = 200;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Preset {
    #[default]
    Default,
    /// The common published design, kept as a baseline.
    Textbook,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Order {
    /// Tempo and genre keep changing.
    #[default]
    Varied,
    /// For mixing: each track is a short step from the last in tempo, key and energy.
    Flow,
}

/// A session's trail holds its order, so a request in a stored record takes no room for it.
mod only_as_text {
    use super::Order;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(order: &Order, out: S) -> Result<S::Ok, S::Error> {
        if out.is_human_readable() { order.serialize(out) } else { out.serialize_unit() }
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(input: D) -> Result<Order, D::Error> {
        if input.is_human_readable() { Order::deserialize(input) } else { Ok(Order::default()) }
    }
}

/// What radio to play. With no seed at all, it plays the most played tracks.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Request {
    /// The seed.
    pub track_id: Option<String>,
    /// More seeds. There may be five of all kinds together, and the radio takes them in turn.
    pub seed_tracks: Vec<String>,
    pub seed_artists: Vec<String>,
    pub seed_genres: Vec<String>,
    /// Play the seed track first.
    pub include_seed: bool,
    /// A track to travel to. It plays as the last of `steps` tracks, and the radio then stays around it.
    pub to: Option<String>,
    /// From 1 to 200; 20 if left out.
    pub steps: Option<u32>,
    pub user_id: Option<String>,
    /// Tracks in the first batch; 50 if left out.
    pub count: Option<u32>,
    pub mood: Option<Mood>,
    pub filters: Filters,
    pub no_explicit: bool,
    /// By name. Tracks that feature them are blocked too.
    pub blocked_artists: Vec<String>,
    /// By id. Their other versions are blocked too.
    pub blocked_tracks: Vec<String>,
    /// MMR's λ, from 0 to 1; 0.3 if left out.
    pub diversity: Option<f32>,
    /// From 0, familiar, to 1, adventurous; 0.5 if left out.
    pub adventure: Option<f32>,
    pub preset: Preset,
    /// Any value but 0 varies the playlist, in the same way each time.
    pub random_seed: u32,
    #[serde(with = "only_as_text")]
    #[cfg_attr(feature = "schema", schemars(with = "Order"))]
    pub order: Order,
}

impl Request {
    pub fn check(&self) -> Result<()> {
        let seeds = self.tracks().count() + self.seed_artists.len() + self.seed_genres.len();
        require(seeds <= MAX_SEEDS, "there can be at most 5 seeds, counting tracks, artists and genres")?;
        require(self.to.is_none() || seeds == 1, "a path needs exactly one seed to start from")?;
        require(self.steps.is_none_or(|steps| (1..=MAX_STEPS).contains(&steps)), "steps must be from 1 to 200")?;
        require(self.steps.is_none() || self.to.is_some(), "steps needs a track to travel to")?;
        check_count(self.count())?;
        check_dials(self.diversity, self.adventure)?;
        let names =
            [&self.seed_tracks, &self.seed_artists, &self.seed_genres, &self.blocked_artists, &self.blocked_tracks];
        check_lists(&names)?;
        let texts = [&self.track_id, &self.to, &self.user_id];
        require(
            texts.into_iter().flatten().all(|text| text.len() <= MAX_TEXT_BYTES),
            "an id is longer than 1,024 bytes",
        )?;
        self.filters.check()
    }

    pub fn count(&self) -> usize {
        self.count.map_or(50, |count| count as usize)
    }

    pub(super) fn steps(&self) -> u32 {
        self.steps.unwrap_or(20)
    }

    /// The ids of the seed tracks.
    pub fn tracks(&self) -> impl Iterator<Item = &String> {
        self.track_id.iter().chain(&self.seed_tracks)
    }
}

/// What a listener did since the last batch. It steers the very next track.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Feedback {
    /// Ids of tracks to move away from.
    pub skipped: Vec<String>,
    /// Ids of tracks to move towards.
    pub liked: Vec<String>,
    /// Ids of tracks to move further from, and not to play again in this session.
    pub disliked: Vec<String>,
    pub blocked_artists: Vec<String>,
    pub mood: Option<Mood>,
    pub adventure: Option<f32>,
}

impl Feedback {
    pub fn check(&self) -> Result<()> {
        check_dials(None, self.adventure)?;
        check_lists(&[&self.skipped, &self.liked, &self.disliked, &self.blocked_artists])
    }
}

pub(super) fn require(holds: bool, message: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Request(message.into())) }
}

pub(super) fn check_count(count: usize) -> Result<()> {
    require((1..=MAX_COUNT).contains(&count), "count must be from 1 to 5,000")
}

fn check_dials(diversity: Option<f32>, adventure: Option<f32>) -> Result<()> {
    let within = |dial: Option<f32>| dial.is_none_or(|value| (0.0..=1.0).contains(&value));
    require(within(diversity), "diversity must be from 0 to 1")?;
    require(within(adventure), "adventure must be from 0 to 1")
}

fn check_lists(lists: &[&Vec<String>]) -> Result<()> {
    require(lists.iter().all(|list| list.len() <= MAX_BLOCKED), "a list can hold at most 1,000 tracks or artists")?;
    let short = lists.iter().copied().flatten().all(|text| text.len() <= MAX_TEXT_BYTES);
    require(short, "an id or a name is longer than 1,024 bytes")
}
