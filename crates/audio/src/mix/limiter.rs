//! Keeps peaks under a ceiling, by looking one block ahead.

use super::{BLOCK, Block};

/// -1 dB of full scale, which leaves room for an encoder's overshoot.
const CEILING: f32 = 0.89;
/// The gain comes back by this factor in a block: 6 dB in a quarter of a second.
const RELEASE: f32 = 1.033;

pub struct Limiter {
    held: Block,
    /// The gain at the start of the held block, and the most that it allows.
    gain: f32,
    allowed: f32,
}

impl Default for Limiter {
    fn default() -> Self {
        Self {
            held: [[0.0; 2]; BLOCK],
            gain: 1.0,
            allowed: 1.0,
        }
    }
}

impl Limiter {
    /// Takes a block and gives the one before.
    /// The gain runs straight between two values that each block allows.
    pub fn pass(&mut self, block: Block) -> Block {
        let allowed = CEILING
            / block
                .as_flattened()
                .iter()
                .fold(CEILING, |peak, sample| sample.abs().max(peak));
        let from = self.gain;
        let to = (self.gain * RELEASE).min(self.allowed).min(allowed);
        self.gain = to;
        self.allowed = allowed;
        let held = std::mem::replace(&mut self.held, block);
        std::array::from_fn(|at| {
            held[at].map(|sample| sample * (from + (to - from) * at as f32 / BLOCK as f32))
        })
    }
}
