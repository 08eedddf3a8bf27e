use super::BLOCK;
use bytemuck::cast;
use core::arch::wasm32::*;

#[inline(always)]
fn widen(block: &[u8; BLOCK]) -> [v128; 2] {
    // SAFETY: each load reads 8 of the block's 16 bytes, and wasm loads need no alignment.
    unsafe {
        [
            i16x8_load_extend_i8x8(block.as_ptr().cast()),
            i16x8_load_extend_i8x8(block.as_ptr().add(8).cast()),
        ]
    }
}

#[inline(always)]
fn add_products(sum: v128, a: [v128; 2], b: [v128; 2]) -> v128 {
    i32x4_add(
        sum,
        i32x4_add(i32x4_dot_i16x8(a[0], b[0]), i32x4_dot_i16x8(a[1], b[1])),
    )
}

#[inline(always)]
fn total(sum: v128) -> i32 {
    let sum = i32x4_add(sum, i32x4_shuffle::<2, 3, 0, 1>(sum, sum));
    i32x4_extract_lane::<0>(sum).wrapping_add(i32x4_extract_lane::<1>(sum))
}

#[inline]
pub fn dot(query: &[i16], row: &[u8]) -> i32 {
    let blocks = query.as_chunks::<BLOCK>().0.iter().zip(row.as_chunks().0);
    total(blocks.fold(i32x4_splat(0), |sum, (query, row)| {
        add_products(sum, cast(*query), widen(row))
    }))
}

#[inline(always)]
pub fn dot_codes(a: &[u8], b: &[u8]) -> i32 {
    let blocks = a.as_chunks().0.iter().zip(b.as_chunks().0);
    total(blocks.fold(i32x4_splat(0), |sum, (a, b)| {
        add_products(sum, widen(a), widen(b))
    }))
}

#[inline(always)]
pub fn dot4(query: &[i16], rows: [&[u8]; 4]) -> [i32; 4] {
    let blocks = query.as_chunks::<BLOCK>().0;
    let whole = |at: usize| rows[at].as_chunks::<BLOCK>().0.get(..blocks.len());
    let (Some(a), Some(b), Some(c), Some(d)) = (whole(0), whole(1), whole(2), whole(3)) else {
        return one_by_one(query, rows);
    };
    let [mut sa, mut sb, mut sc, mut sd] = [i32x4_splat(0); 4];
    for at in 0..blocks.len() {
        let query = cast(blocks[at]);
        sa = add_products(sa, query, widen(&a[at]));
        sb = add_products(sb, query, widen(&b[at]));
        sc = add_products(sc, query, widen(&c[at]));
        sd = add_products(sd, query, widen(&d[at]));
    }
    let ab = i32x4_add(
        i32x4_shuffle::<0, 4, 1, 5>(sa, sb),
        i32x4_shuffle::<2, 6, 3, 7>(sa, sb),
    );
    let cd = i32x4_add(
        i32x4_shuffle::<0, 4, 1, 5>(sc, sd),
        i32x4_shuffle::<2, 6, 3, 7>(sc, sd),
    );
    cast(i32x4_add(
        i64x2_shuffle::<0, 2>(ab, cd),
        i64x2_shuffle::<1, 3>(ab, cd),
    ))
}

#[cold]
#[inline(never)]
fn one_by_one(query: &[i16], rows: [&[u8]; 4]) -> [i32; 4] {
    rows.map(|row| dot(query, row))
}
