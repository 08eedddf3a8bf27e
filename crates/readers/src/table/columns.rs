//! Which column holds which field.

use super::{Cell, ReadOptions, Row};
use crate::error::{Error, Result};
use std::path::Path;

/// Something that a file can give, and the column names that mean it, simplified, the surest first.
pub struct Field {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
}

/// A column's name without case, spacing or punctuation.
pub fn simplify(column: &str) -> String {
    column
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl Field {
    pub fn any_is(fields: &[Self], column: &str, options: &ReadOptions) -> bool {
        let column = simplify(column);
        fields
            .iter()
            .any(|field| field.aliases.contains(&column.as_str()))
            || options
                .columns
                .iter()
                .any(|(_, mapped)| simplify(mapped) == column)
    }
}

#[derive(Default)]
pub struct Columns {
    pub names: Vec<String>,
    /// By field, every column that could hold it, the surest first.
    found: Vec<Vec<usize>>,
}

impl Columns {
    /// `--column` settles a field in the files that have that column, and leaves other files to their own names.
    pub fn new(fields: &[Field], names: Vec<String>, options: &ReadOptions) -> Self {
        let simple: Vec<String> = names.iter().map(|name| simplify(name)).collect();
        let called = |wanted: &str| {
            (0..names.len())
                .filter(|&at| simple[at] == wanted)
                .collect::<Vec<_>>()
        };
        let claimed: Vec<usize> = options
            .columns
            .iter()
            .flat_map(|(_, column)| called(&simplify(column)))
            .collect();
        let columns_of = |field: &Field| {
            let mapped = options
                .columns
                .iter()
                .filter(|(name, _)| name == field.name);
            let mapped: Vec<usize> = mapped
                .flat_map(|(_, column)| called(&simplify(column)))
                .collect();
            let by_name = field
                .aliases
                .iter()
                .flat_map(|alias| called(alias))
                .filter(|at| !claimed.contains(at));
            if mapped.is_empty() {
                by_name.collect()
            } else {
                mapped
            }
        };
        Self {
            found: fields.iter().map(columns_of).collect(),
            names,
        }
    }

    pub fn has(&self, field: usize) -> bool {
        !self.found[field].is_empty()
    }

    pub fn name(&self, field: usize) -> &str {
        self.found[field].first().map_or("", |&at| &self.names[at])
    }

    pub fn cell<'a>(&self, field: usize, cells: &'a [Cell<'a>]) -> &'a Cell<'a> {
        self.found[field]
            .first()
            .and_then(|&at| cells.get(at))
            .unwrap_or(&Cell::Empty)
    }

    /// The cells of every column that holds the field.
    pub fn cells<'a>(
        &self,
        field: usize,
        cells: &'a [Cell<'a>],
    ) -> impl Iterator<Item = &'a Cell<'a>> {
        self.found[field].iter().filter_map(|&at| cells.get(at))
    }

    /// The field that reads a column. Fields in `several` read all of theirs, and the others only their surest.
    pub fn field_of(&self, column: usize, several: &[usize]) -> Option<usize> {
        self.found.iter().enumerate().position(|(field, found)| {
            found.first() == Some(&column) || (several.contains(&field) && found.contains(&column))
        })
    }

    /// The named columns that no field reads.
    pub fn unused(&self, several: &[usize]) -> Vec<&str> {
        let reads = |at: usize| self.field_of(at, several).is_some();
        self.names
            .iter()
            .enumerate()
            .filter(|&(at, name)| !reads(at) && !name.is_empty())
            .map(|(_, name)| name.as_str())
            .collect()
    }

    /// Refuses an id that has lost digits, since it would stand for several tracks or listeners.
    pub fn check_id(&self, field: usize, row: &Row) -> Result<()> {
        let cell = self.cell(field, row.cells);
        if !cell.is_rounded() {
            return Ok(());
        }
        let (id, column) = (cell.text(), self.name(field));
        Err(Error::at(
            row.place,
            format!("the id {id} has been rounded: save the column '{column}' as text"),
        ))
    }

    pub fn lacks(&self, path: &Path, field: &str) -> Error {
        let mut listed: Vec<String> = self
            .names
            .iter()
            .take(40)
            .map(|name| name.chars().take(60).collect())
            .collect();
        listed.extend((self.names.len() > 40).then(|| "…".into()));
        Error::file(
            path,
            format!(
                "there is no {field} column among: {}. Name it with --column {field}=NAME",
                listed.join(", ")
            ),
        )
    }

    /// Refuses two columns of the same name for a field, since either could be the one meant.
    pub fn check_distinct(&self, path: &Path, several: &[usize]) -> Result<()> {
        for (_, found) in self
            .found
            .iter()
            .enumerate()
            .filter(|(field, _)| !several.contains(field))
        {
            if let [a, b, ..] = found[..]
                && simplify(&self.names[a]) == simplify(&self.names[b])
            {
                let (name, a, b) = (&self.names[a], a + 1, b + 1);
                return Err(Error::file(
                    path,
                    format!("columns {a} and {b} are both called '{name}': rename one of them"),
                ));
            }
        }
        Ok(())
    }
}
