//! The last stage: one stream, to every listener.

mod feeder;
mod http;
mod hub;
mod icy;
mod metrics;
mod pacer;
mod relay;

pub use feeder::{Supply, feed};
pub use http::{Pages, Site, listen, serve};
pub use hub::Hub;
pub use pacer::pace;
pub use relay::relay;
