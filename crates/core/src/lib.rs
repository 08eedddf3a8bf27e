//! The radio engine. It does no I/O and reads no clock: an operation that lacks data fails with
//! [`Error::Missing`], and its host brings those chunks and calls again.
//!
//! ```no_run
//! use songradio_core::{Catalog, Context, Manifest, Request, Searcher, Session};
//! # fn read(path: &str) -> songradio_core::Bytes { std::fs::read(path).unwrap().into() }
//! # fn play(manifest: Manifest) -> songradio_core::Result<()> {
//! let index = read(&manifest.index_chunk()?.path());
//! let mut catalog = Catalog::open(manifest, &index)?;
//! for id in catalog.chunk_ids() {
//!     catalog.supply(id, read(&catalog.chunk(id)?.path()))?;
//! }
//! let view = catalog.whole();
//! let request = Request { track_id: Some("t1".into()), ..Request::default() };
//! let mut session = Session::start(&view, request, 1)?;
//! let batch = session.plan(&view, &Context::default(), 50, &mut Searcher::default())?;
//! let tracks = session.describe(&view, &batch.picks)?;
//! session.accept(&view, &batch.picks);
//! # Ok(()) }
//! ```

pub mod bundle;
mod error;
mod feature;
mod fold;
mod history;
mod keys;
mod planner;
mod radio;
pub mod record;
pub mod search;
mod tail;
mod taste;
mod track;

pub use bundle::{Catalog, ChunkId, Manifest, RowRef, TailTracks, View};
pub use bytes::Bytes;
pub use error::{Error, Result};
pub use feature::{Feature, Features};
pub use fold::{fold, words};
pub use history::History;
pub use keys::{ArtistKey, GenreKey, IdKey, SongKey};
pub use planner::{Draw, Planned, Planner, QueuedSession, Scope, Step, TailReply};
pub use radio::{
    Batch, Context, Degraded, Feedback, Filters, MAX_COUNT, Mood, Order, Pick, Preset, RadioTrack,
    Reply, Request, Session, Source,
};
pub use search::Searcher;
pub use tail::{TailQuery, TailRequest};
pub use taste::{Model, Play, Taste, confidence, fold_in, taste_near_seed};
pub use track::Track;
