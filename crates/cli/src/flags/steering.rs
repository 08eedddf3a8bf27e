//! The flags that shape a radio, which `play`, `mix` and `station` share.

use super::values::{name_and_number, one_of};
use crate::output::sanitize;
use crate::track_search::{find_track, require_track, require_tracks};
use anyhow::Result;
use songradio_core::{
    ArtistKey, Filters, FolderPath, GenreKey, Mood, Order, Preset, Request, View,
};

/// The most tracks that the engine takes for a path to `--to`.
const MAX_PATH_STEPS: u32 = 200;
/// A warning about an unknown genre lists this many of the catalog's largest.
const GENRES_LISTED: usize = 30;

/// A radio's seeds, filters and dials.
#[derive(Clone, clap::Args)]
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
    #[arg(long, value_parser = one_of::<Mood>(&["energetic", "calm", "happy", "sad"]))]
    mood: Option<Mood>,
    /// A bound or a target on a feature, such as min_tempo=120 or target_energy=0.8
    #[arg(long, value_name = "NAME=VALUE", value_parser = name_and_number)]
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
    /// Play only this genre. Give it again for more
    #[arg(long, value_name = "NAME", num_args = 1..)]
    only_genre: Vec<String>,
    /// Never play this genre
    #[arg(long, value_name = "NAME", num_args = 1..)]
    block_genre: Vec<String>,
    /// Play only music from this folder, such as Jazz/Live. Give it again for more
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    only_folder: Vec<String>,
    /// Never play music from this folder
    #[arg(long, value_name = "FOLDER", num_args = 1..)]
    block_folder: Vec<String>,
    /// Play no song from the listener's listens or history
    #[arg(long)]
    unheard: bool,
    /// Let Christmas music play all year
    #[arg(long)]
    any_season: bool,
    /// From 0, familiar, to 1, adventurous [default: 0.5]
    #[arg(long, value_name = "DIAL")]
    adventure: Option<f32>,
    /// From 0 to 1: how unlike each other the tracks should be [default: 0.3]
    #[arg(long, value_name = "LAMBDA")]
    diversity: Option<f32>,
    /// 'flow' moves by short steps of tempo, key and energy
    /// [default: varied; flow in a mix or a station]
    #[arg(long, value_parser = one_of::<Order>(&["varied", "flow"]))]
    order: Option<Order>,
    /// 'textbook' is the common published design, kept as a baseline
    #[arg(long, value_parser = one_of::<Preset>(&["default", "textbook"]))]
    preset: Option<Preset>,
    /// Any number but 0 varies the playlist, in the same way each time
    #[arg(long, value_name = "N")]
    random_seed: Option<u32>,
}

impl Steering {
    /// The request for a radio of `count` tracks. It warns of names that the catalog lacks.
    pub fn into_request(self, view: &View, count: u32) -> Result<Request> {
        let seed_tracks = find_seed_tracks(view, self.seed)?;
        let genres = [&self.seed_genre[..], &self.only_genre, &self.block_genre].concat();
        warn_of_unknown_genre(view, &genres)?;
        warn_of_unknown_artists(view, &self.seed_artist);
        warn_of_unknown_artists(view, &self.block_artist);

        let to = self.to.map(|text| require_track(view, &text)).transpose()?;
        let after_seed = if self.include_seed {
            count.saturating_sub(1)
        } else {
            count
        };
        let steps = to.is_some().then_some(after_seed.clamp(1, MAX_PATH_STEPS));
        Ok(Request {
            seed_tracks,
            seed_artists: self.seed_artist,
            seed_genres: self.seed_genre,
            include_seed: self.include_seed,
            steps,
            to,
            user_id: self.user,
            count: Some(count),
            mood: self.mood,
            filters: Filters(self.filter),
            no_explicit: self.no_explicit,
            blocked_artists: self.block_artist,
            blocked_tracks: require_tracks(view, &self.block_track)?,
            diversity: self.diversity,
            adventure: self.adventure,
            preset: self.preset.unwrap_or_default(),
            random_seed: self.random_seed.unwrap_or(0),
            order: self.order.unwrap_or_default(),
            only_genres: self.only_genre,
            blocked_genres: self.block_genre,
            only_folders: find_folders(view, self.only_folder),
            blocked_folders: find_folders(view, self.block_folder),
            unheard: self.unheard,
            any_season: self.any_season,
            track_id: None,
        })
    }

    /// The request for a mix or a station: the seed plays first, and the order is `flow` unless a
    /// flag says otherwise. A path to `--to` takes `count` tracks.
    pub fn into_mix_request(mut self, view: &View, count: u32) -> Result<Request> {
        self.include_seed = true;
        self.order.get_or_insert(Order::Flow);
        self.into_request(view, count)
    }
}

/// A seed that matches nothing is passed on as it is, for the engine to find a stand-in.
fn find_seed_tracks(view: &View, texts: Vec<String>) -> Result<Vec<String>> {
    let mut ids = Vec::new();
    for text in texts {
        let found = find_track(view, &text)?;
        if found.is_none() {
            eprintln!("warning: no track matches '{text}', or comes near it");
        }
        ids.push(found.unwrap_or(text));
    }
    Ok(ids)
}

/// A path that holds no track as it is written may lead to a folder from the current one, as
/// `Music/Jazz` does. It is then made absolute.
fn find_folders(view: &View, paths: Vec<String>) -> Vec<String> {
    let holds_any = |path: &String| {
        let folder = FolderPath::new(path);
        view.row_refs()
            .any(|row_ref| folder.holds(view.entry(row_ref).folders()))
    };
    let find = |path: String| {
        if !view.index().has_folders || holds_any(&path) {
            return path;
        }
        let absolute = std::fs::canonicalize(&path).ok();
        let absolute = absolute.map(|path| path.to_string_lossy().into_owned());
        absolute.filter(holds_any).unwrap_or_else(|| {
            eprintln!("warning: the catalog has no track in a folder '{path}'");
            path
        })
    };
    paths.into_iter().map(find).collect()
}

/// It names only the first, since the warning is long.
fn warn_of_unknown_genre(view: &View, names: &[String]) -> Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    let genres = view.genres()?;
    let is_known = |name: &str| {
        genres
            .iter()
            .any(|genre| genre.key() == GenreKey::new(name))
    };
    if let Some(name) = names.iter().find(|name| !is_known(name)) {
        let largest: Vec<String> = genres
            .iter()
            .take(GENRES_LISTED)
            .map(|genre| sanitize(&genre.name))
            .collect();
        eprintln!(
            "warning: the catalog has no genre '{name}'. It has: {}",
            largest.join(", ")
        );
    }
    Ok(())
}

fn warn_of_unknown_artists(view: &View, names: &[String]) {
    for name in names {
        let key = ArtistKey::new(name);
        let is_known = view
            .row_refs()
            .any(|row_ref| view.entry(row_ref).artists().any(|artist| artist == key));
        if !is_known {
            eprintln!("warning: the catalog has no artist '{name}'");
        }
    }
}
