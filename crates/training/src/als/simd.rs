//! Vector kernels, for whichever SIMD instructions the processor has.

use pulp::Simd;

#[inline(always)]
pub fn dot<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let (a_lanes, a_rest) = S::as_simd_f32s(a);
    let (b_lanes, b_rest) = S::as_simd_f32s(b);
    let mut lane_sums = simd.splat_f32s(0.0);
    for (&a, &b) in a_lanes.iter().zip(b_lanes) {
        lane_sums = simd.mul_add_e_f32s(a, b, lane_sums);
    }

    let mut sum = simd.reduce_sum_f32s(lane_sums);
    for (a, b) in a_rest.iter().zip(b_rest) {
        sum += a * b;
    }
    sum
}

/// Adds each of `vectors`, times its weight, to `sum`.
#[inline(always)]
pub fn add_scaled<S: Simd, const N: usize>(
    simd: S,
    sum: &mut [f32],
    vectors: [&[f32]; N],
    weights: [f32; N],
) {
    let (sum_lanes, sum_rest) = S::as_mut_simd_f32s(sum);
    for (index, sum) in sum_lanes.iter_mut().enumerate() {
        for (vector, weight) in vectors.iter().zip(weights) {
            let (lanes, _) = S::as_simd_f32s(vector);
            *sum = simd.mul_add_e_f32s(lanes[index], simd.splat_f32s(weight), *sum);
        }
    }

    for (vector, weight) in vectors.iter().zip(weights) {
        let (_, rest) = S::as_simd_f32s(vector);
        for (sum, value) in sum_rest.iter_mut().zip(rest) {
            *sum += weight * value;
        }
    }
}
