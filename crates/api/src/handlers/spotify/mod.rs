//! Spotify's retired recommendations endpoint, so that its clients work unchanged.

mod ids;
mod objects;
mod recommendations;

pub use recommendations::{RECOMMENDATIONS_LIMIT, genre_seeds, recommendations};
