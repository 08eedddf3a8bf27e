//! A radio as a series of songs that can be mixed.

use crate::clock;
use crate::output::{sanitize, track_name};
use crate::progress::ProgressDisplay;
use anyhow::{Context as _, Result, bail};
use songradio_audio::library::Cache;
use songradio_audio::mix::Song;
use songradio_core::{Context, Feedback, Request, Searcher, Session, Taste, Track, View};
use std::fmt::Display;
use std::path::PathBuf;

/// After this many tracks in a row that cannot be played, the mix is given up.
const MAX_FAILURES: usize = 25;

/// Takes tracks from a session, and passes over those whose audio cannot be played.
pub struct SongPicker<'a> {
    view: View<'a>,
    session: Session,
    taste: Option<Taste>,
    searcher: Searcher,
    /// The folder of the music.
    media: PathBuf,
    progress: &'a ProgressDisplay,
}

impl<'a> SongPicker<'a> {
    pub fn start(
        view: View<'a>,
        request: Request,
        taste: Option<Taste>,
        media: PathBuf,
        progress: &'a ProgressDisplay,
    ) -> Result<Self> {
        Ok(Self {
            session: Session::start(&view, request, 0)?,
            view,
            taste,
            searcher: Searcher::default(),
            media,
            progress,
        })
    }

    pub fn next_song(&mut self) -> Result<Song<Track>> {
        for _ in 0..MAX_FAILURES {
            let track = self.next_track()?;
            let audio_url = track.audio_url.as_deref().unwrap_or("");
            match Cache::of_user().song(track.clone(), &self.media, audio_url) {
                Ok(song) => return Ok(song),
                Err(cause) => self.pass_over(track, cause)?,
            }
        }
        bail!(
            "{MAX_FAILURES} tracks in a row could not be played. \
             A mix needs a bundle built from music, or audio_url and --media"
        )
    }

    fn next_track(&mut self) -> Result<Track> {
        let context = Context {
            today: clock::today(),
            taste: self.taste.as_ref(),
            history: None,
        };
        let batch = self
            .session
            .plan(&self.view, &context, 1, &mut self.searcher)?;
        let row_refs = batch.picks.iter().map(|pick| pick.row_ref);
        let track = self
            .view
            .tracks(row_refs)?
            .pop()
            .context("no other track has audio that can be played and passes the filters")?;
        self.session.accept(&self.view, &batch.picks);
        Ok(track)
    }

    /// Warns of a track, and dislikes it so that the session does not offer it again.
    fn pass_over(&mut self, track: Track, cause: impl Display) -> Result<()> {
        let message = format!(
            "{} ({}) was passed over: {cause}",
            track_name(&track),
            track.id
        );
        self.progress.warn(&sanitize(&message));
        let feedback = Feedback {
            disliked: vec![track.id],
            ..Feedback::default()
        };
        self.session.steer(&self.view, &feedback)?;
        Ok(())
    }
}
