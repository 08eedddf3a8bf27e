//! A made-up catalog with made-up listeners, for the demo and for tests.
//! The same seed gives the same files.

use crate::error::{Error, Result};
use fastrand::Rng;
use songradio_readers::table::Date;
use std::path::{Path, PathBuf};

/// A genre, its usual tempo, energy, valence, danceability and acousticness, and its first year.
/// Neighbours in the list are alike, and listeners stray to them.
#[rustfmt::skip]
const STYLES: [(&str, [f64; 5], u32); 14] = [
    ("ambient",       [72.0,  0.15, 0.25, 0.22, 0.75], 1978),
    ("piano",         [84.0,  0.18, 0.32, 0.35, 0.95], 1960),
    ("folk",          [102.0, 0.34, 0.48, 0.50, 0.82], 1962),
    ("jazz",          [116.0, 0.38, 0.55, 0.55, 0.72], 1955),
    ("soul",          [96.0,  0.52, 0.68, 0.66, 0.42], 1964),
    ("reggae",        [78.0,  0.56, 0.78, 0.78, 0.22], 1970),
    ("hip hop",       [92.0,  0.66, 0.52, 0.80, 0.15], 1986),
    ("disco",         [118.0, 0.74, 0.82, 0.78, 0.14], 1974),
    ("house",         [124.0, 0.78, 0.58, 0.80, 0.05], 1988),
    ("drum and bass", [172.0, 0.90, 0.38, 0.56, 0.03], 1994),
    ("synth pop",     [114.0, 0.68, 0.62, 0.66, 0.10], 1980),
    ("indie rock",    [128.0, 0.72, 0.50, 0.50, 0.14], 1990),
    ("punk",          [164.0, 0.92, 0.56, 0.38, 0.03], 1976),
    ("metal",         [142.0, 0.95, 0.28, 0.36, 0.01], 1980),
];
const ADJECTIVES: &str = "\
    Amber Arctic Bitter Blue Borrowed Brass Broken Burning Cardboard Copper Crimson Crooked \
    Distant Dusty Electric Empty Faded Falling Feral Floating Foreign Frozen Gentle Glass Golden \
    Hidden Hollow Idle Indigo Iron Last Late Little Lunar Marble Midnight Narrow Neon Northern \
    Open Pale Paper Patient Polar Quiet Restless Rusty Salt Scarlet Second Silent Silver Slow \
    Small Solar Static Sudden Sunday Tender Tidal Velvet Violet Wild Winter";
const NOUNS: &str = "\
    Anchor Antenna Arcade Atlas Avenue Balcony Beacon Bicycle Bridge Cabin Canyon Carousel \
    Circuit Comet Compass Corridor Current Daydream Echo Ember Engine Fable Feather Field Garden \
    Harbour Highway Horizon Island Kite Ladder Lagoon Lantern Letter Machine Meadow Mirror \
    Monsoon Motel Mountain Orbit Orchard Parade Pattern Postcard Prism Railway Rainfall River \
    Rooftop Satellite Season Shadow Signal Skyline Sparrow Station Summer Telescope Thunder \
    Tunnel Valley Wave Window";
const GROUPS: [&str; 8] = [
    "Club",
    "Union",
    "Society",
    "Ensemble",
    "Project",
    "Department",
    "Choir",
    "Works",
];
const VERSIONS: [&str; 4] = [
    " - Live",
    " - Remastered",
    " (Night Remix)",
    " - Radio Edit",
];
const TRACKS_PER_ARTIST: usize = 12;

/// The size and the seed of a made-up catalog.
#[derive(Debug, Clone, Copy)]
pub struct Synthetic {
    /// How many tracks it has.
    pub tracks: usize,
    /// How many listeners play them.
    pub listeners: usize,
    /// Seeds the random numbers.
    pub seed: u64,
    /// Days since 1970. One track in a hundred is released in the weeks before it.
    pub today: u32,
}

fn word(list: &str, at: usize) -> &str {
    list.split_whitespace().nth(at % 64).unwrap_or("")
}

/// Roughly normal, with a standard deviation of one.
fn normal(random: &mut Rng) -> f64 {
    2.0 * (random.f64() + random.f64() + random.f64() - 1.5)
}

impl Synthetic {
    /// Writes `tracks.csv` and `listens.csv` into `folder`, and gives their paths.
    pub fn write(&self, folder: &Path) -> Result<[PathBuf; 2]> {
        self.write_files(folder, false)
    }

    /// The same, where each track is about a minute long and names a piece that `songradio-audio`
    /// can synthesise.
    pub fn write_audible(&self, folder: &Path) -> Result<[PathBuf; 2]> {
        self.write_files(folder, true)
    }

    fn write_files(&self, folder: &Path, audible: bool) -> Result<[PathBuf; 2]> {
        let paths = [folder.join("tracks.csv"), folder.join("listens.csv")];
        let mut random = Rng::with_seed(self.seed);
        let tables = [
            self.tracks_csv(&mut random, audible),
            self.listens_csv(&mut random),
        ];
        for (path, table) in paths.iter().zip(tables) {
            std::fs::write(path, table).map_err(|cause| Error::Write {
                path: path.clone(),
                cause,
            })?;
        }
        Ok(paths)
    }

