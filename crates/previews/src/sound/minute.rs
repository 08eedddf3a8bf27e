//! A minute from the audio alone: lively speech between two long pauses, away from the ends, where
//! greetings and ads gather.

use super::classify::{Class, Pause, Sound, quantile};
use super::meter::STEPS_A_SECOND;
use crate::stats::{argmax, standardised};
use crate::time::{LONGEST, SHORTEST, round_to_ms};

/// The start and the end. With no two pauses a minute apart, it is the middle minute.
pub fn choose(sound: &Sound) -> [f64; 2] {
    let duration = sound.duration();
    let early = (0.15 * duration).min(300.0);
    let late = duration - (0.1 * duration).min(240.0);
    let avoid = sound.without_speech();
    // Voices rise when they have something to say.
    let loudness: Vec<f64> = sound
        .levels
        .chunks(STEPS_A_SECOND)
        .map(|second| quantile(second.iter().copied(), 0.8).into())
        .collect();
    let length = |pause: &Pause| (pause.end - pause.start).min(1.0);

    let mut spans = Vec::new();
    let mut levels = Vec::new();
    let mut bonuses = Vec::new();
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
        let to_avoid: f64 = avoid
            .iter()
            .map(|segment| segment.overlap(start, end))
            .sum();
        // Sponsor reads are often set off by a jingle.
        let beside_a_break = avoid
            .iter()
            .any(|segment| segment.overlap(start - 30.0, end + 30.0) > 0.0);
        let outside_middle = (early - start).max(end - late).max(0.0);
        spans.push([start, end]);
        levels.push(loudness[seconds.clone()].iter().sum::<f64>() / seconds.len() as f64);
        bonuses.push(
            4.0 * (length(opening) + length(closing)) + 10.0 * spoken as f64 / seconds.len() as f64
                - 10.0 * to_avoid.ceil()
                - 2.0 * f64::from(u8::from(beside_a_break))
                - outside_middle.ceil().min(8.0)
                - outside_middle / 30.0
                - sound.backing(start, end),
        );
    }
    // Capped, since the very loudest minute is likely an advertisement.
    let scores: Vec<f64> = standardised(levels)
        .iter()
        .zip(bonuses)
        .map(|(level, bonus)| level.min(1.0) + bonus)
        .collect();
    let middle = [
        (duration / 2.0 - 30.0).max(0.0),
        (duration / 2.0 + 30.0).min(duration),
    ]
    .map(round_to_ms);
    spans.get(argmax(&scores)).copied().unwrap_or(middle)
}
