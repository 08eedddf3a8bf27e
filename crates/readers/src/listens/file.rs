//! One file of listens: a plain table, a table of playlists, or a history that Spotify or Last.fm exported.

use super::matcher::Matcher;
use super::{Listen, Listens};
use crate::report::{Report, count, counted};
use crate::table::{
    self, Cell, Columns, DateOrder, Dates, Field, ReadOptions, Row, Visitor, simplify,
};
use crate::{Error, Progress, Result};
use songradio_core::{Feature, IdKey};
use std::path::Path;

/// Whose history a file is, if neither it nor the command says.
const DEFAULT_LISTENER: &str = "me";
/// Less than this, and less than half of the track, is a skip.
const SKIP_MS: f64 = 30_000.0;
/// A greater completion is a percentage. Seeking back can take a fraction a little past one.
const MOST_COMPLETE: f64 = 1.5;
/// Each in whole plays.
const SKIP: f32 = -0.3;
const SAVE: f32 = 3.0;
const THUMB: f32 = 5.0;

const USER: usize = 0;
const TRACK: usize = 1;
const TITLE: usize = 2;
const ARTIST: usize = 3;
const COUNT: usize = 4;
const TIME: usize = 5;
const MS_PLAYED: usize = 6;
const COMPLETION: usize = 7;
const SKIPPED: usize = 8;
const SAVED: usize = 9;
const THUMBS: usize = 10;
const EVENT: usize = 11;
const EPISODE: usize = 12;
/// The fields that are read from every column that holds them.
pub const SEVERAL: [usize; 1] = [EPISODE];

#[rustfmt::skip]
pub const FIELDS: [Field; 13] = [
    Field { name: "user_id", aliases: &["listenerkey", "userid", "user", "listenerid", "listener", "playlistid", "playlist", "playlistname"] },
    Field { name: "track_id", aliases: &["trackid", "songid", "itemid", "spotifytrackuri", "trackuri", "uri", "trackmbid", "id"] },
    Field { name: "listen_title", aliases: &["mastermetadatatrackname", "trackname", "title", "track", "song", "name"] },
    Field { name: "listen_artist", aliases: &["mastermetadataalbumartistname", "artistname", "artistnames", "artist", "artists", "trackartist"] },
    Field { name: "count", aliases: &["count", "playcount", "plays", "listens", "weight"] },
    Field { name: "listened_at", aliases: &["listenedat", "playedat", "uts", "ts", "timestamp", "endtime", "utctime", "time", "datetime", "date"] },
    Field { name: "ms_played", aliases: &["msplayed", "playedms"] },
    Field { name: "completion", aliases: &["completion", "completionrate", "completed"] },
    Field { name: "skipped", aliases: &["skipped", "skip"] },
    Field { name: "saved", aliases: &["saved", "save", "liked", "loved"] },
    Field { name: "thumb", aliases: &["thumb", "thumbs"] },
    Field { name: "event", aliases: &["event", "eventtype", "action"] },
    Field { name: "episode", aliases: &["spotifyepisodeuri", "episodename", "podcastname", "audiobooktitle"] },
];

/// Whether a table looks like one of listens.
pub fn names_a_listener_or_a_time(columns: &Columns) -> bool {
    columns.has(USER) || columns.has(TIME)
}

struct Reader<'a> {
    path: &'a Path,
    listener: Option<&'a str>,
    matcher: &'a Matcher<'a>,
    options: &'a ReadOptions,
    listens: &'a mut Listens,
    report: &'a mut Report,
    progress: &'a dyn Progress,
    columns: Columns,
    dates: Dates,
    /// The other reading of each time whose day and month could swap.
    day_first: Vec<(usize, u32)>,
    /// The other weight of each listen whose completion is a fraction or, in a column of percentages, a small one.
    in_percent: Vec<(usize, f32)>,
    /// How many completions can only be percentages.
    percentages: usize,
    /// The counts are weights, in which 1.500 is one and a half.
    weighted: bool,
    rows: usize,
    by_id: usize,
    by_name: usize,
    podcasts: usize,
}

