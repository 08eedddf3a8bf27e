//! One file of tracks, row by row.

use super::fields::{self, FIELDS, is_share, of_feature};
use super::values;
use crate::error::{Error, Result};
use crate::report::{Report, counted};
use crate::table::{
    self, Cell, Columns, Dates, Field, ReadOptions, Row, SourceLocation, Visitor, Written, simplify,
};
use songradio_core::bundle::MAX_DIMS;
use songradio_core::{Feature, Track};
use std::path::Path;

/// In characters. Anything longer is not a name.
const MAX_TEXT: usize = 2000;
const MAX_ID_BYTES: usize = 1024;

pub struct Draft<'p> {
    pub place: SourceLocation<'p>,
    /// Its number among the rows of all track files, which is its row in a file of embeddings.
    pub row: usize,
    pub track: Track,
    /// Days since 1970.
    pub released: Option<i64>,
    pub embedding: Option<Vec<f32>>,
    date: Option<Written>,
}

#[derive(Default)]
pub struct Drafts<'p> {
    pub list: Vec<Draft<'p>>,
    pub rows: usize,
    pub has_embeddings: bool,
    /// Files that say which playlist each row is in.
    pub with_playlists: Vec<&'p Path>,
}

struct Reader<'a, 'p> {
    path: &'p Path,
    options: &'a ReadOptions,
    drafts: &'a mut Drafts<'p>,
    report: &'a mut Report,
    columns: Columns,
    dates: Dates,
    /// By field: how many cells were given, how many could not be read, and the first of those.
    tallies: [(usize, usize, String); FIELDS.len()],
}

/// Adds the file's tracks to `drafts`, and gives its column names.
pub fn read<'p>(
    path: &'p Path,
    options: &ReadOptions,
    drafts: &mut Drafts<'p>,
    report: &mut Report,
) -> Result<Vec<String>> {
    let (first, rows_before) = (drafts.list.len(), drafts.rows);
    let mut reader = Reader {
        path,
        options,
        drafts,
        report,
        columns: Columns::default(),
        dates: Dates::default(),
        tallies: Default::default(),
    };
    table::read(path, options, &mut reader)?;
    reader.report.fact(
        "Read",
        format!(
            "{} from {}",
            counted(reader.drafts.rows - rows_before, "row"),
            path.display()
        ),
    );
    let unused = reader.columns.unused(&fields::SEVERAL);
    if !unused.is_empty() {
        reader.report.fact(
            "Passed over",
            format!("columns {}", unused[..unused.len().min(40)].join(", ")),
        );
    }
    reader.settle(first)?;
    Ok(reader.columns.names)
}

impl<'p> Visitor<'p> for Reader<'_, 'p> {
    fn knows(&self, column: &str) -> bool {
        Field::any_is(&FIELDS, column, self.options)
    }

    fn header(&mut self, names: Vec<String>) -> Result<()> {
        if names.iter().any(|name| simplify(name) == "playlistid") {
            self.drafts.with_playlists.push(self.path);
        }
        self.columns = Columns::new(&FIELDS, names, self.options);
        self.drafts.has_embeddings |= self.columns.has(fields::EMBEDDING);
        match [fields::ID, fields::TITLE, fields::ARTIST]
            .into_iter()
            .find(|&field| !self.columns.has(field))
        {
            Some(field) => Err(self.columns.lacks(self.path, FIELDS[field].name)),
            None => self.columns.check_distinct(self.path, &fields::SEVERAL),
        }
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        self.drafts.rows += 1;
        if let Some(cause) = self.fault(&row) {
            self.report
                .note(&format!("Rows set aside because {cause}"), row.place);
            return Ok(());
        }
        self.columns.check_id(fields::ID, &row)?;
        if row.cells.len() < self.columns.names.len() {
            self.report.note(
                "Rows with fewer cells than the header, read as ending in empty ones",
                row.place,
            );
        }
        let mut track = self.names(&row);
        if track.artist.is_empty() {
            self.report.note(
                "Rows with no artist, as of untagged music or under a merged cell",
                row.place,
            );
        }
        track.plays = self
            .value(&row, fields::PLAYS, |cell, _| {
                cell.whole().filter(|plays| *plays >= 0.0)
            })
            .map(|plays| plays as u64);
        track.explicit = self.value(&row, fields::EXPLICIT, |cell, _| cell.yes_or_no());
        let in_ms = self.in_ms();
        for feature in Feature::ALL {
            let value = self.value(&row, of_feature(feature), |cell, _| {
                values::feature(feature, cell, in_ms)
            });
            value
                .into_iter()
                .for_each(|value| track.features.set(feature, value));
        }
        if let Cell::Text(key) = self.columns.cell(of_feature(Feature::Key), row.cells)
            && let Some(mode) = track
                .features
                .get(Feature::Mode)
                .or_else(|| values::named_key(key)?.1)
        {
            track.features.set(Feature::Mode, mode);
        }
        let date = self.value(&row, fields::RELEASE_DATE, |cell, dates| {
            dates.parse(&cell.text(), row.place)
        });
        let embedding = self.value(&row, fields::EMBEDDING, |cell, _| cell.vector());
        if let Some(dims) = embedding
            .as_ref()
            .map(Vec::len)
            .filter(|&dims| dims > MAX_DIMS)
        {
            return Err(Error::at(
                row.place,
                format!("the embedding has {dims} dimensions, and the limit is {MAX_DIMS}"),
            ));
        }
        self.drafts.list.push(Draft {
            place: row.place,
            row: self.drafts.rows - 1,
            track,
            released: None,
            embedding,
            date,
        });
        Ok(())
    }
}

