//! Groups of flags, and parsers of values, that several subcommands share.

mod inputs;
mod steering;
mod values;

pub use inputs::{InputFlags, ReadFlags};
pub use steering::Steering;
pub use values::is_http_url;
