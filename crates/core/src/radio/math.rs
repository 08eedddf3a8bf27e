//! Arithmetic that gives the same last digit on every platform, which `exp` does not.

/// Within 2% of the true value from -16 to 16, and flat outside that range.
#[inline]
pub fn exp(x: f32) -> f32 {
    // exp(x) is exp(x / 256) squared eight times, and three terms of the series give the latter.
    let small = x.clamp(-16.0, 16.0) / 256.0;
    let mut exp = 1.0 + small + small * small / 2.0;
    for _ in 0..8 {
        exp *= exp;
    }
    exp
}

/// The mean and standard deviation of a signal, over the candidates that have it.
#[derive(Clone, Copy, Default)]
pub struct Scale {
    pub mean: f32,
    pub deviation: f32,
    /// Zero if the signal does not vary.
    pub inverse_deviation: f32,
}

impl Scale {
    pub fn of(values: &mut dyn Iterator<Item = f32>) -> Self {
        let mut count: f64 = 0.0;
        let mut sum = 0.0;
        let mut squares = 0.0;
        for value in values.filter(|value| value.is_finite()) {
            let value = f64::from(value);
            count += 1.0;
            sum += value;
            squares += value * value;
        }
        let mean = sum / count.max(1.0);
        let variance = squares / count.max(1.0) - mean * mean;
        let deviation = variance.max(0.0).sqrt() as f32;
        Self {
            mean: mean as f32,
            deviation,
            inverse_deviation: if deviation > 1e-6 {
                1.0 / deviation
            } else {
                0.0
            },
        }
    }

    #[inline]
    pub fn standardise(self, value: f32) -> f32 {
        (value - self.mean) * self.inverse_deviation
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn exp_is_near_the_true_value() {
        for x in -16..=16 {
            let ratio = super::exp(x as f32) / (x as f32).exp();
            assert!((0.98..1.02).contains(&ratio), "{x}: {ratio}");
        }
    }
}
