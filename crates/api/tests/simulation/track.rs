//! A track whose every property follows from its id, so that a check needs no catalog.

/// Few enough that listeners use them up.
pub const SONGS: u32 = 120;
pub const ARTISTS: u32 = SONGS / 2;
pub const GENRES: u8 = 6;
/// The header of [`Track::csv_row`].
pub const CSV_HEADER: &str = "id,title,artist,genre,plays,explicit,tempo,energy\n";

/// One version of a song.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Track {
    pub song: u32,
    pub live: bool,
}

pub fn has_live_version(song: u32) -> bool {
    song.is_multiple_of(3)
}

impl Track {
    pub fn parse(id: &str) -> Self {
        Self {
            song: id[1..].parse().unwrap(),
            live: id.starts_with('l'),
        }
    }

    pub fn id(self) -> String {
        let version = if self.live { 'l' } else { 's' };
        format!("{version}{}", self.song)
    }

    fn lead_artist(self) -> u32 {
        self.song / 2
    }

    fn featured_artist(self) -> Option<u32> {
        let artist = (self.lead_artist() + 7) % ARTISTS;
        self.song.is_multiple_of(5).then_some(artist)
    }

    pub fn artists(self) -> Vec<u32> {
        let mut artists = vec![self.lead_artist()];
        artists.extend(self.featured_artist());
        artists
    }

    pub fn is_explicit(self) -> bool {
        (self.song + u32::from(self.live)).is_multiple_of(7)
    }

    pub fn tempo(self) -> u32 {
        70 + (self.song * 37 + 11 * u32::from(self.live)) % 110
    }

    fn title(self) -> String {
        let mut title = format!("Song {}", self.song);
        if let Some(featured) = self.featured_artist() {
            title += &format!(" (feat. Act {featured})");
        }
        if self.live {
            title += " - Live";
        }
        title
    }

    pub fn csv_row(self, plays: u32) -> String {
        let id = self.id();
        let title = self.title();
        let artist = self.lead_artist();
        let genre = artist % u32::from(GENRES);
        let explicit = self.is_explicit();
        let tempo = self.tempo();
        let energy_percent = 30 + self.song * 13 % 50;
        format!(
            "{id},{title},Act {artist},style {genre},{plays},{explicit},{tempo},\
             0.{energy_percent}\n"
        )
    }
}
