//! The origin: the whole catalog, memory-mapped. It gives the edge long-tail candidates, and can serve the API and
//! the player alone.

mod database;
mod files;
mod host;
mod internal;
mod key_set;
mod limiter;
mod metrics;
mod server;
mod shelf;
mod site;

pub use files::player_file;
pub use server::{Options, serve};
pub use site::write_site;
