//! Audio files as input: analysing many at once, and turning them into a build's track file.

mod analysis;
mod input;
mod track_row;

pub use analysis::analyze_files;
pub use input::MusicInput;
