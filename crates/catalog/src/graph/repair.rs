//! Makes every row reachable from every other.

/// Links `rows`, which are those with a vector, into one ring. Like tracks lie together, so its links are useful too.
pub fn repair(lists: &mut [Vec<u32>], rows: &[u32]) {
    for (&row, &next) in rows.iter().zip(rows.iter().cycle().skip(1)) {
        if !lists[row as usize].contains(&next) {
            lists[row as usize].push(next);
        }
    }
}
