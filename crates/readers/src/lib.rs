//! Reads users' tracks, embeddings and listens.

pub mod embeddings;
mod error;
pub mod factors;
pub mod id_list;
pub mod listens;
mod load;
mod progress;
pub mod report;
pub mod survey;
pub mod table;
pub mod tracks;

pub use error::{Error, Result};
pub use load::{Files, Loaded, load};
pub use progress::{Progress, Silent};
pub use report::{Report, count};
