mod audio;
mod choice;
mod model;
mod readers;
mod support;
