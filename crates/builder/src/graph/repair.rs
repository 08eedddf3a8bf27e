//! Makes every row reachable from every other.

/// Links `rows`, which are those with a vector, into one ring. Like tracks lie together, so its links are useful too.
/// The ring has the slot after the first `degree`.
pub fn repair(lists: &mut [Vec<u32>], rows: &[u32], degree: usize) {
    for (&row, &next) in rows.iter().zip(rows.iter().cycle().skip(1)) {
        let list = &mut lists[row as usize];
        list.truncate(degree);
        if !list.contains(&next) {
            list.push(next);
        }
    }
}
