//! The flags that say how to read a table.

use super::dates::DateOrder;

/// The answers to what a file can leave unclear.
#[derive(Debug, Clone, Default)]
pub struct ReadOptions {
    /// Pairs of a field and the column that holds it, from `--column FIELD=COLUMN`.
    pub columns: Vec<(String, String)>,
    /// For text that is not Unicode, such as `windows-1252`.
    pub encoding: Option<String>,
    /// For a column in which every date could have its day or its month first.
    pub date_order: Option<DateOrder>,
    /// For a workbook in which several sheets could be the one meant.
    pub sheet: Option<String>,
}

impl ReadOptions {
    /// Whether `--column` gives this column to some field.
    pub(crate) fn maps(&self, column: &str) -> bool {
        self.columns
            .iter()
            .any(|(_, mapped)| simplify(mapped) == simplify(column))
    }
}

/// A column's or a sheet's name without case, spacing or punctuation. Names are compared so.
pub fn simplify(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}
