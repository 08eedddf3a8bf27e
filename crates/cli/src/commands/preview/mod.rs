//! `songradio preview`: finds the best minute of podcast episodes, or the hook of songs.

mod command;
mod report;

pub use command::Preview;
