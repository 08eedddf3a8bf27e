//! A minute by ear alone: lively speech between two long pauses, away from the ends, where greetings and ads gather.

use super::meter::STEPS_A_SECOND;
use super::{Class, Pause, Sound, quantile};
use crate::choice::{LONGEST, SHORTEST, highest, standardised};
use crate::transcript::milliseconds;

/// The start and the end. With no two pauses a minute apart, it is the middle minute.
pub fn choose(sound: &Sound) -> [f64; 2] {
    let duration = sound.duration();
    let (early, late) = (
        (0.15 * duration).min(300.0),
        duration - (0.1 * duration).min(240.0),
    );
    let avoid = sound.without_speech();
    // Voices rise when they have something to say.
    let loudness: Vec<f64> = sound
        .levels
        .chunks(STEPS_A_SECOND)
        .map(|second| quantile(second.iter().copied(), 0.8).into())
        .collect();
    let length = |pause: &Pause| (pause.end - pause.start).min(1.0);

    let (mut spans, mut levels, mut merits) = (Vec::new(), Vec::new(), Vec::new());
    for (at, opening) in sound.pauses.iter().enumerate() {
        let start = opening.cut(true);
        let within = sound.pauses[at..]
            .iter()
            .take_while(|pause| pause.cut(false) - start < LONGEST);
        let closings = within.filter(|pause| pause.cut(false) - start > SHORTEST);
        let Some(closing) = closings.max_by(|a, b| length(a).total_cmp(&length(b))) else {
            continue;
        };
        let end = closing.cut(false);
        let seconds = start as usize..end as usize;
        let spoken = sound.classes[seconds.clone()]
            .iter()
            .filter(|&&class| class == Class::Speech)
            .count();
        let spoilt: f64 = avoid
            .iter()
            .map(|stretch| stretch.overlap(start, end))
            .sum();
        // Sponsor reads are often set off by a jingle.
        let beside_a_break = avoid
            .iter()
            .any(|stretch| stretch.overlap(start - 30.0, end + 30.0) > 0.0);
        let astray = (early - start).max(end - late).max(0.0);
        spans.push([start, end]);
        levels.push(loudness[seconds.clone()].iter().sum::<f64>() / seconds.len() as f64);
        merits.push(
            4.0 * (length(opening) + length(closing)) + 10.0 * spoken as f64 / seconds.len() as f64
                - 10.0 * spoilt.ceil()
                - 2.0 * f64::from(u8::from(beside_a_break))
                - astray.ceil().min(8.0)
                - astray / 30.0
                - sound.backing(start, end),
        );
    }
    // Capped, since the very loudest minute is likely an advertisement.
    let scores: Vec<f64> = standardised(levels)
        .iter()
        .zip(merits)
        .map(|(level, merit)| level.min(1.0) + merit)
        .collect();
    let middle = [
        (duration / 2.0 - 30.0).max(0.0),
        (duration / 2.0 + 30.0).min(duration),
    ]
    .map(milliseconds);
    spans.get(highest(&scores)).copied().unwrap_or(middle)
}
