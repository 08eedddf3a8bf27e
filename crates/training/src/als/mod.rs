//! Alternating least squares for implicit feedback (Hu, Koren and Volinsky), solved by conjugate
//! gradients. Start at [`fit`].

mod conjugate_gradient;
mod interactions;
mod simd;
mod solver;

pub use interactions::{Interaction, Interactions};
pub use solver::{Factors, Settings, fit};
pub(crate) use solver::{gram, select, solve, zeros};
