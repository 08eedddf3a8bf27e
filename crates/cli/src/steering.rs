//! The flags that shape a radio, and the tracks that their text names.

use crate::inputs::pair;
use crate::output;
use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::de::DeserializeOwned;
use songradio_core::{ArtistKey, Filters, GenreKey, IdKey, Mood, Order, Preset, Request, View};

#[derive(clap::Args)]
pub struct Steering {
    /// A track: its id, or words of its title and artist. There may be five seeds of all kinds
    #[arg(long, value_name = "ID_OR_TEXT", allow_hyphen_values = true)]
    seed: Vec<String>,
    /// Start from an artist
    #[arg(long, value_name = "NAME")]
    seed_artist: Vec<String>,
    /// Start from a genre's most played tracks
    #[arg(long, value_name = "NAME")]
    seed_genre: Vec<String>,
    /// Play the seed first
    #[arg(long)]
    include_seed: bool,
    /// Travel from the seed to this track, which plays last
    #[arg(long, value_name = "ID_OR_TEXT")]
    to: Option<String>,
    /// The listener, whose taste counts if the bundle was built with their listens
    #[arg(long, value_name = "ID")]
    user: Option<String>,
    /// Keep to a mood
    #[arg(long, value_parser = named::<Mood>(&["energetic", "calm", "happy", "sad"]))]
    mood: Option<Mood>,
    /// A bound or a target on a feature, such as min_tempo=120 or target_energy=0.8
    #[arg(long, value_name = "NAME=VALUE", value_parser = filter)]
    filter: Vec<(String, f64)>,
    /// Leave out tracks marked explicit
    #[arg(long)]
    no_explicit: bool,
    /// Never play this artist, even as a guest
    #[arg(long, value_name = "NAME")]
    block_artist: Vec<String>,
    /// Never play any version of this track
    #[arg(long, value_name = "ID_OR_TEXT")]
    block_track: Vec<String>,
    /// From 0, familiar, to 1, adventurous [default: 0.5]
    #[arg(long, value_name = "DIAL")]
    adventure: Option<f32>,
    /// From 0 to 1: how unlike each other the tracks should be [default: 0.3]
    #[arg(long, value_name = "LAMBDA")]
    diversity: Option<f32>,
    /// 'flow' moves by short steps of tempo, key and energy [default: varied; flow in a mix or a station]
    #[arg(long, value_parser = named::<Order>(&["varied", "flow"]))]
    order: Option<Order>,
    /// 'textbook' is the common published design, kept as a baseline
    #[arg(long, value_parser = named::<Preset>(&["default", "textbook"]))]
    preset: Option<Preset>,
    /// Any number but 0 varies the playlist, in the same way each time
    #[arg(long, value_name = "N")]
    random_seed: Option<u32>,
}

fn named<T: DeserializeOwned + Clone + Send + Sync + 'static>(
    names: &'static [&'static str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(|name| serde_json::from_value(name.into()))
}

fn filter(text: &str) -> Result<(String, f64), &'static str> {
    let (name, value) = pair(text)?;
    Ok((
        name,
        value.parse().map_err(|_| "the value must be a number")?,
    ))
}

/// The id of the track that `text` means, or `None` if nothing is even near it.
fn find_track(view: &View, text: &str) -> Result<Option<String>> {
    let id = songradio_builder::track_id(text.trim());
    if view.locate(IdKey::new(id))?.is_some() {
        return Ok(Some(id.to_owned()));
    }
    let matches = view.find(text, 5)?;
    let mut tracks = view.tracks(matches.iter().map(|found| found.row_ref))?;
    let is_like_an_id = !text.contains(' ')
        && text.contains(|letter: char| letter.is_ascii_digit() || "-_:".contains(letter));
    match matches.first() {
        Some(found) if !found.near => Ok(Some(tracks.swap_remove(0).id)),
        Some(_) if !is_like_an_id => {
            let near: String = tracks
                .iter()
                .map(|track| {
                    format!(
                        "\n  {}  ({})",
                        output::name(track),
                        output::plain(&track.id)
                    )
                })
                .collect();
            bail!("no track matches '{text}'. Near matches:{near}")
        }
        _ => Ok(None),
    }
}

pub fn known_track(view: &View, text: &str) -> Result<String> {
    find_track(view, text)?
        .ok_or_else(|| anyhow::anyhow!("no track matches '{text}', or comes near it"))
}

impl Steering {
    /// The seed plays first, and the rest flows. A path takes `count` tracks.
    pub fn for_a_mix(self, view: &View, count: u32) -> Result<Request> {
        Self {
            include_seed: true,
            order: self.order.or(Some(Order::Flow)),
            ..self
        }
        .request(view, count)
    }

    pub fn request(self, view: &View, count: u32) -> Result<Request> {
        let mut seed_tracks = Vec::new();
        for text in self.seed {
            let found = find_track(view, &text)?;
            if found.is_none() {
                eprintln!("warning: no track matches '{text}', or comes near it");
            }
            seed_tracks.push(found.unwrap_or(text));
        }
        let genres = if self.seed_genre.is_empty() {
            Vec::new()
        } else {
            view.genres()?
        };
        if let Some(name) = self.seed_genre.iter().find(|name| {
            !genres
                .iter()
                .any(|genre| genre.key() == GenreKey::new(name))
        }) {
            let largest: Vec<String> = genres
                .iter()
                .take(30)
                .map(|genre| output::plain(&genre.name))
                .collect();
            eprintln!(
                "warning: the catalog has no genre '{name}'. It has: {}",
                largest.join(", ")
            );
        }
        for name in self.seed_artist.iter().chain(&self.block_artist) {
            let key = ArtistKey::new(name);
            if !view
                .row_refs()
                .any(|row_ref| view.entry(row_ref).artists().any(|artist| artist == key))
            {
                eprintln!("warning: the catalog has no artist '{name}'");
            }
        }
        Ok(Request {
            seed_tracks,
            seed_artists: self.seed_artist,
            seed_genres: self.seed_genre,
            include_seed: self.include_seed,
            steps: self
                .to
                .as_ref()
                .map(|_| count.saturating_sub(self.include_seed.into()).clamp(1, 200)),
            to: self.to.map(|text| known_track(view, &text)).transpose()?,
            user_id: self.user,
            count: Some(count),
            mood: self.mood,
            filters: Filters(self.filter),
            no_explicit: self.no_explicit,
            blocked_artists: self.block_artist,
            blocked_tracks: self
                .block_track
                .iter()
                .map(|text| known_track(view, text))
                .collect::<Result<_>>()?,
            diversity: self.diversity,
            adventure: self.adventure,
            preset: self.preset.unwrap_or_default(),
            random_seed: self.random_seed.unwrap_or(0),
            order: self.order.unwrap_or_default(),
            track_id: None,
        })
    }
}
