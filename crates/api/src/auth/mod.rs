//! Who is calling, and whose state they may use.

mod bearer;
mod caller;
mod open_mode;
mod token;

pub use bearer::has_origin_secret;
pub(crate) use caller::Caller;
pub(crate) use open_mode::is_open;
