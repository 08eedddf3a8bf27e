//! What a user may say about the model.

use songradio_readers::table::ReadOptions;
use std::path::PathBuf;

/// Where the factors come from. By default they are trained on the listens.
#[derive(Debug, Clone, Default)]
pub struct ModelOptions {
    /// The number of factors to train. Tuned if `None`.
    pub factors: Option<usize>,
    /// Tracks' factors to import: a `.npy` in the order of the tracks, or a table of ids and lists.
    pub track_factors: Option<PathBuf>,
    /// A table of the listeners' factors that go with `track_factors`.
    pub listener_factors: Option<PathBuf>,
    /// The folder that `pipelines/spark/als.py` wrote. It takes precedence over `track_factors`.
    pub spark_model: Option<PathBuf>,
    /// How to read those tables.
    pub read: ReadOptions,
}
