//! Integer dot products. Every kernel gives exactly the scalar result, so playlists agree across platforms.
//!
//! A query is whole blocks long. A row may be longer than the query; a shorter one counts as padded with zeros.
#![allow(unsafe_code)]

mod scalar;

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[path = "wasm.rs"]
mod kernel;
#[cfg(target_arch = "x86_64")]
#[path = "avx2.rs"]
mod kernel;
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "wasm32", target_feature = "simd128"))))]
use scalar as kernel;

pub use kernel::{dot, dot_codes, dot4};

/// Components in one block.
pub const BLOCK: usize = 16;

/// The kernel that this build prefers.
pub const KERNEL: &str = kernel::NAME;

/// Compares this build's kernels with the scalar ones on the given bytes. Tests call it natively and in wasm.
pub fn kernel_agrees_with_scalar(query: &[i16], rows: [&[u8]; 4]) -> bool {
    let [a, b, ..] = rows;
    dot4(query, rows) == scalar::dot4(query, rows)
        && dot(query, a) == scalar::dot(query, a)
        && dot_codes(a, b) == scalar::dot_codes(a, b)
}
