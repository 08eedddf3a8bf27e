//! Who played what.
//!
//! Only a listener's hashed id, the track, a weight and a time are kept of any row.

mod error;
mod fields;
mod file;
mod list;
mod matcher;
mod weight;

pub use error::ListensError;
pub use file::{ListenFile, read};
pub use list::{Listen, Listens, Plays};

pub(crate) use fields::ListenField;
