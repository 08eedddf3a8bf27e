//! `songradio play`: prints one batch of a radio.

use crate::flags::Steering;
use crate::history_file::HistoryFile;
use crate::output::{self, sanitize, track_name};
use crate::track_search::require_tracks;
use crate::{clock, playlist};
use anyhow::{Context as _, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use songradio_core::record::Record;
use songradio_core::{
    Catalog, Context, Feedback, IdKey, Reply, Request, Searcher, Session, Source, Taste, View,
};
use songradio_store::{self as store, Listeners};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(group(
    clap::ArgGroup::new("start")
        .required(true)
        .multiple(true)
        .args(["seed", "seed_artist", "seed_genre", "cursor"])
))]
pub struct Play {
    /// The folder that 'songradio build' wrote
    #[arg(long, value_name = "DIR")]
    bundle: PathBuf,
    #[command(flatten)]
    steering: Steering,
    /// How many tracks
    #[arg(long, value_name = "N", default_value_t = 50)]
    count: u32,
    /// Keep the listener's history here. Each call without --cursor is then a new session
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
    /// Go on from an earlier --json reply
    #[arg(long, conflicts_with = "Steering")]
    cursor: Option<String>,
    /// Move away from this track
    #[arg(long, value_name = "ID_OR_TEXT")]
    skip: Vec<String>,
    /// Move towards this track
    #[arg(long, value_name = "ID_OR_TEXT")]
    like: Vec<String>,
    /// Play no version of this track again. With --state that lasts, until a --like of it
    #[arg(long, value_name = "ID_OR_TEXT", num_args = 1..)]
    dislike: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print an M3U playlist
    #[arg(long, conflicts_with = "json")]
    m3u: bool,
}

impl Play {
    pub fn run(self) -> Result<()> {
        let catalog = store::open(&self.bundle)?;
        let view = catalog.whole();
        let mut session = match &self.cursor {
            Some(cursor) => decode_cursor(cursor)?,
            None => {
                let request = self.steering.into_request(&view, self.count)?;
                Session::start(&view, request, fastrand::u64(..))?
            }
        };
        session.rebase(&view)?;
        let feedback = Feedback {
            skipped: require_tracks(&view, &self.skip)?,
            liked: require_tracks(&view, &self.like)?,
            disliked: require_tracks(&view, &self.dislike)?,
            ..Feedback::default()
        };
        session.steer(&view, &feedback)?;

        let user = session.request().user_id.as_deref();
        let taste = user.and_then(|user| read_taste_or_warn(&self.bundle, &catalog, user));
        let mut history_file = match &self.state {
            Some(folder) => Some(HistoryFile::open(folder, user.unwrap_or(""))?),
            None => None,
        };
        if let Some(file) = &mut history_file {
            for thumb in feedback.thumbs(&view, clock::now())? {
                file.history.reactions.add(thumb);
            }
        }
        let count = self.count as usize;
        let reply = play_batch(&view, &mut session, count, taste.as_ref(), history_file)?;

        if self.json {
            return output::print_json(&reply);
        }
        if self.m3u {
            output::print(&playlist::m3u(&reply.tracks))?;
        } else {
            let heading = heading(&view, session.request(), catalog.manifest().synthetic)?;
            output::print(&format!("{heading}\n\n{}", playlist::table(&reply.tracks)))?;
        }
        if !reply.degraded.is_empty() {
            let reasons: Vec<_> = reply.degraded.iter().map(|reason| reason.name()).collect();
            eprintln!("degraded: {}", reasons.join(", "));
        }
        Ok(())
    }
}

fn decode_cursor(cursor: &str) -> Result<Session> {
    let bytes = BASE64_URL_SAFE_NO_PAD
        .decode(cursor)
        .context("the cursor was cut short or altered")?;
    Ok(Session::from_bytes(&bytes)?)
}

/// A radio can play without the listener's taste, so a failure to read it is only a warning.
fn read_taste_or_warn(bundle: &Path, catalog: &Catalog, user: &str) -> Option<Taste> {
    let listeners = Listeners::open(bundle, catalog);
    match listeners.and_then(|listeners| listeners.get(IdKey::new(user))) {
        Ok(taste) => taste,
        Err(error) => {
            eprintln!("warning: {error}");
            None
        }
    }
}

/// Plans `count` tracks, moves the session past them, and adds them to the history.
fn play_batch(
    view: &View,
    session: &mut Session,
    count: usize,
    taste: Option<&Taste>,
    history_file: Option<HistoryFile>,
) -> Result<Reply> {
    let today = clock::today();
    let context = Context {
        today,
        taste,
        history: history_file.as_ref().map(|file| &file.history),
    };
    let batch = session.plan(view, &context, count, &mut Searcher::default())?;
    let tracks = session.describe(view, &batch.picks)?;
    session.accept(view, &batch.picks);

    if let Some(mut file) = history_file {
        let songs = batch.picks.iter().map(|pick| pick.song);
        file.history.record(session.id(), songs, today);
        file.save()?;
    }
    Ok(Reply {
        tracks,
        source: Source::Local,
        degraded: batch.degraded,
        session_id: format!("{:016x}", session.id()),
        cursor: BASE64_URL_SAFE_NO_PAD.encode(session.to_bytes()),
    })
}

/// The line above the table, which names the seeds.
fn heading(view: &View, request: &Request, is_synthetic: bool) -> Result<String> {
    let row_refs = request
        .tracks()
        .filter_map(|id| view.locate(IdKey::new(id)).ok().flatten());
    let mut seeds: Vec<String> = view.tracks(row_refs)?.iter().map(track_name).collect();
    for name in request.seed_artists.iter().chain(&request.seed_genres) {
        seeds.push(sanitize(name));
    }

    let mut heading = if seeds.is_empty() {
        String::from("Radio from the most played tracks")
    } else {
        format!("Radio from {}", seeds.join("; "))
    };
    if is_synthetic {
        heading += " (a synthetic catalog: these songs do not exist)";
    }
    Ok(heading)
}
