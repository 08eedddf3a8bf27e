//! Music that was made to a click has one exact tempo. Its beats are then a ruler, which no loud offbeat or free intro bends.

use super::numbers::{best, quantile};
use std::f64::consts::TAU;

/// A beat is on the ruler if it is within this many seconds of a mark, or of halfway between two.
const NEAR: f64 = 0.02;
/// Longer than this it is no song, and the search would be slow.
const MOST_BEATS: usize = 4000;

/// The ruler from the first of `beats` to the last, if nearly all of them are on one, and whether a good part of them
/// were halfway between its marks.
pub fn ruler(beats: &[f64]) -> Option<(Vec<f64>, bool)> {
    let (first, last) = (
        *beats.first()?,
        *beats
            .last()
            .filter(|_| (24..=MOST_BEATS).contains(&beats.len()))?,
    );
    let rough = f64::from(quantile(
        beats.windows(17).map(|span| (span[16] - span[0]) as f32),
        0.5,
    )) / 16.0;
    // Each beat as a point on a circle that turns once in half a beat. On the right period, they pile up.
    let pile = |period: f64| {
        let points = beats
            .iter()
            .map(|beat| (2.0 * TAU * (beat - first) / period).sin_cos());
        points.fold((0.0, 0.0), |(y, x), (sine, cosine)| (y + sine, x + cosine))
    };
    let height = |(y, x): (f64, f64)| y.hypot(x) as f32;
    // One step moves the last beat by 2 ms.
    let (step, steps) = (0.002 / (last - first), (last - first) as i32 + 10);
    let periods = (-steps..=steps).map(|at| rough * (1.0 + step * f64::from(at)));
    let period = best(periods, |period| height(pile(period)))?;

    let (y, x) = pile(period);
    let on = |origin: f64| {
        let strays = beats
            .iter()
            .map(|beat| (beat - origin) / period)
            .map(|count| (count - count.round()).abs() * period);
        strays.filter(|&stray| stray < NEAR).count() as f32 / beats.len() as f32
    };
    let origins = [0.0, 0.5].map(|half| first + (f64::atan2(y, x) / (2.0 * TAU) + half) * period);
    // A short piece played by hand may keep this well to a ruler by chance.
    let enough = if beats.len() < 128 { 0.92 } else { 0.7 };
    let origin = best(origins, on).filter(|_| on(origins[0]) + on(origins[1]) >= enough)?;
    let marks = (-1..).map(|count| origin + f64::from(count) * period);
    let marks = marks
        .skip_while(|&mark| mark < first - 2.0 * NEAR)
        .take_while(|&mark| mark < last + 2.0 * NEAR);
    Some((marks.collect(), on(origin + period / 2.0) > 0.12))
}
