//! The three stages before the broadcaster. The `run` of each goes on until something fails.

mod load;
mod packet_encoder;
pub mod pick;
pub mod plan;
pub mod render;
