//! Dates and times as people write them.

mod clock;
mod date;
mod evidence;
mod written;

pub use date::{Date, SECONDS_PER_DAY};
pub use evidence::DateOrderEvidence;
pub use written::{DateOrder, WrittenDate};
