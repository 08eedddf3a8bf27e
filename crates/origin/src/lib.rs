//! The origin: the whole catalog, memory-mapped. It gives the edge long-tail candidates, and can serve the API and
//! the player alone.

mod chores;
mod database;
mod files;
mod host;
mod internal;
mod key_set;
mod limiter;
mod metrics;
mod player;
mod rest;
mod routes;
mod server;
mod shards;
mod shelf;
mod site;

pub use files::player_file;
pub use player::Player;
pub use server::{Options, serve};
pub use shards::Topology;
pub use site::write_site;