pub fn read(
    path: &Path,
    listener: Option<&str>,
    matcher: &Matcher,
    options: &ReadOptions,
    listens: &mut Listens,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<()> {
    let (columns, dates, day_first) = Default::default();
    let mut reader = Reader {
        path,
        listener,
        matcher,
        options,
        listens,
        report,
        progress,
        columns,
        dates,
        day_first,
        in_percent: Vec::new(),
        percentages: 0,
        weighted: false,
        rows: 0,
        by_id: 0,
        by_name: 0,
        podcasts: 0,
    };
    table::read(path, options, &mut reader)?;
    if reader.dates.order(options.date_order)? == DateOrder::DayFirst {
        reader
            .day_first
            .iter()
            .for_each(|&(at, time)| reader.listens.rows[at].time = time);
    }
    if reader.percentages > reader.in_percent.len() {
        reader
            .in_percent
            .iter()
            .for_each(|&(at, weight)| reader.listens.rows[at].weight = weight);
    }
    let Reader {
        rows,
        by_id,
        by_name,
        podcasts,
        ..
    } = reader;
    let whose = match reader.columns.has(USER) && listener.is_none() {
        true => format!("listeners by '{}'", reader.columns.name(USER)),
        false => format!("listener '{}'", listener.unwrap_or(DEFAULT_LISTENER)),
    };
    let podcasts = if podcasts > 0 {
        format!("; {} of podcasts passed over", counted(podcasts, "row"))
    } else {
        String::new()
    };
    let matched = format!(
        "{} of {} matched ({} by id, {} by artist and title)",
        count(by_id + by_name),
        counted(rows, "row"),
        count(by_id),
        count(by_name)
    );
    reader.report.fact(
        "Listens",
        format!("{matched} in {}; {whose}{podcasts}", path.display()),
    );
    reader.listens.columns.extend(reader.columns.names);
    Ok(())
}

impl<'p> Visitor<'p> for Reader<'_> {
    fn knows(&self, column: &str) -> bool {
        Field::any_is(&FIELDS, column, self.options)
    }

    fn header(&mut self, names: Vec<String>) -> Result<()> {
        self.columns = Columns::new(&FIELDS, names, self.options);
        self.weighted = simplify(self.columns.name(COUNT)) == "weight";
        let by_name = self.columns.has(TITLE) && self.columns.has(ARTIST);
        if !self.columns.has(TRACK) && !by_name && !self.columns.has(EPISODE) {
            return Err(self.columns.lacks(self.path, "track_id"));
        }
        // An export names its tracks. A bare table of ids with no listener has more likely misnamed that column.
        if !self.columns.has(USER)
            && !by_name
            && !self.columns.has(EPISODE)
            && self.listener.is_none()
        {
            return Err(Error::new(format!(
                "{}, or give one listener's history as --listens NAME=FILE",
                self.columns.lacks(self.path, "user_id")
            )));
        }
        self.columns.check_distinct(self.path, &SEVERAL)
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        self.rows += 1;
        if self.rows.is_multiple_of(100_000) {
            self.progress.advance(100_000);
        }
        [USER, TRACK]
            .into_iter()
            .try_for_each(|field| self.columns.check_id(field, &row))?;
        if self
            .columns
            .cells(EPISODE, row.cells)
            .any(|cell| !cell.is_missing())
        {
            self.podcasts += 1;
        } else if let Err(cause) = self.listen(&row) {
            self.report
                .note(&format!("Listens set aside because {cause}"), row.place);
        }
        Ok(())
    }
}

type Parse = fn(&Cell) -> Option<f64>;

