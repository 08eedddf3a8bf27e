//! Nearest neighbours among int8 vectors, by a walk of the graph or by an exact scan.

mod links;
mod query;
mod queue;
mod ranked;
mod searcher;
mod simd;
mod sort;
mod table;
mod vectors;

pub use links::{LinkShape, Links};
pub use query::{Point, Query};
pub use ranked::{Best, Hit};
pub use searcher::{Effort, Searcher};
pub(crate) use sort::sort;
pub use table::{Aligned, Table};
pub use vectors::Vectors;
