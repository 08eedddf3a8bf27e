//! Makes every row reachable from every other.
//!
//! Without it, a group of identical vectors can link only among itself, and trap a walk.

/// Links `rows`, which are those with a vector, into one ring.
/// Like tracks lie together, so its links are useful too.
/// The ring has the slot after the first `degree`.
pub fn add_ring(lists: &mut [Vec<u32>], rows: &[u32], degree: usize) {
    for (&row, &next) in rows.iter().zip(rows.iter().cycle().skip(1)) {
        let list = &mut lists[row as usize];
        list.truncate(degree);
        if !list.contains(&next) {
            list.push(next);
        }
    }
}
