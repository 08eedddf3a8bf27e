//! The time of day that may follow a date.

const SECONDS_PER_HALF_DAY: i32 = 43_200;
/// The seconds in each part of `hours:minutes:seconds`.
const UNIT_SECONDS: [f32; 3] = [3600.0, 60.0, 1.0];

/// Splits a text into its date and, if it has one, its time of day.
pub fn split_date_and_time(text: &str) -> (&str, Option<&str>) {
    let Some(colon) = text.find(':') else {
        return (text, None);
    };
    let date = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
    let time = &text[date.len()..];
    (date.trim_end_matches('T'), Some(time))
}

/// The seconds since midnight in UTC of `13:05`, `1:05:09 PM` or `13:05:09.25+02:00`. A time with
/// no zone counts as UTC.
pub fn parse_time(text: &str) -> Option<i32> {
    let zone_start = text.find(['+', '-']).unwrap_or(text.len());
    let (clock, zone) = text.split_at(zone_start);
    let mut seconds = clock_seconds(clock)?;

    let clock = clock.to_lowercase();
    if clock.contains("pm") {
        seconds = seconds % SECONDS_PER_HALF_DAY + SECONDS_PER_HALF_DAY;
    } else if clock.contains("am") {
        seconds %= SECONDS_PER_HALF_DAY;
    }
    Some(seconds - zone_offset_seconds(zone))
}

fn clock_seconds(clock: &str) -> Option<i32> {
    let digits = clock.trim_end_matches(|letter: char| !letter.is_ascii_digit());
    let mut seconds = 0.0;
    for (part, unit) in digits.split(':').zip(UNIT_SECONDS) {
        let number: f32 = part.parse().ok()?;
        // A leap second is number 60.
        if !(0.0..61.0).contains(&number) {
            return None;
        }
        seconds += number * unit;
    }
    Some(seconds as i32)
}

/// `+02`, `+0200` or `+02:00`. Zero for anything else.
fn zone_offset_seconds(zone: &str) -> i32 {
    match zone.replace(':', "").parse::<i16>().map(i32::from) {
        Ok(hours) if zone.len() <= "+02".len() => hours * 3600,
        Ok(hhmm) => hhmm / 100 * 3600 + hhmm % 100 * 60,
        Err(_) => 0,
    }
}
