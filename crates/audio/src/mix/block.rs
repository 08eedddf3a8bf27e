//! The unit in which a mix is rendered.

use crate::Frame;

/// Frames that are rendered at a time.
pub const BLOCK: usize = 512;

/// One step of a mix.
pub type Block = [Frame; BLOCK];