impl Reader<'_, '_> {
    fn fault(&self, row: &Row) -> Option<&'static str> {
        let [id, title, artist] = [fields::ID, fields::TITLE, fields::ARTIST]
            .map(|field| self.columns.cell(field, row.cells));
        let texts = [fields::TITLE, fields::ARTIST, fields::ALBUM, fields::GENRE];
        let is_long = |cell: &Cell| matches!(cell.text(), text if text.len() > MAX_TEXT && text.chars().count() > MAX_TEXT);
        if row.cells.len() > self.columns.names.len() {
            Some("they have more cells than the header, perhaps from a comma outside quotes")
        } else if id.is_missing() || values::track_id(&id.text()).is_empty() {
            Some("they have no id")
        } else if *title == Cell::Empty || (title.is_missing() && artist.is_missing()) {
            Some("they have no title")
        } else if id.text().len() > MAX_ID_BYTES
            || texts
                .iter()
                .any(|&field| self.columns.cells(field, row.cells).any(is_long))
        {
            Some("an id is over 1,024 bytes or a name over 2,000 characters")
        } else {
            None
        }
    }

    fn names(&mut self, row: &Row) -> Track {
        let [url, audio_url, image_url] =
            [fields::URL, fields::AUDIO_URL, fields::IMAGE_URL].map(|field| {
                self.value(row, field, |cell, _| {
                    Some(cell.text().into_owned()).filter(|url| url.len() <= 4 * MAX_TEXT)
                })
            });
        let cell = |field| self.columns.cell(field, row.cells);
        let written = cell(fields::ID).text();
        let id = values::track_id(&written);
        let from_spotify = (id != written).then(|| format!("https://open.spotify.com/track/{id}"));
        let artists = cell(fields::ARTIST).list();
        Track {
            id: id.to_owned(),
            title: cell(fields::TITLE).text().into_owned(),
            artist: artists.as_ref().map_or_else(
                || cell(fields::ARTIST).text().into_owned(),
                |artists| artists.join(", "),
            ),
            artists: artists.unwrap_or_default(),
            album: Some(cell(fields::ALBUM))
                .filter(|album| !album.is_missing())
                .map(|album| album.text().into_owned()),
            genres: self
                .columns
                .cells(fields::GENRE, row.cells)
                .flat_map(values::genres)
                .collect(),
            url: url.or(from_spotify),
            audio_url,
            image_url,
            ..Track::default()
        }
    }

    /// A cell that cannot be read is noted and left empty.
    fn value<T>(
        &mut self,
        row: &Row,
        field: usize,
        parse: impl FnOnce(&Cell, &mut Dates) -> Option<T>,
    ) -> Option<T> {
        let cell = Some(self.columns.cell(field, row.cells)).filter(|cell| !cell.is_missing())?;
        self.tallies[field].0 += 1;
        let value = parse(cell, &mut self.dates);
        if value.is_none() {
            self.refuse(
                field,
                format!(
                    "{}: '{}'",
                    row.place,
                    cell.text().chars().take(40).collect::<String>()
                ),
            );
        }
        value
    }

    fn refuse(&mut self, field: usize, case: String) {
        let (name, tally) = (FIELDS[field].name, &mut self.tallies[field]);
        match field {
            fields::EXPLICIT => self.report.note(
                "Values of explicit that are not yes or no, left unknown",
                &case,
            ),
            _ => self.report.note(
                &format!("Values that cannot be a track's {name}, left unknown"),
                &case,
            ),
        }
        tally.1 += 1;
        if tally.2.is_empty() {
            tally.2 = case;
        }
    }

    fn in_ms(&self) -> bool {
        simplify(self.columns.name(of_feature(Feature::DurationMs))).ends_with("ms")
    }

    /// A feature's values in the drafts from `first` on.
    fn column(&self, feature: Feature, first: usize) -> impl Iterator<Item = f64> {
        self.drafts.list[first..]
            .iter()
            .filter_map(move |draft| draft.track.features.get(feature))
    }

    /// Whether most of a column's values pass `test`, not counting zeros.
    fn mostly(&self, feature: Feature, first: usize, test: fn(f64) -> bool) -> bool {
        let count = |test: fn(f64) -> bool| {
            self.column(feature, first)
                .filter(|&value| test(value))
                .count()
        };
        2 * count(test) > count(|value| value != 0.0)
    }

    /// From 0 to 100, a feature such as instrumentalness is mostly 0 or 1, and only its company shows its scale.
    fn is_in_percent(&self, feature: Feature, first: usize) -> bool {
        let plainly =
            |feature| is_share(feature) && self.mostly(feature, first, |value| value > 1.0);
        let any = |test: fn(f64) -> bool| self.column(feature, first).any(test);
        let is_whole =
            is_share(feature) && any(|value| value > 0.0) && !any(|value| value.fract() != 0.0);
        plainly(feature)
            || (is_whole && (any(|value| value > 1.0) || Feature::ALL.into_iter().any(plainly)))
    }

    /// What a column's values are multiplied by, where it is on another scale than ours.
    fn scale(&mut self, feature: Feature, first: usize) -> f64 {
        let mostly = |test| self.mostly(feature, first, test);
        let (scale, unit) = match feature {
            _ if self.is_in_percent(feature, first) => (0.01, "from 0 to 100"),
            Feature::DurationMs if !self.in_ms() && mostly(|value| value > 0.0 && value < 20.0) => {
                (60_000.0, "minutes")
            }
            Feature::DurationMs
                if !self.in_ms() && mostly(|value| value > 0.0 && value < 10_000.0) =>
            {
                (1000.0, "seconds")
            }
            _ => return 1.0,
        };
        self.report.fact(
            "Scale",
            format!(
                "read '{}' as {unit}",
                self.columns.name(of_feature(feature))
            ),
        );
        scale
    }

    /// Decides what only a whole column can show: its scale, its order of day and month, and whether it is misnamed.
    fn settle(&mut self, first: usize) -> Result<()> {
        let scales = Feature::ALL.map(|feature| self.scale(feature, first));
        let order = self.dates.order(self.options.date_order)?;
        for at in first..self.drafts.list.len() {
            let (place, raw) = (
                self.drafts.list[at].place,
                std::mem::take(&mut self.drafts.list[at].track.features),
            );
            for (feature, value) in raw.iter() {
                let scaled = value * scales[feature as usize];
                if values::means_unknown(feature, value) {
                    self.report.note(
                        &format!(
                            "Tracks with a {} of {value}, taken as unknown",
                            feature.name()
                        ),
                        place,
                    );
                } else if feature.allows(scaled) {
                    self.drafts.list[at].track.features.set(feature, scaled);
                } else {
                    self.refuse(of_feature(feature), format!("{place}: {value}"));
                }
            }
            let draft = &mut self.drafts.list[at];
            if let Some(date) = draft.date.and_then(|date| date.read(order)) {
                draft.track.features.set(Feature::Year, date.year.into());
                (draft.track.release_date, draft.released) =
                    (Some(date.to_string()), Some(date.day()));
            }
        }
        match self
            .tallies
            .iter()
            .enumerate()
            .find(|(_, (given, refused, _))| *refused >= 3 && 2 * refused > *given)
        {
            Some((field, (_, _, case))) => {
                let (column, name) = (self.columns.name(field), FIELDS[field].name);
                Err(Error::new(format!(
                    "{case} cannot be a track's {name}, nor can most of the column '{column}'. \
                     Name the right column with --column {name}=NAME, or pass over this one with --column 'none={column}'"
                )))
            }
            None => Ok(()),
        }
    }
}
