//! Which tracks are versions of one song.

use songradio_core::{ArtistKey, SongKey, Track, fold};
use std::collections::HashMap;

/// Words that mark another performance or mix of a song.
#[rustfmt::skip]
const REWORKED: [&str; 33] = [
    "remix", "remixes", "remixed", "rmx", "mix", "live", "acoustic", "unplugged", "demo", "instrumental", "karaoke", "dub",
    "rework", "vip", "bootleg", "flip", "extended", "session", "sessions", "stripped", "acapella", "cappella", "sped",
    "slowed", "reimagined", "rerecorded", "recorded", "take", "outtake", "vivo", "directo", "acustico", "acustica",
];
/// Words that mark the same recording issued again, or a credit.
#[rustfmt::skip]
const REISSUED: [&str; 29] = [
    "remaster", "remastered", "remasterizado", "remasterizada", "remasterise", "master", "edit", "version", "edition",
    "radio", "single", "album", "mono", "stereo", "explicit", "clean", "edited", "bonus", "deluxe", "original", "anniversary",
    "soundtrack", "feat", "ft", "featuring", "prod", "cut", "reissue", "official",
];
const PARTS: [&str; 9] = [
    "part", "pt", "parte", "teil", "partie", "movement", "mvt", "no", "vol",
];

#[derive(Debug, PartialEq)]
pub struct Title {
    /// Folded, without what marks a version.
    pub base: String,
    /// It is a remix, a live take or the like.
    pub reworked: bool,
}

impl Title {
    pub fn new(title: &str) -> Self {
        let marked = title
            .replace(" - ", "\0")
            .replace([' ', '\u{a0}'], " ")
            .replace(" – ", "\0")
            .replace(" — ", "\0");
        let mut segments = marked
            .split(['\0', '(', ')', '[', ']', '（', '）', ';'])
            .map(fold)
            .filter(|segment| !segment.is_empty());
        let first = segments.next().unwrap_or_else(|| fold(title));
        let mut words: Vec<&str> = first.split(' ').collect();
        words.truncate(
            words
                .iter()
                .skip(1)
                .position(|word| ["feat", "ft", "featuring"].contains(word))
                .map_or(words.len(), |at| at + 1),
        );
        let bare = words.len() > 1
            && words
                .last()
                .is_some_and(|word| ["remix", "remastered", "remaster"].contains(word));
        let mut reworked = bare && words.pop() == Some("remix");
        let mut base: Vec<String> = words.iter().map(|&word| word.to_owned()).collect();
        for segment in segments {
            let words: Vec<&str> = segment.split(' ').collect();
            let has = |list: &[&str]| words.iter().any(|word| list.contains(word));
            let credit = matches!(words[0], "with" | "from");
            if has(&REWORKED) || has(&REISSUED) || credit {
                reworked |= has(&REWORKED)
                    && !has(&["radio", "original", "album", "single", "mono", "stereo"])
                    && !credit;
                let part = words
                    .windows(2)
                    .find(|pair| PARTS.contains(&pair[0]) && number(pair[1]).is_some());
                base.extend(part.into_iter().flatten().map(|&word| word.to_owned()));
            } else {
                base.extend(words.iter().map(|&word| word.to_owned()));
            }
        }
        // "Pt. II" and "Part 2" are one part.
        for at in 1..base.len() {
            if let (true, Some(number)) = (
                matches!(base[at - 1].as_str(), "pt" | "part"),
                number(&base[at]),
            ) {
                (base[at - 1], base[at]) = ("part".into(), number.to_string());
            }
        }
        Self {
            base: base.join(" "),
            reworked,
        }
    }
}

fn number(word: &str) -> Option<usize> {
    let position = |names: [&str; 6]| names.iter().position(|name| *name == word).map(|at| at + 1);
    word.parse()
        .ok()
        .or(position(["i", "ii", "iii", "iv", "v", "vi"]))
        .or(position(["one", "two", "three", "four", "five", "six"]))
}

/// Each track's song, and whether it is a reworking. Tracks are one song if their base titles agree and the lead
/// artist of one is credited on the other.
pub fn songs(tracks: &[&Track]) -> Vec<(SongKey, bool)> {
    let titles: Vec<Title> = tracks
        .iter()
        .map(|track| Title::new(&track.title))
        .collect();
    let credits = |at: usize| tracks[at].artists.iter().map(|name| ArtistKey::new(name));
    // With no artist, nothing says that two tracks of one title are one song.
    let lead = |at: usize| {
        credits(at)
            .next()
            .unwrap_or_else(|| ArtistKey::new(&tracks[at].id))
    };
    let mut merged: HashMap<(&str, ArtistKey), ArtistKey> = (0..tracks.len())
        .map(|at| ((&*titles[at].base, lead(at)), lead(at)))
        .collect();
    let root = |merged: &HashMap<_, _>, base, mut artist| loop {
        match merged.get(&(base, artist)) {
            Some(&next) if next != artist => artist = next,
            found => return found.copied(),
        }
    };
    for (at, title) in titles.iter().enumerate() {
        for guest in credits(at).skip(1) {
            if let Some((a, b)) =
                root(&merged, &*title.base, lead(at)).zip(root(&merged, &*title.base, guest))
            {
                merged.insert((&title.base, a.max(b)), a.min(b));
            }
        }
    }
    let song = |(at, title): (usize, &Title)| {
        let artist = root(&merged, &*titles[at].base, lead(at)).unwrap_or(lead(at));
        (SongKey::new(&title.base, artist), title.reworked)
    };
    titles.iter().enumerate().map(song).collect()
}
