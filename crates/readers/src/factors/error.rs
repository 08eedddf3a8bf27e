//! What can be wrong with factors that were trained elsewhere.

use songradio_core::bundle::MAX_FACTORS;

/// Why a table of factors, or a Spark model, cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum FactorsError {
    /// The table lacks a column.
    #[error("a table of factors needs the columns 'id' and 'factors'")]
    MissingColumns,
    /// A cell is not a list of finite numbers, or is too long.
    #[error("factors must be a list of 1 to {MAX_FACTORS} numbers")]
    NotAList,
    /// A row's list is not as long as the others.
    #[error("there are {found} factors here, and {expected} elsewhere")]
    Length {
        /// The length of those read before.
        expected: usize,
        /// The length of this one.
        found: usize,
    },
    /// Spark has not marked one of the model's folders as complete.
    #[error(
        "it is missing or has no _SUCCESS, so the job of pipelines/spark has not finished here"
    )]
    Unfinished,
    /// The map from Spark's ids lacks a column.
    #[error("a map of ids needs the columns 'id' and 'key'")]
    MissingMapColumns,
    /// The map gives two keys for one of Spark's ids.
    #[error("the id {0} is in the map twice")]
    MappedTwice(String),
    /// The map has no key left for one of Spark's ids.
    #[error("it lacks the id {0}, or the factors have that id twice")]
    Unmapped(String),
}
