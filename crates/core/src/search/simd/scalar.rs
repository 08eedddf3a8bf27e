//! The reference kernels, which compilers also vectorise on other processors.

pub fn dot(query: &[i16], row: &[u8]) -> i32 {
    query.iter().zip(row).fold(0, |sum, (&a, &b)| {
        sum.wrapping_add(i32::from(a) * i32::from(b as i8))
    })
}

pub fn dot4(query: &[i16], rows: [&[u8]; 4]) -> [i32; 4] {
    rows.map(|row| dot(query, row))
}

pub fn dot_codes(a: &[u8], b: &[u8]) -> i32 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| {
        sum.wrapping_add(i32::from(a as i8) * i32::from(b as i8))
    })
}
