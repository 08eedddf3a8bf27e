//! Small statistics and vector sums. Each gives 0 for no values.

/// Sums that are kept side by side in a dot product, so that they become one SIMD register.
const LANES: usize = 8;

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += f64::from(value);
        count += 1.0;
    }
    (sum / f64::max(count, 1.0)) as f32
}

pub fn standard_deviation(values: impl Iterator<Item = f32> + Clone) -> f32 {
    let centre = mean(values.clone());
    mean(values.map(|value| (value - centre).powi(2))).sqrt()
}

/// The value that `share` of them are below.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else {
        return 0.0;
    };
    let rank = (last as f32 * share).round() as usize;
    let (_, value, _) = values.select_nth_unstable_by(rank, f32::total_cmp);
    *value
}

/// The mean of each value and those within `radius` of it.
pub fn moving_average(values: &[f32], radius: usize) -> Vec<f32> {
    let mut prefix_sums = vec![0.0];
    prefix_sums.extend(values.iter().scan(0.0, |sum, &value| {
        *sum += f64::from(value);
        Some(*sum)
    }));
    let mean_around = |index: usize| {
        let from = index.saturating_sub(radius);
        let to = values.len().min(index + radius + 1);
        ((prefix_sums[to] - prefix_sums[from]) / (to - from) as f64) as f32
    };
    (0..values.len()).map(mean_around).collect()
}

/// Shifts and scales to a mean of 0 and a standard deviation of 1.
pub fn standardise(values: &[f32]) -> Vec<f32> {
    let centre = mean(values.iter().copied());
    let spread = standard_deviation(values.iter().copied()).max(1e-9);
    values
        .iter()
        .map(|value| (value - centre) / spread)
        .collect()
}

/// The value at a fractional index, and 0 outside.
pub fn interpolate(values: &[f32], index: f64) -> f32 {
    match values.get(index as usize..index as usize + 2) {
        Some(&[before, after]) if index >= 0.0 => before + (after - before) * index.fract() as f32,
        _ => 0.0,
    }
}

/// The first of the items that score highest.
pub fn argmax<T: Copy>(items: impl IntoIterator<Item = T>, score: impl Fn(T) -> f32) -> Option<T> {
    let mut items = items.into_iter();
    let mut best = items.next()?;
    let mut best_score = score(best);
    for item in items {
        let item_score = score(item);
        if item_score > best_score {
            best = item;
            best_score = item_score;
        }
    }
    Some(best)
}

/// 0 at `zero_at`, 1 at `one_at`, linear between them and level beyond them.
pub fn ramp(value: f32, zero_at: f32, one_at: f32) -> f32 {
    ((value - zero_at) / (one_at - zero_at)).clamp(0.0, 1.0)
}

/// The dot product, over the length of the shorter.
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let length = a.len().min(b.len());
    let (a_chunks, a_rest) = a[..length].as_chunks::<LANES>();
    let (b_chunks, b_rest) = b[..length].as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    sums.iter().sum::<f32>() + rest
}

pub fn cosine(a: &[f32], b: &[f32]) -> f32 {
    dot(a, b) / (dot(a, a).sqrt() * dot(b, b).sqrt()).max(1e-20)
}

/// Rounds to three decimals.
pub fn rounded(value: impl Into<f64>) -> f64 {
    (value.into() * 1000.0).round() / 1000.0
}
