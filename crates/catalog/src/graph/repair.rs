//! Makes every row reachable from every other.

/// `rows` are those with a vector. A list may grow to `degree + 1`.
pub fn repair(lists: &mut [Vec<u32>], rows: &[u32], degree: usize) {
    let mut incoming = vec![0u32; lists.len()];
    lists.iter().flatten().for_each(|&row| incoming[row as usize] += 1);
    // Pruning leaves outliers with few ways in. Their nearest neighbours make room for them.
    for &row in rows {
        for neighbour in lists[row as usize].clone().into_iter().take(4) {
            let list = &mut lists[neighbour as usize];
            if incoming[row as usize] >= 3 || list.contains(&row) {
                continue;
            }
            if list.len() >= degree {
                let Some(spare) = list.iter().rposition(|&other| incoming[other as usize] > 8) else { continue };
                incoming[list.remove(spare) as usize] -= 1;
            }
            list.push(row);
            incoming[row as usize] += 1;
        }
    }
    // One ring through all rows is the guarantee. Like tracks lie together, so its links are useful too.
    for (&row, &next) in rows.iter().zip(rows.iter().cycle().skip(1)) {
        if !lists[row as usize].contains(&next) {
            lists[row as usize].push(next);
        }
    }
}
