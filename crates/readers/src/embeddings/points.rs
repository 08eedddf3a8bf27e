//! Embeddings in the form that a bundle stores.

use songradio_core::search::Point;

/// Every track's direction in one space.
pub struct Embeddings {
    /// By track. Empty for an unusable embedding.
    pub points: Vec<Point>,
    /// The length of each.
    pub dims: usize,
    /// What was subtracted from every unit vector to spread them out. Empty if nothing was.
    pub centre: Vec<f32>,
}
