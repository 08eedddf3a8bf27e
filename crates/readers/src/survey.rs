//! How each column of a build's files is understood.

use crate::load::{Files, load};
use crate::table::{self, Columns, Field, ReadOptions, Row, Visitor};
use crate::tracks::Item;
use crate::{Progress, Report, Result, listens, tracks};
use serde_json::Value;
use std::path::{Path, PathBuf};

pub struct Survey {
    /// The files that could be opened, so that a build's refusal can be seen beside their columns.
    pub tables: Vec<Table>,
    /// What a build would say of them, or why it would stop.
    pub outcome: Result<Report>,
}

pub struct Table {
    pub path: PathBuf,
    /// "tracks" or "listens".
    pub holds: &'static str,
    /// Its format, in a few words.
    pub form: String,
    pub rows: usize,
    pub columns: Vec<Column>,
}

pub struct Column {
    pub name: String,
    /// `None` if it is passed over.
    pub field: Option<&'static str>,
    /// How many rows have a value in it.
    pub filled: usize,
    /// Its cell in the first row that is kept. A passed-over column shows none, since it may be private.
    pub written: String,
    /// For a track file, what became of that cell.
    pub understood: String,
}

struct Kind {
    holds: &'static str,
    fields: &'static [Field],
    several: &'static [usize],
}

const TRACKS: Kind = Kind {
    holds: "tracks",
    fields: &tracks::FIELDS,
    several: &tracks::SEVERAL,
};
const LISTENS: Kind = Kind {
    holds: "listens",
    fields: &listens::FIELDS,
    several: &listens::SEVERAL,
};

pub fn files(inputs: &Files, progress: &dyn Progress) -> Survey {
    let (mut report, mut tables, mut rows_before) = (Report::default(), Vec::new(), 0);
    // Listens alone cannot be matched to tracks, but their columns can be shown.
    let loaded = (!inputs.tracks.is_empty())
        .then(|| load(inputs, &mut report, progress))
        .transpose();
    let items: &[Item] = loaded
        .as_ref()
        .ok()
        .and_then(Option::as_ref)
        .map_or(&[], |loaded| &loaded.tracks.items);
    progress.stage("Looking at columns", 0);
    let mut failure = None;
    for path in &inputs.tracks {
        let first = items.iter().find(|item| item.row >= rows_before);
        let example = first.map_or(0, |item| item.row - rows_before);
        let Ok(mut table) = survey(path, &TRACKS, example, &inputs.read) else {
            continue;
        };
        first
            .filter(|_| example < table.rows)
            .into_iter()
            .for_each(|item| table.show(item));
        rows_before += table.rows;
        tables.push(table);
    }
    for file in &inputs.listens {
        match survey(
            listens::listener_and_path(file).1,
            &LISTENS,
            0,
            &inputs.read,
        ) {
            Ok(table) => tables.push(table),
            Err(cause) => failure = failure.or(Some(cause)),
        }
    }
    Survey {
        tables,
        outcome: loaded.and_then(|_| failure.map_or(Ok(report), Err)),
    }
}

impl Table {
    /// Whether it was given as tracks, lacks what those need, and has what listens have.
    pub fn looks_like_listens(&self) -> bool {
        let has = |field| {
            self.columns
                .iter()
                .any(|column| column.field == Some(field))
        };
        let names = self
            .columns
            .iter()
            .map(|column| column.name.clone())
            .collect();
        self.holds == TRACKS.holds
            && !["id", "title", "artist"].into_iter().all(has)
            && listens::names_a_listener_or_a_time(&Columns::new(
                LISTENS.fields,
                names,
                &ReadOptions::default(),
            ))
    }

    fn show(&mut self, item: &Item) {
        let track = serde_json::to_value(&item.track).unwrap_or_default();
        for column in &mut self.columns {
            column.understood = match column.field {
                None | Some("embedding") => String::new(),
                Some("artist") => track["artists"].to_string(),
                Some("genre") => track.get("genres").map_or(String::new(), Value::to_string),
                Some(field) => track.get(field).map_or("unknown".into(), Value::to_string),
            };
        }
    }
}

struct Surveyor<'a> {
    kind: &'a Kind,
    options: &'a ReadOptions,
    example: usize,
    rows: usize,
    columns: Vec<Column>,
}

fn survey(path: &Path, kind: &Kind, example: usize, options: &ReadOptions) -> Result<Table> {
    let mut surveyor = Surveyor {
        kind,
        options,
        example,
        rows: 0,
        columns: Vec::new(),
    };
    let form = table::read(path, options, &mut surveyor)?;
    Ok(Table {
        path: path.to_owned(),
        holds: kind.holds,
        form,
        rows: surveyor.rows,
        columns: surveyor.columns,
    })
}

impl<'p> Visitor<'p> for Surveyor<'_> {
    fn knows(&self, column: &str) -> bool {
        Field::any_is(self.kind.fields, column, self.options)
    }

    fn header(&mut self, names: Vec<String>) -> Result<()> {
        let columns = Columns::new(self.kind.fields, names, self.options);
        let column = |(at, name): (usize, &String)| Column {
            name: name.clone(),
            field: columns
                .field_of(at, self.kind.several)
                .map(|field| self.kind.fields[field].name),
            filled: 0,
            written: String::new(),
            understood: String::new(),
        };
        self.columns = columns.names.iter().enumerate().map(column).collect();
        Ok(())
    }

    fn row(&mut self, row: Row<'_, 'p>) -> Result<()> {
        for (column, cell) in self.columns.iter_mut().zip(row.cells) {
            column.filled += usize::from(!cell.is_missing());
            if self.rows == self.example && column.field.is_some() {
                column.written = cell.text().into_owned();
            }
        }
        self.rows += 1;
        Ok(())
    }
}
