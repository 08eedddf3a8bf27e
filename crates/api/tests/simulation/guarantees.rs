//! What the manual promises of every batch, checked with exact sets and none of the engine's code.

use crate::coverage::Coverage;
use crate::device::{Device, Radio};
use crate::outcome::{LedgerAction, Outcome};
use crate::track::Track;
use crate::window::HistoryWindow;
use std::collections::HashSet;

/// The reasons in `degraded` that a run must meet.
const EXPECTED_REASONS: [&str; 6] = [
    "history",
    "no_history",
    "unconfirmed_history",
    "no_origin",
    "short",
    "unknown_seed",
];

/// Describes a guarantee that was broken.
pub struct Violation(pub String);

type Checked = Result<(), Violation>;

fn violation(description: impl Into<String>) -> Checked {
    Err(Violation(description.into()))
}

/// Checks the outcome of a device's request, and adds to `window` what the ledger recorded.
pub fn check(
    outcome: &Outcome,
    device: &Device,
    window: &mut HistoryWindow,
    coverage: &mut Coverage,
) -> Checked {
    if outcome.status != 200 {
        return violation("a fault of the edge reached the listener");
    }
    let is_repeated = outcome.ledger_action == LedgerAction::Repeated;
    coverage.count_if("retries answered from a receipt", is_repeated);
    if is_repeated {
        if !device.lost_batches.contains(&outcome.tracks()) {
            return violation("a retry got a batch that was never made for it");
        }
        return Ok(());
    }

    let radio = &device.radio;
    check_hard_limits(outcome, radio)?;
    window
        .maybe_disliked
        .extend(radio.just_disliked.map(|track| track.song));
    check_length(outcome, radio, window)?;
    check_repeats(outcome, radio, window)?;
    record_in_window(outcome, radio, window, coverage);

    coverage.batches += 1;
    coverage.count_if("made again from a newer history", outcome.was_planned_again);
    let used_origin = outcome.reply["source"] == "origin";
    coverage.count_if("with the origin's candidates", used_origin);
    for reason in EXPECTED_REASONS {
        coverage.count_if(reason, outcome.is_degraded(reason));
    }
    Ok(())
}

/// The hard limit that `track` would break, if any.
fn broken_limit(track: Track, outcome: &Outcome, radio: &Radio) -> Option<&'static str> {
    let is_blocked = |artist| radio.blocked_artists.contains(artist);
    let tempo_filter = radio.tempo.as_ref();
    let is_seeds_song = radio.seed.is_some_and(|seed| seed.song == track.song);

    if radio.no_explicit && track.is_explicit() {
        Some("explicit")
    } else if tempo_filter.is_some_and(|filter| !filter.contains(&track.tempo())) {
        Some("outside the filter")
    } else if track.artists().iter().any(is_blocked) {
        Some("by a blocked artist")
    } else if radio.blocked_tracks.contains(&track) {
        Some("blocked")
    } else if radio.blocked_songs(outcome).contains(&track.song) {
        Some("a version of a blocked track")
    } else if is_seeds_song && !outcome.is_degraded("unknown_seed") {
        Some("the seed's song")
    } else if !outcome.bundle.tracks.contains(&track) {
        Some("not in the bundle")
    } else {
        None
    }
}

fn check_hard_limits(outcome: &Outcome, radio: &Radio) -> Checked {
    let mut songs = HashSet::new();
    for track in outcome.tracks() {
        let id = track.id();
        if let Some(limit) = broken_limit(track, outcome, radio) {
            return violation(format!("{id} is {limit}"));
        }
        if !songs.insert(track.song) {
            return violation(format!("the song of {id} is in the batch twice"));
        }
    }
    Ok(())
}

/// A batch is short only if it says so, and only if no other track could play.
fn check_length(outcome: &Outcome, radio: &Radio, window: &HistoryWindow) -> Checked {
    let batch = outcome.tracks();
    let is_short = batch.len() < radio.count;
    if batch.len() > radio.count || is_short != outcome.is_degraded("short") {
        return violation("the length is not as flagged");
    }
    if !is_short || outcome.is_degraded("no_origin") {
        return Ok(());
    }

    let excluded = batch.iter().chain(&radio.blocked_tracks).chain(&radio.seed);
    let mut excluded_songs: HashSet<u32> = excluded.map(|track| track.song).collect();
    excluded_songs.extend(&window.maybe_disliked);
    for &track in &outcome.bundle.tracks {
        if !excluded_songs.contains(&track.song) && broken_limit(track, outcome, radio).is_none() {
            let id = track.id();
            return violation(format!("the batch is short, though {id} could play"));
        }
    }
    Ok(())
}

fn check_repeats(outcome: &Outcome, radio: &Radio, window: &HistoryWindow) -> Checked {
    let is_confirmed =
        !outcome.is_degraded("unconfirmed_history") && !outcome.is_degraded("no_history");
    if is_confirmed && outcome.ledger_action == LedgerAction::Nothing {
        return violation("no ledger has this batch, and it does not say so");
    }
    let is_disliked = |track: &Track| window.disliked.contains(&track.song);
    if is_confirmed && let Some(track) = outcome.tracks().into_iter().find(is_disliked) {
        return violation(format!("the song of {} was disliked", track.id()));
    }
    if outcome.is_degraded("history") {
        return Ok(());
    }
    for track in outcome.tracks() {
        let id = track.id();
        if radio.heard.iter().any(|heard| heard.song == track.song) {
            return violation(format!("{id} was heard in this session"));
        }
        if is_confirmed && window.heard_in_another_session(outcome.session_id(), track.song) {
            return violation(format!("{id} was heard in another session of the window"));
        }
    }
    Ok(())
}

fn record_in_window(
    outcome: &Outcome,
    radio: &Radio,
    window: &mut HistoryWindow,
    coverage: &mut Coverage,
) {
    let LedgerAction::Recorded { at_ms } = outcome.ledger_action else {
        return;
    };
    let session_id = outcome.session_id();
    let is_start = radio.cursor.is_none();
    let shares_slot = is_start && outcome.arrived_ms < window.last_start_ms;
    let was_forgotten = !is_start && !window.contains(session_id);
    coverage.count_if("sessions started at the same moment", shares_slot);
    coverage.count_if("sessions resumed from outside the window", was_forgotten);

    // A host that could not look the track up does not know its song.
    if let Some(track) = radio.just_disliked
        && outcome.bundle.tracks.contains(&track)
        && !outcome.is_degraded("no_origin")
    {
        window.disliked.insert(track.song);
        coverage.count_if("dislikes that must last", true);
    }
    if is_start {
        window.last_start_ms = at_ms;
    }
    // A batch that is confirmed confirms all that its session has played.
    let batch = outcome.tracks();
    let songs = radio.heard.iter().chain(&batch).map(|track| track.song);
    window.record(session_id, songs, shares_slot);
}
