//! What will be played in the next hours, judged from what was played lately.

use songradio_readers::listens::Listen;

/// Half-lives in hours, each with its weight: the week's standing, the day's, and what is rising
/// now.
const HALF_LIVES: [(f64, f64); 3] = [(168.0, 0.25), (24.0, 0.5), (3.0, 0.25)];
/// A play counts up to this many times more for being at the time of day that is coming.
const TIME_OF_DAY_BOOST: f64 = 4.0;
/// In hours: the middle of the time that a hot set is chosen for, and how far around it the
/// boost reaches.
const AHEAD: f64 = 1.5;
const TIME_OF_DAY_WIDTH: f64 = 2.5;
/// The age of a play whose time is not known.
const UNDATED: f64 = 168.0;

/// By track. Only the order of these numbers means anything.
pub fn forecast(listens: &[Listen], tracks: usize, now: u32) -> Vec<f64> {
    let mut demand = vec![0.0; tracks];
    for listen in listens.iter().filter(|listen| listen.weight > 0.0) {
        let worth = match listen.time {
            0 => decay(UNDATED),
            time => {
                let age = f64::from(now.saturating_sub(time)) / 3600.0;
                let off = ((age + AHEAD + 12.0) % 24.0 - 12.0) / TIME_OF_DAY_WIDTH;
                decay(age) * (1.0 + TIME_OF_DAY_BOOST * (-0.5 * off * off).exp())
            }
        };
        demand[listen.track as usize] += f64::from(listen.weight) * worth;
    }
    demand
}

/// Each term is a rate of plays, so the short one weighs a play the most.
fn decay(hours: f64) -> f64 {
    HALF_LIVES
        .iter()
        .map(|(half_life, weight)| weight / half_life * (-hours / half_life).exp2())
        .sum()
}
