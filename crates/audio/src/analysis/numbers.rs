//! Small statistics. Each gives 0 for no values.

pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| {
        (sum + f64::from(value), count + 1.0)
    });
    (sum / f64::max(count, 1.0)) as f32
}

pub fn deviation(values: impl Iterator<Item = f32> + Clone) -> f32 {
    let centre = mean(values.clone());
    mean(values.map(|value| (value - centre).powi(2))).sqrt()
}

/// The value that `share` of them are below.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else {
        return 0.0;
    };
    *values
        .select_nth_unstable_by((last as f32 * share).round() as usize, f32::total_cmp)
        .1
}

/// The mean of each value and those within `reach` of it.
pub fn smooth(values: &[f32], reach: usize) -> Vec<f32> {
    let mut sums = vec![0.0];
    sums.extend(values.iter().scan(0.0, |sum, &value| {
        *sum += f64::from(value);
        Some(*sum)
    }));
    let around = |at: usize| (at.saturating_sub(reach), values.len().min(at + reach + 1));
    (0..values.len())
        .map(around)
        .map(|(from, to)| ((sums[to] - sums[from]) / (to - from) as f64) as f32)
        .collect()
}

/// With a mean of 0 and a deviation of 1.
pub fn standardise(values: &[f32]) -> Vec<f32> {
    let (centre, spread) = (
        mean(values.iter().copied()),
        deviation(values.iter().copied()).max(1e-9),
    );
    values
        .iter()
        .map(|value| (value - centre) / spread)
        .collect()
}

/// The value at a fractional index, and 0 outside.
pub fn between(values: &[f32], at: f64) -> f32 {
    match values.get(at as usize..at as usize + 2) {
        Some(&[before, after]) if at >= 0.0 => before + (after - before) * at.fract() as f32,
        _ => 0.0,
    }
}

/// The first of the items that score highest.
pub fn best<T: Copy>(items: impl IntoIterator<Item = T>, score: impl Fn(T) -> f32) -> Option<T> {
    let scored = items.into_iter().map(|item| (item, score(item)));
    scored
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
        .map(|best| best.0)
}

/// 0 at `low`, 1 at `high`, and level beyond them.
pub fn ramp(value: f32, low: f32, high: f32) -> f32 {
    ((value - low) / (high - low)).clamp(0.0, 1.0)
}

pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    // Eight sums side by side become one SIMD register.
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

pub fn cosine(a: &[f32], b: &[f32]) -> f32 {
    dot(a, b) / (dot(a, a).sqrt() * dot(b, b).sqrt()).max(1e-20)
}
