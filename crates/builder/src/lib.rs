//! Users' files in, a bundle out.
//!
//! ```no_run
//! use songradio_builder::{Inputs, Report, Silent, build};
//! # fn main() -> songradio_builder::Result<()> {
//! let inputs = Inputs { tracks: vec!["tracks.csv".into()], ..Inputs::default() };
//! let report: Report = build(&inputs, "bundle".as_ref(), 1_700_000_000, &Silent)?;
//! println!("{report}");
//! # Ok(()) }
//! ```

mod assemble;
mod build;
mod error;
pub mod eval;
mod graph;
mod hot_set;
pub mod inspect;
mod locality;
mod part;
mod popularity_rank;
pub mod shards;
pub mod synthetic;
mod update;

pub use build::{Inputs, build};
pub use error::{Error, Result};
pub use hot_set::HotSize;
pub use songradio_readers::table::{DateOrder, ReadOptions};
pub use songradio_readers::tracks::track_id;
pub use songradio_readers::{Progress, Silent};
pub use songradio_readers::{Report, count};
pub use update::{Changes, update};
