use crate::output;
use crate::state::State;
use crate::steering::{Steering, known_track};
use anyhow::{Context as _, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use songradio_core::record::Record;
use songradio_core::{Context, Feedback, IdKey, Reply, Searcher, Session, Source, View};
use songradio_store::{self as store, Listeners};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("start").required(true).multiple(true).args(["seed", "seed_artist", "seed_genre", "cursor"])))]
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
        let (view, today) = (catalog.whole(), crate::now() / 86_400);
        let mut session = match &self.cursor {
            Some(cursor) => Session::from_bytes(
                &BASE64_URL_SAFE_NO_PAD
                    .decode(cursor)
                    .context("the cursor was cut short or altered")?,
            )?,
            None => Session::start(
                &view,
                self.steering.request(&view, self.count)?,
                fastrand::u64(..),
            )?,
        };
        session.rebase(&view)?;
        let ids = |texts: &[String]| {
            texts
                .iter()
                .map(|text| known_track(&view, text))
                .collect::<Result<_>>()
        };
        session.steer(
            &view,
            &Feedback {
                skipped: ids(&self.skip)?,
                liked: ids(&self.like)?,
                ..Feedback::default()
            },
        )?;

        let user = session.request().user_id.as_deref();
        let listener = user
            .map(|user| Listeners::open(&self.bundle, &catalog)?.get(IdKey::new(user)))
            .transpose();
        let listener = listener
            .inspect_err(|error| eprintln!("warning: {error}"))
            .ok()
            .flatten()
            .flatten();
        let mut state = self
            .state
            .as_ref()
            .map(|folder| State::open(folder, user.unwrap_or("")))
            .transpose()?;
        let context = Context {
            today,
            taste: listener.as_ref(),
            history: state.as_ref().map(|state| &state.history),
        };
        let batch = session.plan(
            &view,
            &context,
            self.count as usize,
            &mut Searcher::default(),
        )?;
        let tracks = session.describe(&view, &batch.picks)?;
        session.accept(&view, &batch.picks);
        if let Some(mut state) = state.take() {
            state.history.record(
                session.id(),
                batch.picks.iter().map(|pick| pick.song),
                today,
            );
            state.save()?;
        }

        let cursor = BASE64_URL_SAFE_NO_PAD.encode(session.to_bytes());
        let reply = Reply {
            tracks,
            source: Source::Local,
            degraded: batch.degraded,
            session_id: format!("{:016x}", session.id()),
            cursor,
        };
        if self.json {
            return output::print(&(serde_json::to_string(&reply)? + "\n"));
        }
        let heading = heading(&view, &session, catalog.manifest().synthetic)?;
        output::print(&if self.m3u {
            output::m3u(&reply.tracks)
        } else {
            heading + &output::playlist_table(&reply.tracks)
        })?;
        if !reply.degraded.is_empty() {
            eprintln!(
                "degraded: {}",
                reply
                    .degraded
                    .iter()
                    .map(|reason| reason.name())
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
        Ok(())
    }
}

fn heading(view: &View, session: &Session, synthetic: bool) -> Result<String> {
    let request = session.request();
    let row_refs = request
        .tracks()
        .filter_map(|id| view.locate(IdKey::new(id)).ok()?);
    let mut seeds: Vec<String> = view.tracks(row_refs)?.iter().map(output::name).collect();
    seeds.extend(
        request
            .seed_artists
            .iter()
            .chain(&request.seed_genres)
            .map(|name| output::plain(name)),
    );
    let from = if seeds.is_empty() {
        "the most played tracks".into()
    } else {
        seeds.join("; ")
    };
    Ok(format!(
        "Radio from {from}{}\n\n",
        if synthetic {
            " (a synthetic catalog: these songs do not exist)"
        } else {
            ""
        }
    ))
}
