//! The three bounded queues between the stages, in memory or in Redis.
//!
//! Entries are numbered from 1, and stay until their consumer releases them.

mod interface;
mod memory;
mod redis;

pub use interface::{HeardCounts, QueueId, Queues, TRACK_CAPACITY};
pub use memory::MemoryQueues;
pub use redis::RedisQueues;
