//! The first stage: it takes tracks from a radio session, one at a time.

use crate::entries::{Pick, PickCheckpoint};
use crate::error::{Error, Result};
use crate::queues::{QueueId, Queues, TRACK_CAPACITY};
use songradio_core::bundle::Chunk;
use songradio_core::record::Record;
use songradio_core::{Catalog, Context, Request, Searcher, Session, Track, View};
use std::time::UNIX_EPOCH;

const SECONDS_PER_DAY: u64 = 86_400;

/// Fills the queue of picks. It goes on with the stored session, unless the request has changed.
pub fn run(queues: &mut dyn Queues, catalog: &Catalog, request: &Request) -> Result<()> {
    let view = catalog.whole();
    let request_hash = Chunk::of(&serde_json::to_vec(request)?).hash;
    let resume = queues.resume_point::<PickCheckpoint>(QueueId::Picks)?;
    let mut session = match resume.checkpoint {
        Some(stored) if stored.request_hash == request_hash => {
            Session::from_bytes(&stored.session)?
        }
        _ => Session::start(&view, request.clone(), request_hash).map_err(Error::BadRequest)?,
    };
    session.rebase(&view)?;

    let mut searcher = Searcher::default();
    for number in resume.next_number.. {
        let pick = Pick::from(next_track(&mut session, &view, &mut searcher)?);
        let checkpoint = PickCheckpoint {
            request_hash,
            session: session.to_bytes(),
        };
        queues.push(QueueId::Picks, number, &pick, &checkpoint, TRACK_CAPACITY)?;
    }
    Ok(())
}

fn next_track(session: &mut Session, view: &View, searcher: &mut Searcher) -> Result<Track> {
    let context = Context {
        today: (UNIX_EPOCH.elapsed()?.as_secs() / SECONDS_PER_DAY) as u32,
        ..Context::default()
    };
    let picks = session.plan(view, &context, 1, searcher)?.picks;
    let mut tracks = view.tracks(picks.iter().map(|pick| pick.row_ref))?;
    let track = tracks.pop().ok_or(Error::NothingToPick)?;
    session.accept(view, &picks);
    Ok(track)
}
