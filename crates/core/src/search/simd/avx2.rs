use super::{BLOCK, scalar};
use bytemuck::cast;
use core::arch::x86_64::*;

#[inline]
pub fn dot(query: &[i16], row: &[u8]) -> i32 {
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        unsafe { wide_dot(query, row) }
    } else {
        scalar::dot(query, row)
    }
}

#[inline]
pub fn dot4(query: &[i16], rows: [&[u8]; 4]) -> [i32; 4] {
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        unsafe { wide_dot4(query, rows) }
    } else {
        scalar::dot4(query, rows)
    }
}

#[inline]
pub fn dot_codes(a: &[u8], b: &[u8]) -> i32 {
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        unsafe { wide_dot_codes(a, b) }
    } else {
        scalar::dot_codes(a, b)
    }
}

#[target_feature(enable = "avx2")]
fn widen(block: &[u8; BLOCK]) -> __m256i {
    _mm256_cvtepi8_epi16(cast(*block))
}

#[target_feature(enable = "avx2")]
fn add_products(sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
    _mm256_add_epi32(sum, _mm256_madd_epi16(a, b))
}

#[target_feature(enable = "avx2")]
fn total(sum: __m256i) -> i32 {
    cast::<_, [i32; 8]>(sum)
        .into_iter()
        .fold(0, i32::wrapping_add)
}

#[target_feature(enable = "avx2")]
fn wide_dot(query: &[i16], row: &[u8]) -> i32 {
    let blocks = query.as_chunks::<BLOCK>().0.iter().zip(row.as_chunks().0);
    total(blocks.fold(_mm256_setzero_si256(), |sum, (query, row)| {
        add_products(sum, cast(*query), widen(row))
    }))
}

#[target_feature(enable = "avx2")]
fn wide_dot_codes(a: &[u8], b: &[u8]) -> i32 {
    let blocks = a.as_chunks().0.iter().zip(b.as_chunks().0);
    total(blocks.fold(_mm256_setzero_si256(), |sum, (a, b)| {
        add_products(sum, widen(a), widen(b))
    }))
}

#[target_feature(enable = "avx2")]
fn wide_dot4(query: &[i16], rows: [&[u8]; 4]) -> [i32; 4] {
    let blocks = query.as_chunks::<BLOCK>().0;
    let whole = |at: usize| rows[at].as_chunks::<BLOCK>().0.get(..blocks.len());
    let (Some(a), Some(b), Some(c), Some(d)) = (whole(0), whole(1), whole(2), whole(3)) else {
        return rows.map(|row| wide_dot(query, row));
    };
    let [mut sa, mut sb, mut sc, mut sd] = [_mm256_setzero_si256(); 4];
    for at in 0..blocks.len() {
        let query = cast(blocks[at]);
        sa = add_products(sa, query, widen(&a[at]));
        sb = add_products(sb, query, widen(&b[at]));
        sc = add_products(sc, query, widen(&c[at]));
        sd = add_products(sd, query, widen(&d[at]));
    }
    let halves = _mm256_hadd_epi32(_mm256_hadd_epi32(sa, sb), _mm256_hadd_epi32(sc, sd));
    cast(_mm_add_epi32(
        _mm256_castsi256_si128(halves),
        _mm256_extracti128_si256::<1>(halves),
    ))
}
