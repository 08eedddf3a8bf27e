//! Integer dot products.
//! Every kernel gives exactly the scalar result, so playlists agree across platforms.
//!
//! A query is whole blocks long.
//! A row may be longer than the query; a shorter one counts as padded with zeros.
#![allow(unsafe_code)]

#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
mod scalar;

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[path = "wasm.rs"]
mod kernel;
#[cfg(target_arch = "x86_64")]
#[path = "avx2.rs"]
mod kernel;
#[cfg(not(any(
    target_arch = "x86_64",
    all(target_arch = "wasm32", target_feature = "simd128")
)))]
use scalar as kernel;

pub use kernel::{dot, dot_codes, dot4};

/// Components in one block.
pub const BLOCK: usize = 16;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernels_equal_the_scalar_reference_at_every_length() {
        let mut random = fastrand::Rng::with_seed(1);
        for blocks in 0..=64 {
            let query: Vec<i16> = (0..BLOCK * blocks)
                .map(|_| random.i16(-8191..=8191))
                .collect();
            let [a, b, c] = [(); 3].map(|()| {
                (0..BLOCK * blocks)
                    .map(|_| random.u8(..))
                    .collect::<Vec<_>>()
            });
            for rows in [[&a[..], &b, &c, &[128; 1024]], [&a, &[], &b, &c]] {
                assert_eq!(dot4(&query, rows), scalar::dot4(&query, rows));
            }
            assert_eq!(
                (dot(&query, &a), dot_codes(&a, &b)),
                (scalar::dot(&query, &a), scalar::dot_codes(&a, &b))
            );
        }
        assert_eq!(dot(&[-8191; 1024], &[128; 1024]), 8191 * 128 * 1024);
    }
}
