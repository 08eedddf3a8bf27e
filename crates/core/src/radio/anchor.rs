//! Seeds, resolved against a catalog into something that a session can carry anywhere.

use super::{Degraded, Request};
use crate::bundle::{Flags, Space};
use crate::search::Point;
use crate::{ArtistKey, Feature, GenreKey, IdKey, Result, SongKey, Spot, View, error::Needs};
use serde::{Deserialize, Serialize};

/// A place in both spaces. Either direction may be empty.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Place(pub [Point; 2]);

pub const SPACES: [Space; 2] = [Space::Audio, Space::Taste];

impl Place {
    pub fn of(view: &View, spot: Spot) -> Self {
        Self(SPACES.map(|space| view.part(spot).vectors(space).point(spot.row())))
    }

    /// The direction of a weighted sum of places.
    pub fn blend(places: &[(&Place, f32)]) -> Self {
        Self(SPACES.map(|space| Point::new(&Self::sum(places, space))))
    }

    pub fn sum(places: &[(&Place, f32)], space: Space) -> Vec<f32> {
        let dims = places.iter().map(|(place, _)| place.0[space as usize].0.len()).max();
        let mut sum = vec![0.0; dims.unwrap_or(0)];
        places.iter().for_each(|(place, weight)| place.0[space as usize].add_to(&mut sum, *weight));
        sum
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Aim {
    /// Tracks like this place.
    Near(Place),
    /// The most played of a genre. Without one, of the listener's genre, or of all.
    Popular(Option<GenreKey>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Anchor {
    /// The title, artist or genre, for reasons.
    pub name: String,
    pub aim: Aim,
    /// The seed track, where the seed is one.
    pub track: Option<(IdKey, SongKey)>,
    pub artist: Option<ArtistKey>,
    /// The seed track's valence and tempo.
    pub context: [Option<f32>; 2],
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Anchors {
    /// Never empty. On a path, the start and the end.
    pub list: Vec<Anchor>,
    pub is_path: bool,
    /// Bits of [`Degraded`], for seeds that could not be used as they were meant.
    pub degraded: u32,
}

impl Anchors {
    pub fn lack_a_seed(&self) -> bool {
        self.degraded & Degraded::UnknownSeed.bit(true) != 0
    }

    pub fn resolve(view: &View, request: &Request) -> Result<Self> {
        let tracks = request.tracks().map(|id| of_track(view, id));
        let artists = request.seed_artists.iter().map(|name| of_artist(view, name));
        let genres = request.seed_genres.iter().map(|name| of_genre(view, name));
        let end = request.to.iter().map(|id| of_track(view, id));
        let found = Needs::all(tracks.chain(artists).chain(genres).chain(end))?;

        let unknown = found.contains(&None);
        let mut list: Vec<Anchor> = found.into_iter().flatten().collect();
        let unplaced =
            list.iter().any(|anchor| (anchor.track.is_some() || anchor.artist.is_some()) && anchor.place().is_none());
        let is_path = request.to.is_some() && list.len() == 2;
        if list.is_empty() {
            list.push(Anchor::new(String::new(), Aim::Popular(None)));
        }
        Ok(Self { list, is_path, degraded: Degraded::UnknownSeed.bit(unknown) | Degraded::NoEmbedding.bit(unplaced) })
    }
}

impl Anchor {
    fn new(name: String, aim: Aim) -> Self {
        Self { name, aim, track: None, artist: None, context: [None; 2] }
    }

    pub fn place(&self) -> Option<&Place> {
        match &self.aim {
            Aim::Near(place) => Some(place),
            Aim::Popular(_) => None,
        }
    }
}

fn of_track(view: &View, id: &str) -> Result<Option<Anchor>> {
    let key = IdKey::new(id);
    let Some(spot) = view.locate(key)? else { return Ok(None) };
    let (entry, mut track) = (view.entry(spot), view.track(spot)?);
    let (name, aim) = match entry.is(Flags::UNPLACED) {
        true => (track.genres.drain(..).next().unwrap_or_default(), Aim::Popular(entry.genre())),
        false => (track.short_title().to_owned(), Aim::Near(Place::of(view, spot))),
    };
    let context = [Feature::Valence, Feature::Tempo].map(|feature| entry.feature(feature));
    Ok(Some(Anchor { name, aim, track: Some((key, entry.song())), artist: entry.artists().next(), context }))
}

/// The middle of an artist's tracks, leaning to those they lead and those most played.
fn of_artist(view: &View, name: &str) -> Result<Option<Anchor>> {
    let key = ArtistKey::new(name);
    let shape = view.index().shape;
    let mut sums = [shape.dims, shape.factors].map(|dims| vec![0.0; dims.into()]);
    let mut first = None;
    for spot in view.spots() {
        let entry = view.entry(spot);
        let Some(credit) = entry.artists().position(|artist| artist == key) else { continue };
        let weight = (0.2 + f32::from(entry.heat()) / 65535.0) / (credit + 1) as f32;
        Place::of(view, spot).0.iter().zip(&mut sums).for_each(|(point, sum)| point.add_to(sum, weight));
        first.get_or_insert(spot);
    }
    let Some(spot) = first else { return Ok(None) };
    let spelled = view.track(spot)?.artists.into_iter().find(|name| ArtistKey::new(name) == key);
    let place = Place(sums.map(|sum| Point::new(&sum)));
    let (name, aim) = match place.0[0].is_empty() {
        true => (String::new(), Aim::Popular(view.entry(spot).genre())),
        false => (spelled.unwrap_or_default(), Aim::Near(place)),
    };
    Ok(Some(Anchor { artist: Some(key), ..Anchor::new(name, aim) }))
}

fn of_genre(view: &View, name: &str) -> Result<Option<Anchor>> {
    let key = GenreKey::new(name);
    let genre = view.genres()?.into_iter().find(|genre| genre.key() == key);
    Ok(genre.map(|genre| Anchor::new(genre.name, Aim::Popular(Some(key)))))
}
