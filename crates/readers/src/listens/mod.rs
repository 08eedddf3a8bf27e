//! Who played what. Only a listener's hashed id, the track, a weight and a time are kept of any row.

mod file;
mod matcher;

pub use file::{FIELDS, SEVERAL, names_a_listener_or_a_time};

use crate::report::Report;
use crate::table::ReadOptions;
use crate::tracks::Item;
use crate::{Progress, Result};
use rayon::prelude::*;
use songradio_core::IdKey;
use songradio_sql::postgres::url_in;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const RECENT_SECONDS: u32 = 30 * 86_400;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Listen {
    pub listener: u32,
    pub track: u32,
    /// In whole plays. Skips and thumbs down are below zero.
    pub weight: f32,
    /// Unix time, in seconds. Zero if it is not known.
    pub time: u32,
}

#[derive(Default)]
pub struct Listens {
    pub listeners: Vec<IdKey>,
    pub rows: Vec<Listen>,
    /// The column names of every file.
    pub columns: Vec<String>,
    numbers: HashMap<IdKey, u32>,
}

/// Plays by track.
pub struct Plays {
    pub total: Vec<f32>,
    /// In the 30 days up to the last listen.
    pub recent: Vec<f32>,
}

/// Splits `NAME=FILE`, unless a file is really called so.
pub fn listener_and_path(file: &Path) -> (Option<&str>, &Path) {
    let named = file
        .to_str()
        .and_then(|text| text.split_once('='))
        .filter(|_| !file.exists() && url_in(file).is_none());
    named.map_or((None, file), |(listener, path)| {
        (Some(listener), path.as_ref())
    })
}

/// `None` if there are no files, or none of their rows is of a known track.
pub fn read(
    files: &[PathBuf],
    items: &[Item],
    options: &ReadOptions,
    report: &mut Report,
    progress: &dyn Progress,
) -> Result<Option<Listens>> {
    let (mut listens, mut matcher) = (Listens::default(), None);
    for file in files {
        progress.stage("Reading listens", 0);
        let (listener, path) = listener_and_path(file);
        let matcher = matcher.get_or_insert_with(|| matcher::Matcher::new(items));
        file::read(
            path,
            listener,
            matcher,
            options,
            &mut listens,
            report,
            progress,
        )?;
    }
    Ok(Some(listens).filter(|listens| !listens.rows.is_empty()))
}

impl Listens {
    fn number(&mut self, listener: IdKey) -> u32 {
        *self.numbers.entry(listener).or_insert_with_key(|&key| {
            self.listeners.push(key);
            self.listeners.len() as u32 - 1
        })
    }

    /// The same listeners with other rows.
    pub fn with_rows(&self, rows: Vec<Listen>) -> Self {
        Self {
            listeners: self.listeners.clone(),
            rows,
            ..Self::default()
        }
    }

    /// One row for each listener and track, with the weights summed and the first time, sorted.
    pub fn summed(&self) -> Vec<Listen> {
        let mut rows = self.rows.clone();
        rows.par_sort_by_key(|listen| (listen.listener, listen.track, listen.time));
        rows.dedup_by(|later, first| {
            let same = (later.listener, later.track) == (first.listener, first.track);
            first.weight += if same { later.weight } else { 0.0 };
            same
        });
        rows.retain(|listen| listen.weight != 0.0);
        rows
    }

    pub fn plays(&self, tracks: usize) -> Plays {
        let last = self
            .rows
            .iter()
            .map(|listen| listen.time)
            .max()
            .unwrap_or(0);
        let mut plays = Plays {
            total: vec![0.0; tracks],
            recent: vec![0.0; tracks],
        };
        for listen in self.rows.iter().filter(|listen| listen.weight > 0.0) {
            plays.total[listen.track as usize] += listen.weight;
            if listen.time != 0 && last - listen.time <= RECENT_SECONDS {
                plays.recent[listen.track as usize] += listen.weight;
            }
        }
        plays
    }
}
