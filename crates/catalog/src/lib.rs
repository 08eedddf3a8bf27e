//! Users' files in, a bundle out.
//!
//! ```no_run
//! use songradio_catalog::{Inputs, Report, Silent, build};
//! # fn main() -> songradio_catalog::Result<()> {
//! let inputs = Inputs { tracks: vec!["tracks.csv".into()], ..Inputs::default() };
//! let report: Report = build(&inputs, "bundle".as_ref(), 1_700_000_000, &Silent)?;
//! println!("{report}");
//! # Ok(()) }
//! ```

mod assemble;
mod build;
mod embeddings;
mod error;
pub mod eval;
mod graph;
mod heat;
mod hot_set;
pub mod inspect;
mod listens;
mod locality;
mod part;
pub mod postgres;
mod progress;
mod report;
pub mod shards;
pub mod store;
pub mod synthetic;
mod table;
mod tracks;
pub mod train;
mod update;

pub use build::{Inputs, build};
pub use error::{Error, Result};
pub use hot_set::HotSize;
pub use progress::{Progress, Silent};
pub use report::{Report, count};
pub use table::{DateOrder, EVENTS_APPLICATION_ID, EVENTS_VERSION, ReadOptions};
pub use tracks::track_id;
pub use update::{Changes, update};
