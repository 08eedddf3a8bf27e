//! Tests of transcripts, feeds, audio and the choice of previews.

mod audio;
mod choice;
mod model;
mod readers;
mod support;