    fn artist(number: usize) -> String {
        // An odd multiplier visits every pair of words once.
        let pair = number * 2477 % 4096;
        let adjective = word(ADJECTIVES, pair);
        let noun = word(NOUNS, pair / 64);
        match (number / 4096, number % 3) {
            (0, 0) => format!("The {adjective} {noun}s"),
            (0, _) => format!("{adjective} {noun} {}", GROUPS[number % GROUPS.len()]),
            (round, _) => format!("{adjective} {noun} {round}"),
        }
    }

    fn title(random: &mut Rng) -> String {
        let adjective = word(ADJECTIVES, random.usize(..64));
        let noun = word(NOUNS, random.usize(..64));
        let other = word(NOUNS, random.usize(..64));
        match random.u8(..6) {
            0 => format!("{noun} in the {other}"),
            1 => format!("Under the {adjective} {noun}"),
            2 => format!("{noun} to {other}"),
            _ => format!("{adjective} {noun}"),
        }
    }

    fn tracks_csv(&self, random: &mut Rng, audible: bool) -> String {
        let mut csv = String::from(
            "id,title,artist,album,genre,release_date,plays,explicit,tempo,key,mode,loudness,\
             duration_ms,energy,valence,danceability,acousticness",
        );
        csv += if audible { ",audio_url\n" } else { "\n" };
        let mut artist_offsets = [0.0; 5];
        let mut debut = 0;
        let mut title = String::new();
        let mut album = String::new();
        for track in 0..self.tracks {
            let artist = track / TRACKS_PER_ARTIST;
            let number = track % TRACKS_PER_ARTIST;
            let (genre, usual, since) = STYLES[artist % STYLES.len()];
            if number == 0 {
                artist_offsets = [(); 5].map(|()| normal(random));
                debut = random.u32(since..2022);
                album = Self::title(random);
            }
            title = match random.u8(..25) {
                0 if number > 0 && !title.contains(['-', '(']) => {
                    title + VERSIONS[random.usize(..VERSIONS.len())]
                }
                _ => Self::title(random),
            };
            let [tempo, shares @ ..] = std::array::from_fn::<_, 5, _>(|at| {
                usual[at]
                    + (artist_offsets[at] + normal(random)) * if at == 0 { 6.0 } else { 0.075 }
            });
            let shares = shares.map(|share| share.clamp(0.01, 0.99));
            let second = if artist_offsets[1].abs() > 0.8 {
                format!(
                    ";{}",
                    STYLES[(artist + if artist_offsets[1] > 0.0 { 1 } else { 13 }) % STYLES.len()]
                        .0
                )
            } else {
                String::new()
            };
            let (date, plays) = match Date::of_day(i64::from(self.today) - random.i64(0..25))
                .filter(|_| track % 100 == 99)
            {
                Some(date) => (date.to_string(), random.u32(..80)),
                None => (
                    format!(
                        "{}-{:02}-{:02}",
                        debut + random.u32(..4),
                        random.u8(1..=12),
                        random.u8(1..=28)
                    ),
                    (5e6 / ((1 + artist / STYLES.len()) * (1 + number)) as f64
                        * (0.5 + random.f64())) as u32
                        + 100,
                ),
            };
            let explicit = random.u8(..100)
                < if matches!(genre, "hip hop" | "punk" | "metal") {
                    35
                } else {
                    3
                };
            let key = random.u8(..12);
            let mode = u8::from(random.f64() < 0.3 + 0.6 * shares[1]);
            let loudness = -22.0 + 18.0 * shares[0];
            let length = random.u32(150_000..330_000);
            let name = Self::artist(artist);
            let shares = shares.map(|share| format!("{share:.3}")).join(",");
            let length = if audible {
                (length / 4000 + 15) * 1000
            } else {
                length
            };
            let piece = format!(
                ",synth/{}_{tempo:.1}_{key}_{mode}_{}_{track}.wav",
                genre.replace(' ', "-"),
                length / 1000
            );
            let audio = if audible { &piece } else { "" };
            csv += &format!(
                "t{track},{title},{name},{album},{genre}{second},{date},{plays},{explicit},\
                 {tempo:.1},{key},{mode},{loudness:.1},{length},{shares}{audio}\n"
            );
        }
        csv
    }

    /// Each listener has two styles and a scene: a set of artists within them that nothing in the
    /// sound gives away.
    fn listens_csv(&self, random: &mut Rng) -> String {
        const SCENES: usize = 4;
        let mut csv = String::from("user_id,track_id,count\n");
        let per_style = self.tracks.div_ceil(TRACKS_PER_ARTIST * STYLES.len());
        for listener in 0..self.listeners {
            let style = random.usize(..STYLES.len());
            let scene = random.usize(..SCENES);
            let styles = [style, style, (style + random.usize(1..3)) % STYLES.len()];
            let activity = random.u32(1..12);
            for _ in 0..random.usize(10..120) {
                let rank = (random.f64().powi(3) * per_style as f64) as usize;
                let rank = if random.u8(..5) > 0 {
                    rank - rank % SCENES + scene
                } else {
                    rank
                };
                let artist = rank * STYLES.len() + styles[random.usize(..3)];
                let track = artist * TRACKS_PER_ARTIST
                    + (random.f64().powi(2) * TRACKS_PER_ARTIST as f64) as usize;
                if track < self.tracks && track % 100 != 99 {
                    csv += &format!(
                        "u{listener},t{track},{}\n",
                        random.u32(1..=activity * activity)
                    );
                }
            }
        }
        csv
    }
}
