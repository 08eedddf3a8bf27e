//! Two kinds of track that suit few radios: Christmas music, and speech.

use crate::bundle::Flags;
use crate::{Feature, Track, fold};

/// Any of these words, in a genre, a folder, an album or a title.
const CHRISTMAS_WORDS: &str = "christmas christmastime xmas navidad navideno navidenos natale \
    weihnacht weihnachten weihnachtslieder weihnachtsmusik kerstmis yuletide";
/// Whole names of genres or folders.
const CHRISTMAS_NAMES: &str = "holiday,holidays,holiday music,carols,noel,x mas,villancicos";
const SPOKEN_NAMES: &str = "audiobook,audiobooks,audio book,audio books,books,books and spoken,\
    podcast,podcasts,spoken,spoken word,speech,audio drama,radio drama,audio theatre,lecture,\
    lectures,stand up,stand up comedy,horbuch,horbucher,horspiel,audiolibro,livre audio";
/// Phrases in the titles of Christmas songs that do not say so.
const CHRISTMAS_TITLES: &str = "santa claus,santa baby,santa tell me,santas coming,jingle bell,\
    jingle bells,sleigh ride,mistletoe,red nosed reindeer,run rudolph,silent night,holy night,\
    stille nacht,noche de paz,let it snow,winter wonderland,deck the hall,deck the halls,\
    frosty the snowman,little drummer boy,fairytale of new york,most wonderful time of the year,\
    underneath the tree,carol of the bells,baby its cold outside,away in a manger,\
    hark the herald,first noel,papa noel,joyeux noel,all ye faithful,adeste fideles,god rest ye,\
    good king wenceslas,little saint nick,happy holidays,home for the holidays,silver bells,\
    town of bethlehem,we three kings,o tannenbaum,mele kalikimaka,marys boy child,x mas";
/// Words in the title of one part of a book or a programme.
const CHAPTER_WORDS: &str = "chapter episode kapitel chapitre capitulo";
/// Above this, a track is likely to be all speech.
const SPEECHINESS: f64 = 0.66;

/// The days of the season: from 1 December, counted from 1 March, to 6 January.
const SEASON: std::ops::RangeInclusive<u32> = 275..=311;

/// Whether it is the season of Christmas music, on a day counted from 1970.
pub(crate) fn is_christmas_season(today: u32) -> bool {
    // From 1 March 1968, each run of four years ends on a leap day. That holds until 2100.
    let in_four_years = today.wrapping_add(671) % 1461;
    SEASON.contains(&(in_four_years % 365))
}

fn has_christmas_word(folded: &str) -> bool {
    let is_listed = |word| CHRISTMAS_WORDS.split(' ').any(|listed| listed == word);
    folded.split(' ').any(is_listed)
}

/// The [`Flags::CATEGORIES`] that the name of a genre or a folder stands for.
pub(crate) fn of_name(name: &str) -> u8 {
    let folded = fold(name);
    let is_among = |names: &str| names.split(',').any(|listed| listed == folded);
    if is_among(SPOKEN_NAMES) {
        Flags::SPOKEN
    } else if is_among(CHRISTMAS_NAMES) || has_christmas_word(&folded) {
        Flags::CHRISTMAS
    } else {
        0
    }
}

impl Track {
    /// Its [`Flags::CATEGORIES`], judged by its text.
    ///
    /// Only its main genre counts, since the others are often its artist's or its playlists'.
    pub fn categories(&self) -> u8 {
        let mut flags = self.genres.first().map_or(0, |genre| of_name(genre));
        // A folder can be named after an artist or an album, such as "Holiday" or "Books".
        let own_names = [self.album.as_deref().unwrap_or_default(), &self.artist].map(fold);
        for folder in self.folders() {
            if !own_names.contains(&fold(&folder)) {
                flags |= of_name(&folder);
            }
        }

        let title = fold(&self.title);
        let padded = format!(" {title} ");
        let is_in_title = |phrase: &str| {
            let is_whole = |(at, _)| {
                padded[..at].ends_with(' ') && padded[at + phrase.len()..].starts_with(' ')
            };
            padded.contains(phrase) && padded.match_indices(phrase).any(is_whole)
        };
        let [album, _] = &own_names;
        if has_christmas_word(&title)
            || has_christmas_word(album)
            || CHRISTMAS_TITLES.split(',').any(is_in_title)
        {
            flags |= Flags::CHRISTMAS;
        }

        let is_chapter = |word| CHAPTER_WORDS.split(' ').any(|listed| listed == word);
        let speechiness = self.features.get(Feature::Speechiness);
        if speechiness > Some(SPEECHINESS) && title.split(' ').any(is_chapter) {
            flags |= Flags::SPOKEN;
        }
        flags
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_season_runs_from_december_to_the_sixth_of_january() {
        // 1 December 2023, before a leap day, and 1 December 2026.
        for first in [19_692, 20_788] {
            let days = first - 300..first + 300;
            let season: Vec<u32> = days.filter(|&day| is_christmas_season(day)).collect();
            assert_eq!(season, Vec::from_iter(first..first + 37));
        }
    }

    fn titled(title: &str) -> Track {
        Track {
            title: title.into(),
            ..Track::default()
        }
    }

    #[test]
    fn christmas_songs_are_told_from_songs_with_like_words() {
        for title in [
            "Last Christmas",
            "Jingle Bell Rock",
            "Let It Snow!",
            "Feliz Navidad",
        ] {
            assert_eq!(titled(title).categories(), Flags::CHRISTMAS, "{title}");
        }
        for title in [
            "Holiday",
            "Santa Monica",
            "Snow (Hey Oh)",
            "Unholy Nights",
            "Chapter 24",
        ] {
            assert_eq!(titled(title).categories(), 0, "{title}");
        }
    }

    #[test]
    fn a_folder_counts_unless_it_is_named_after_the_album() {
        let mut track = titled("One");
        track.id = "Audiobooks/Emma/1.mp3".into();
        assert_eq!(track.categories(), Flags::SPOKEN);
        track.id = "Band/Holiday/1.mp3".into();
        track.album = Some("Holiday".into());
        assert_eq!(track.categories(), 0);
    }
}
