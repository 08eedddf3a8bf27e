//! Picks tracks, in an order that flows.

use super::Hopeless;
use crate::entries::{Pick, Picked};
use crate::queues::{Lane, Queues, TRACKS};
use anyhow::Result;
use songradio_core::bundle::Chunk;
use songradio_core::record::Record;
use songradio_core::{Catalog, Context, Request, Searcher, Session};
use std::time::{SystemTime, UNIX_EPOCH};

/// It goes on with the session that it finds, unless the request has changed.
pub fn run(queues: &mut dyn Queues, catalog: &Catalog, request: &Request) -> Result<()> {
    let (view, asked) = (
        catalog.whole(),
        Chunk::of(&serde_json::to_vec(request)?).hash,
    );
    let (first, picked) = queues.resume::<Picked>(Lane::Picks)?;
    let mut session = match picked {
        Some(Picked(earlier, session)) if earlier == asked => Session::from_bytes(&session)?,
        _ => Session::start(&view, request.clone(), asked)
            .map_err(|error| Hopeless(error.to_string()))?,
    };
    session.rebase(&view)?;
    let mut searcher = Searcher::default();
    for number in first.. {
        let today = (SystemTime::now().duration_since(UNIX_EPOCH)?.as_secs() / 86_400) as u32;
        let picks = session
            .plan(
                &view,
                &Context {
                    today,
                    ..Context::default()
                },
                1,
                &mut searcher,
            )?
            .picks;
        let track = view.tracks(picks.iter().map(|pick| pick.row_ref))?.pop();
        let track = track.ok_or(Hopeless("no track but the seed passes the filters".into()))?;
        session.accept(&view, &picks);
        queues.push(
            Lane::Picks,
            number,
            &Pick::from(track),
            &Picked(asked, session.to_bytes()),
            TRACKS,
        )?;
    }
    Ok(())
}
