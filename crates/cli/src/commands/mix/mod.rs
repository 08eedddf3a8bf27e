//! `songradio mix`: writes a radio to an audio file, with a cue sheet.

mod command;
mod cue_sheet;
mod picker;
mod render;
mod track_list;

pub use command::Mix;
