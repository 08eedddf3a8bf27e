//! What the manual promises of every batch, checked with exact sets and none of the engine's code.

use crate::device::{Device, Radio};
use crate::music::Track;
use crate::world::{Answer, Entry};
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

/// The running session and the five before it.
const PLACES: usize = 6;

type Checked = Result<(), String>;

#[derive(Default)]
pub struct Tally {
    pub batches: usize,
    pub cases: BTreeMap<&'static str, usize>,
}

impl Tally {
    pub fn count_if(&mut self, case: &'static str, happened: bool) {
        *self.cases.entry(case).or_default() += usize::from(happened);
    }
}

/// The songs of a listener's latest sessions, oldest first. Sessions that start at the same moment share a place.
#[derive(Default)]
pub struct Window {
    places: VecDeque<HashMap<String, HashSet<u32>>>,
    last_start_ms: u64,
}

impl Window {
    fn knows(&self, session: &str) -> bool {
        self.places.iter().any(|place| place.contains_key(session))
    }

    fn heard_elsewhere(&self, session: &str, song: u32) -> bool {
        let places = self
            .places
            .iter()
            .rev()
            .take(PLACES - usize::from(!self.knows(session)));
        places
            .flatten()
            .any(|(other, songs)| other != session && songs.contains(&song))
    }

    fn record(&mut self, session: &str, songs: impl Iterator<Item = u32>, shares_a_place: bool) {
        if !self.knows(session) && !shares_a_place {
            self.places.push_back(HashMap::new());
            self.places
                .drain(..self.places.len().saturating_sub(PLACES));
        }
        let at = self
            .places
            .iter()
            .position(|place| place.contains_key(session))
            .unwrap_or(self.places.len() - 1);
        self.places[at]
            .entry(session.to_owned())
            .or_default()
            .extend(songs);
    }
}

fn require(holds: bool, broken: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(broken()) }
}

impl Answer<'_> {
    fn says(&self, reason: &str) -> bool {
        self.reply["degraded"]
            .as_array()
            .unwrap()
            .iter()
            .any(|said| said == reason)
    }

    /// The songs that `radio` has blocked. A host that has never seen a track cannot know its other versions.
    fn blocked_songs(&self, radio: &Radio) -> HashSet<u32> {
        let seen = radio
            .blocked_tracks
            .iter()
            .filter(|track| self.edition.tracks.contains(track) && !self.says("no_origin"));
        seen.map(|track| track.song)
            .chain(radio.blocked_songs.iter().copied())
            .collect()
    }
}

/// Checks an answer to the device's request, and hands it over unless it is `lost`.
pub fn check(
    answer: &Answer,
    device: &mut Device,
    window: &mut Window,
    lost: bool,
    tally: &mut Tally,
) -> Checked {
    require(answer.status == 200, || {
        "a fault of the edge reached the listener".into()
    })?;
    let tracks = answer.reply["tracks"].as_array().unwrap().iter();
    let tracks: Vec<Track> = tracks
        .map(|track| Track::parse(track["id"].as_str().unwrap()))
        .collect();
    tally.count_if(
        "retries answered from a receipt",
        answer.entry == Entry::Repeated,
    );
    if answer.entry == Entry::Repeated {
        require(device.lost.contains(&tracks), || {
            "a retry got a batch that was never made for it".into()
        })?;
    } else {
        hard_limits(answer, &tracks, &device.radio)?;
        repeats(answer, &tracks, &device.radio, window, tally)?;
        tally.batches += 1;
        tally.count_if("made again from a newer history", answer.remade);
        tally.count_if(
            "with the origin's candidates",
            answer.reply["source"] == "origin",
        );
        for reason in [
            "history",
            "no_history",
            "unconfirmed_history",
            "no_origin",
            "short",
            "unknown_seed",
        ] {
            tally.count_if(reason, answer.says(reason));
        }
    }
    if lost {
        device.lost.push(tracks);
        return Ok(());
    }
    if answer.entry != Entry::Repeated {
        device.radio.blocked_songs = answer.blocked_songs(&device.radio);
    }
    device.radio.heard.extend(tracks);
    device.radio.cursor = answer.reply["cursor"].as_str().map(str::to_owned);
    (device.waiting, device.lost) = (None, Vec::new());
    Ok(())
}

