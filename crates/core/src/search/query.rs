//! Vectors in the two forms that a search needs: as stored, and as a query.

use super::simd;
use serde::{Deserialize, Serialize};

/// The largest query component. With 1,024 dimensions of int8, a dot product stays within an `i32`.
const QUERY_PEAK: f32 = 8191.0;

/// A direction, as int8 codes whose largest is ±127. It is empty where there is none.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Point(pub Vec<u8>);

impl Point {
    /// Quantises a vector. One that is zero or holds no number gives an empty point.
    pub fn new(vector: &[f32]) -> Self {
        Self(
            scaled(vector, 127.0)
                .map_or_else(Vec::new, |codes| codes.map(|code| code as u8).collect()),
        )
    }

    /// Whether it has no direction.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What the codes are multiplied by to have length one; zero for no direction.
    pub fn scale(&self) -> f32 {
        inverse_length(self.0.iter().map(|&code| i16::from(code as i8)))
    }

    /// Adds this direction, at length `weight`, to `sum`.
    pub fn add_to(&self, sum: &mut [f32], weight: f32) {
        let scale = self.scale() * weight;
        sum.iter_mut()
            .zip(&self.0)
            .for_each(|(sum, &code)| *sum += f32::from(code as i8) * scale);
    }
}

/// A direction widened to 16 bits, which is the form that the SIMD kernels multiply by.
#[derive(Debug, Clone)]
pub struct Query {
    pub(super) lanes: Vec<i16>,
    pub(super) scale: f32,
}

impl Query {
    /// `None` for a vector that has no direction.
    pub fn new(vector: &[f32]) -> Option<Self> {
        let mut lanes: Vec<i16> = scaled(vector, QUERY_PEAK)?.collect();
        lanes.resize(lanes.len().next_multiple_of(simd::BLOCK), 0);
        Some(Self {
            scale: inverse_length(lanes.iter().copied()),
            lanes,
        })
    }

    /// False for a query made from an empty point.
    pub fn has_direction(&self) -> bool {
        self.scale > 0.0
    }

    /// A query in the direction of a stored point.
    pub fn of_point(point: &Point) -> Self {
        Self::of_codes(&point.0, point.scale())
    }

    pub(super) fn of_codes(codes: &[u8], scale: f32) -> Self {
        let mut lanes = vec![0; codes.len().next_multiple_of(simd::BLOCK)];
        lanes
            .iter_mut()
            .zip(codes)
            .for_each(|(lane, &code)| *lane = (code as i8).into());
        Self { lanes, scale }
    }
}

fn scaled(vector: &[f32], peak: f32) -> Option<impl Iterator<Item = i16>> {
    // By their bits, NaN and infinity are larger than any number.
    let largest = f32::from_bits(vector.iter().map(|value| value.abs().to_bits()).max()?);
    largest.is_normal().then(|| {
        vector
            .iter()
            .map(move |value| (value / largest * peak + 0.5).floor() as i16)
    })
}

fn inverse_length(components: impl Iterator<Item = i16>) -> f32 {
    let square: i64 = components
        .map(|component| i64::from(i32::from(component).pow(2)))
        .sum();
    if square == 0 {
        0.0
    } else {
        1.0 / (square as f32).sqrt()
    }
}
