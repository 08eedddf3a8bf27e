//! Tells from a whole column which unit its values are in.

use super::draft::Draft;
use songradio_core::Feature;

/// A column's unit, where that is not ours.
#[derive(Clone, Copy)]
pub struct Unit {
    /// What its values are multiplied by.
    pub factor: f64,
    /// For the report.
    pub name: &'static str,
}

const PERCENT: Unit = Unit {
    factor: 0.01,
    name: "from 0 to 100",
};
const MINUTES: Unit = Unit {
    factor: 60_000.0,
    name: "minutes",
};
const SECONDS: Unit = Unit {
    factor: 1000.0,
    name: "seconds",
};

/// The unit of a feature in one file's rows. `duration_in_ms` is what the header says.
pub fn detect(drafts: &[Draft], feature: Feature, duration_in_ms: bool) -> Option<Unit> {
    if is_in_percent(drafts, feature) {
        return Some(PERCENT);
    }
    if feature != Feature::DurationMs || duration_in_ms {
        return None;
    }
    if mostly(drafts, feature, |value| value > 0.0 && value < 20.0) {
        return Some(MINUTES);
    }
    mostly(drafts, feature, |value| value > 0.0 && value < 10_000.0).then_some(SECONDS)
}

/// From 0 to 100, a feature such as instrumentalness is mostly 0 or 1, and only the other columns
/// show its scale.
fn is_in_percent(drafts: &[Draft], feature: Feature) -> bool {
    let is_plainly_percent =
        |feature| is_share(feature) && mostly(drafts, feature, |value| value > 1.0);
    if is_plainly_percent(feature) {
        return true;
    }
    let any = |test: fn(f64) -> bool| values(drafts, feature).any(test);
    let has_whole_numbers =
        is_share(feature) && any(|value| value > 0.0) && !any(|value| value.fract() != 0.0);
    has_whole_numbers
        && (any(|value| value > 1.0) || Feature::ALL.into_iter().any(is_plainly_percent))
}

/// Features that run from 0 to 1, which some catalogs give from 0 to 100.
fn is_share(feature: Feature) -> bool {
    feature.range() == (0..=1) && feature != Feature::Mode
}

/// Whether most of a column's values pass `test`, not counting zeros.
fn mostly(drafts: &[Draft], feature: Feature, test: fn(f64) -> bool) -> bool {
    let passing = values(drafts, feature).filter(|&value| test(value)).count();
    let not_zero = values(drafts, feature)
        .filter(|&value| value != 0.0)
        .count();
    2 * passing > not_zero
}

fn values(drafts: &[Draft], feature: Feature) -> impl Iterator<Item = f64> {
    drafts
        .iter()
        .filter_map(move |draft| draft.track.features.get(feature))
}
