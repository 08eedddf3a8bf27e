//! What can be wrong with a table of listens.

use crate::table::ColumnError;

/// Why a table gives no usable listens.
#[derive(Debug, thiserror::Error)]
pub enum ListensError {
    /// No column says whose listens they are, and neither does the command.
    #[error("{0}, or give one listener's history as --listens NAME=FILE")]
    NoListener(ColumnError),
}
