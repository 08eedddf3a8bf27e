//! The engine's one sort.
//! Distributing keys into buckets has no branch to mispredict, and is little code.

/// Up to this many keys are sorted by insertion.
const FEW: usize = 24;

pub fn sort(keys: &mut [u64]) {
    distribute(keys);
    for at in 1..keys.len() {
        let key = keys[at];
        let mut hole = at;
        while hole > 0 && keys[hole - 1] > key {
            keys[hole] = keys[hole - 1];
            hole -= 1;
        }
        keys[hole] = key;
    }
}

/// Leaves each key within [`FEW`] places of its own.
/// Each level narrows the range by five bits or more.
fn distribute(keys: &mut [u64]) {
    if keys.len() <= FEW {
        return;
    }
    let mut least = u64::MAX;
    let mut most = 0;
    for &key in &*keys {
        least = least.min(key);
        most = most.max(key);
    }
    let Some(width) = (most - least).checked_ilog2() else {
        return;
    };
    let shift = width.saturating_sub(keys.len().ilog2().min(14) + 1);
    let mut ends = vec![0u32; ((most - least) >> shift) as usize + 1];
    let given = keys.to_vec();
    for key in &given {
        ends[((key - least) >> shift) as usize] += 1;
    }
    let mut total = 0;
    let mut fullest = 0;
    for end in &mut ends {
        fullest = fullest.max(*end);
        total += std::mem::replace(end, total);
    }
    for &key in &given {
        let end = &mut ends[((key - least) >> shift) as usize];
        keys[*end as usize] = key;
        *end += 1;
    }
    if fullest as usize > FEW {
        let mut start = 0;
        for &end in &ends {
            distribute(&mut keys[std::mem::replace(&mut start, end as usize)..end as usize]);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_standard_sort_however_the_keys_are_spread() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in (0..300).chain([70_000]) {
            let spreads: [fn(u64) -> u64; 4] = [
                |key| key,
                |key| key % 3,
                |key| key >> (key % 64),
                |key| key | !0xff,
            ];
            for spread in spreads {
                let mut keys: Vec<u64> = (0..length).map(|_| spread(random.u64(..))).collect();
                let mut expected = keys.clone();
                expected.sort_unstable();
                super::sort(&mut keys);
                assert_eq!(keys, expected);
            }
        }
    }
}