impl Reader<'_> {
    fn listen(&mut self, row: &Row) -> std::result::Result<(), String> {
        let cell = |field| self.columns.cell(field, row.cells);
        if row.cells.len() > self.columns.names.len() {
            return Err("they have more cells than the header".into());
        }
        let by_id = self.matcher.by_id(&cell(TRACK).text());
        let named = || {
            (*cell(TITLE) != Cell::Empty).then(|| {
                self.matcher
                    .by_name(&cell(ARTIST).text(), &cell(TITLE).text())
            })?
        };
        let track = by_id
            .or_else(named)
            .ok_or("their track is not in the catalog")?;
        let user = cell(USER).text();
        let listener = self.listener.unwrap_or(if self.columns.has(USER) {
            &user
        } else {
            DEFAULT_LISTENER
        });
        if listener.is_empty() {
            return Err("they have no listener".into());
        }
        // An origin stores the hash of each listener's id, and not the id.
        let key = (self.columns.name(USER) == "listener_key")
            .then(|| u64::from_str_radix(listener, 16).ok().map(IdKey))
            .flatten();
        let unreadable = |field: usize| format!("their {} cannot be read", FIELDS[field].name);
        let weight = self.weight(row, track, completion).map_err(unreadable)?;
        let written = Some(cell(TIME))
            .filter(|time| !time.is_missing())
            .map(|time| self.dates.parse(&time.text(), row.place));
        let written = written
            .map(|written| written.ok_or("their listened_at cannot be read"))
            .transpose()?;
        let [time, other] = [DateOrder::MonthFirst, DateOrder::DayFirst].map(|order| {
            written
                .and_then(|written| written.read(order))
                .map_or(0, |date| date.unix().clamp(1, u32::MAX.into()) as u32)
        });
        self.day_first
            .extend((other != time).then_some((self.listens.rows.len(), other)));
        match cell(COMPLETION).decimal() {
            Some(share) if share > MOST_COMPLETE => self.percentages += 1,
            Some(share) if share > 0.0 => {
                let other = self
                    .weight(row, track, |cell| Some(cell.decimal()? / 100.0))
                    .map_err(unreadable)?;
                self.in_percent.push((self.listens.rows.len(), other));
            }
            _ => {}
        }
        let listener = self
            .listens
            .number(key.unwrap_or_else(|| IdKey::new(listener)));
        self.listens.rows.push(Listen {
            listener,
            track,
            weight,
            time,
        });
        *(if by_id.is_some() {
            &mut self.by_id
        } else {
            &mut self.by_name
        }) += 1;
        Ok(())
    }

    /// What a row is worth in whole plays, or the field that cannot be read.
    fn weight(&self, row: &Row, track: u32, completion: Parse) -> std::result::Result<f32, usize> {
        let read = |field, parse: Parse| {
            Some(self.columns.cell(field, row.cells))
                .filter(|cell| !cell.is_missing())
                .map(|cell| parse(cell).ok_or(field))
                .transpose()
        };
        let flag = |field| {
            Ok::<_, usize>(read(field, |cell| cell.yes_or_no().map(f64::from))? == Some(1.0))
        };
        let times = read(
            COUNT,
            if self.weighted {
                |cell| cell.decimal()
            } else {
                |cell| cell.whole()
            },
        )?;
        let times = Some(times.unwrap_or(1.0))
            .filter(|times| (0.0..1e12).contains(times))
            .ok_or(COUNT)? as f32;
        let length = self.matcher.items[track as usize]
            .track
            .features
            .get(Feature::DurationMs);
        let played = read(MS_PLAYED, |cell| cell.whole().filter(|ms| *ms >= 0.0))?;
        let share = read(COMPLETION, completion)?
            .or_else(|| Some(played? / length?))
            .map(|share| share.min(1.0));
        let brief = share.is_none_or(|share| share < 0.5)
            && played.map_or(share.is_some_and(|share| share < 0.15), |ms| ms < SKIP_MS);
        let play = if brief || (flag(SKIPPED)? && share.is_none_or(|share| share < 0.8)) {
            SKIP
        } else {
            share.unwrap_or(1.0) as f32
        };
        let event = match self
            .columns
            .cell(EVENT, row.cells)
            .text()
            .to_lowercase()
            .as_str()
        {
            "" | "play" | "played" | "listen" | "complete" | "stream" => play,
            "skip" | "skipped" => SKIP,
            "save" | "saved" | "add" => SAVE,
            "like" | "liked" | "thumb_up" | "thumbs_up" => THUMB,
            "dislike" | "disliked" | "thumb_down" | "thumbs_down" => -THUMB,
            _ => return Err(EVENT),
        };
        Ok(times * event
            + SAVE * f32::from(flag(SAVED)?)
            + THUMB * read(THUMBS, thumb)?.unwrap_or(0.0) as f32)
    }
}

/// A share of the track, as a fraction, a percentage, or yes or no.
fn completion(cell: &Cell) -> Option<f64> {
    let percent = || Some(Cell::of(cell.text().strip_suffix('%')?).decimal()? / 100.0);
    let number = cell.decimal().map(|share| {
        if share > MOST_COMPLETE {
            share / 100.0
        } else {
            share
        }
    });
    number
        .or_else(percent)
        .or(cell.yes_or_no().map(|whole| if whole { 1.0 } else { 0.4 }))
        .filter(|share| *share >= 0.0)
}

fn thumb(cell: &Cell) -> Option<f64> {
    match cell.text().to_lowercase().as_str() {
        "up" | "like" => Some(1.0),
        "down" | "dislike" => Some(-1.0),
        _ => cell
            .decimal()
            .filter(|thumb| [-1.0, 0.0, 1.0].contains(thumb)),
    }
}
