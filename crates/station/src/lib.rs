//! A live station: tracks are picked, their transitions planned, the mix rendered and encoded, and the result broadcast.
//!
//! Bounded queues lie between the four stages. A stage keeps nothing that it cannot find again in the checkpoint that
//! it writes with each entry, so the answer to any failure, its own death included, is to start it again.

mod broadcast;
mod entries;
mod queues;
mod stages;
mod station;

pub use broadcast::Pages;
pub use station::{Options, Source, Stage, run};