fn hard_limits(answer: &Answer, tracks: &[Track], radio: &Radio) -> Checked {
    let blocked_songs = answer.blocked_songs(radio);
    let forbidden = |track: &Track| {
        let limits = [
            ("explicit", radio.no_explicit && track.is_explicit()),
            (
                "outside the filter",
                radio
                    .tempo
                    .is_some_and(|(min, max)| !(min..=max).contains(&track.tempo())),
            ),
            (
                "by a blocked artist",
                track
                    .artists()
                    .iter()
                    .any(|artist| radio.blocked_artists.contains(artist)),
            ),
            ("blocked", radio.blocked_tracks.contains(track)),
            (
                "a version of a blocked track",
                blocked_songs.contains(&track.song),
            ),
            (
                "the seed's song",
                radio.seed.is_some_and(|seed| seed.song == track.song)
                    && !answer.says("unknown_seed"),
            ),
            ("not in the bundle", !answer.edition.tracks.contains(track)),
        ];
        limits
            .into_iter()
            .find(|limit| limit.1)
            .map(|limit| limit.0)
    };
    let mut songs = HashSet::new();
    for track in tracks {
        forbidden(track).map_or(Ok(()), |limit| Err(format!("{} is {limit}", track.id())))?;
        require(songs.insert(track.song), || {
            format!("the song of {} is in the batch twice", track.id())
        })?;
    }
    let is_short = tracks.len() < radio.count;
    require(
        tracks.len() <= radio.count && is_short == answer.says("short"),
        || "the length is not as flagged".into(),
    )?;
    let is_left_out = |track: &&Track| {
        let is_named = radio
            .blocked_tracks
            .iter()
            .chain(&radio.seed)
            .any(|named| named.song == track.song);
        forbidden(track).is_none() && !is_named && !songs.contains(&track.song)
    };
    let left_out = (is_short && !answer.says("no_origin"))
        .then(|| answer.edition.tracks.iter().find(is_left_out));
    left_out.flatten().map_or(Ok(()), |track| {
        Err(format!(
            "the batch is short, though {} could play",
            track.id()
        ))
    })
}

fn repeats(
    answer: &Answer,
    tracks: &[Track],
    radio: &Radio,
    window: &mut Window,
    tally: &mut Tally,
) -> Checked {
    let session = answer.reply["session_id"].as_str().unwrap();
    let is_unsure = answer.says("unconfirmed_history") || answer.says("no_history");
    require(is_unsure || answer.entry != Entry::None, || {
        "no ledger has this batch, and it does not say so".into()
    })?;
    for track in tracks.iter().filter(|_| !answer.says("history")) {
        let again = |place| move || format!("{} was heard in {place}", track.id());
        require(
            radio.heard.iter().all(|heard| heard.song != track.song),
            again("this session"),
        )?;
        require(
            is_unsure || !window.heard_elsewhere(session, track.song),
            again("another session of the window"),
        )?;
    }
    let Entry::Recorded { at_ms } = answer.entry else {
        return Ok(());
    };
    let is_start = radio.cursor.is_none();
    let shares_a_place = is_start && answer.arrived_ms < window.last_start_ms;
    tally.count_if("sessions started at the same moment", shares_a_place);
    tally.count_if(
        "sessions resumed from outside the window",
        !is_start && !window.knows(session),
    );
    window.last_start_ms = if is_start {
        at_ms
    } else {
        window.last_start_ms
    };
    // A batch that is confirmed confirms all that its session has played.
    window.record(
        session,
        radio.heard.iter().chain(tracks).map(|track| track.song),
        shares_a_place,
    );
    Ok(())
}
