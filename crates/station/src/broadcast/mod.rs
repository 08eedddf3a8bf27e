//! The last stage: one stream, to every subscriber.
//!
//! ```text
//! queue of sound ──> Feeder ──> PacketBuffer ──> pace ──┐
//!                                                       ├──> Hub ──> Routes ──> subscribers
//! another station ─────────────────────────────> relay ─┘
//! ```

mod buffer;
mod feeder;
mod framing;
mod hub;
mod icy;
mod metrics;
mod pacer;
mod play_log;
mod relay;
mod routes;
mod server;
mod subscriber;

pub use buffer::PacketBuffer;
pub use feeder::Feeder;
pub use hub::Hub;
pub use pacer::pace;
pub use relay::relay;
pub use routes::{Pages, Routes};
pub use server::{listen, serve};
