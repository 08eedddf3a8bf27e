//! Dates and times as people write them.

use crate::error::{Error, Result};
use jiff::{SignedDuration, civil};
use std::fmt::{self, Display};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// A year, a month or a day, with zero for what is not given, and the seconds since that day began in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Date {
    pub year: i16,
    month: i8,
    day: i8,
    seconds: i32,
}

impl Date {
    fn new(year: i64, month: i64, day: i64) -> Option<Self> {
        let date = Self {
            year: year.try_into().ok()?,
            month: month.try_into().ok()?,
            day: day.try_into().ok()?,
            seconds: 0,
        };
        date.civil()
            .filter(|_| year >= 1000 && month >= 0 && day >= 0 && (month > 0 || day == 0))
            .map(|_| date)
    }

    fn of_unix(seconds: i64) -> Option<Self> {
        let date = civil::date(1970, 1, 1)
            .checked_add(SignedDuration::from_secs(
                seconds - seconds.rem_euclid(86_400),
            ))
            .ok()?;
        Some(Self {
            year: date.year(),
            month: date.month(),
            day: date.day(),
            seconds: seconds.rem_euclid(86_400) as i32,
        })
    }

    fn civil(self) -> Option<civil::Date> {
        civil::Date::new(self.year, self.month.max(1), self.day.max(1)).ok()
    }

    /// Days since 1970.
    pub fn day(self) -> i64 {
        self.civil().map_or(0, |date| {
            date.duration_since(civil::date(1970, 1, 1)).as_secs() / 86_400
        })
    }

    pub fn unix(self) -> i64 {
        self.day() * 86_400 + i64::from(self.seconds)
    }

    pub fn of_day(day: i64) -> Option<Self> {
        Self::of_unix(day.checked_mul(86_400)?)
    }
}

impl Display for Date {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:04}", self.year)?;
        [self.month, self.day]
            .iter()
            .filter(|&&part| part > 0)
            .try_for_each(|part| write!(out, "-{part:02}"))
    }
}

/// A date under each order of day and month. They differ only for the likes of `6/5/2013`.
#[derive(Debug, Clone, Copy)]
pub struct Written([Option<Date>; 2]);

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        let sure = |date: Option<Date>| date.map(|date| Self([Some(date); 2]));
        if let Ok(number) = text.parse::<f64>() {
            return sure(of_number(number));
        }
        let (date, clock) = split_clock(text);
        let seconds = clock.map_or(Some(0), seconds_of_day)?;
        let parts: Vec<&str> = date
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|part| !part.is_empty())
            .collect();
        let named = parts.iter().find_map(|part| month_named(part));
        let digits = |part: &&str| {
            part.trim_end_matches(char::is_alphabetic)
                .parse::<i64>()
                .ok()
        };
        let numbers: Vec<i64> = parts.iter().filter_map(digits).collect();
        // As spreadsheets read two digits.
        let full = |year: i64| {
            if year < 30 {
                year + 2000
            } else if year < 100 {
                year + 1900
            } else {
                year
            }
        };
        let readings = match (named, &numbers[..]) {
            (None, _) if numbers.len() != parts.len() => return None,
            (Some(month), &[year]) => [Date::new(full(year), month, 0); 2],
            (Some(month), &[year @ 1000..=9999, day] | &[day, year]) => {
                [Date::new(full(year), month, day); 2]
            }
            (None, &[year @ 1000..=9999, month] | &[month, year @ 1000..=9999]) => {
                [Date::new(year, month, 0); 2]
            }
            (None, &[year @ 1000..=9999, month, day]) => [Date::new(year, month, day); 2],
            // Dots are not used with the month first.
            (None, &[day, month, year]) if date.contains('.') => {
                [Date::new(full(year), month, day); 2]
            }
            (None, &[a @ 1..=31, b @ 1..=31, year]) => {
                [Date::new(full(year), b, a), Date::new(full(year), a, b)]
            }
            _ => return None,
        };
        Some(Self(readings.map(|date| Some(Date { seconds, ..date? }))))
            .filter(|written| written.0 != [None; 2])
    }

    pub fn read(self, order: DateOrder) -> Option<Date> {
        self.0[order as usize].or(self.0[1 - order as usize])
    }
}

/// A year, `YYYYMM`, `YYYYMMDD`, a spreadsheet's day number, or Unix time in seconds or a finer unit.
fn of_number(number: f64) -> Option<Date> {
    let whole = number as i64;
    match whole.checked_abs()? {
        1000..=2200 if number.fract() == 0.0 => Date::new(whole, 0, 0),
        10_000..=80_000 if whole > 0 => {
            Date::of_unix(((number - 25_569.0) * 86_400.0).round() as i64)
        }
        190_001..=210_012 if whole > 0 => Date::new(whole / 100, whole % 100, 0),
        19_000_000..=21_001_231 if whole % 86_400 != 0 => {
            Date::new(whole / 10_000, whole / 100 % 100, whole % 100)
        }
        86_400..10_000_000_000 => Date::of_unix(whole),
        10_000_000_000..10_000_000_000_000 => Date::of_unix(whole / 1000),
        10_000_000_000_000..10_000_000_000_000_000 => Date::of_unix(whole / 1_000_000),
        10_000_000_000_000_000.. => Date::of_unix(whole / 1_000_000_000),
        _ => None,
    }
}

fn month_named(word: &str) -> Option<i64> {
    let months = [
        "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
    ];
    months
        .iter()
        .zip(1..)
        .find(|(month, _)| {
            word.get(..3)
                .is_some_and(|start| start.eq_ignore_ascii_case(month))
        })
        .map(|(_, at)| at)
}

fn split_clock(text: &str) -> (&str, Option<&str>) {
    let Some(colon) = text.find(':') else {
        return (text, None);
    };
    let date = text[..colon].trim_end_matches(|letter: char| letter.is_ascii_digit());
    (date.trim_end_matches('T'), Some(&text[date.len()..]))
}

/// `13:05`, `1:05:09 PM` or `13:05:09.25+02:00`. A time with no zone counts as UTC.
fn seconds_of_day(clock: &str) -> Option<i32> {
    let total = |text: &str| {
        let parts = text
            .trim_end_matches(|letter: char| !letter.is_ascii_digit())
            .split(':');
        parts
            .zip([3600.0, 60.0, 1.0])
            .map(|(part, unit)| {
                Some(
                    part.parse::<f32>()
                        .ok()
                        .filter(|part| (0.0..61.0).contains(part))?
                        * unit,
                )
            })
            .sum::<Option<f32>>()
    };
    let (time, zone) = clock.split_at(clock.find(['+', '-']).unwrap_or(clock.len()));
    let (mut seconds, lower) = (total(time)? as i32, time.to_lowercase());
    if lower.contains("am") || lower.contains("pm") {
        seconds = seconds % 43_200 + if lower.contains("pm") { 43_200 } else { 0 };
    }
    let offset = match zone.replace(':', "").parse::<i16>().map(i32::from) {
        Ok(hours) if zone.len() <= 3 => hours * 3600,
        Ok(both) => both / 100 * 3600 + both % 100 * 60,
        Err(_) => 0,
    };
    Some(seconds - offset)
}

/// Learns from a whole column whether its days or its months come first.
#[derive(Default)]
pub struct Dates {
    /// The first place that can only be read in each order, and the first that can be read in both.
    only: [Option<String>; 2],
    unclear: Option<String>,
}

impl Dates {
    pub fn parse(&mut self, text: &str, place: impl Display) -> Option<Written> {
        let written = Written::parse(text)?;
        let evidence = match written.0 {
            [a, b] if a == b => return Some(written),
            [Some(_), None] => &mut self.only[0],
            [None, Some(_)] => &mut self.only[1],
            _ => &mut self.unclear,
        };
        evidence.get_or_insert_with(|| format!("{place}: '{text}'"));
        Some(written)
    }

    pub fn order(&self, given: Option<DateOrder>) -> Result<DateOrder> {
        match (given, &self.only, &self.unclear) {
            (Some(order), ..) => Ok(order),
            (_, [Some(_), None], _) => Ok(DateOrder::DayFirst),
            (_, [None, Some(_)], _) | (_, _, None) => Ok(DateOrder::MonthFirst),
            (_, _, Some(unclear)) => Err(Error::new(format!(
                "{unclear} could have its day or its month first: say which with --date-order day-first or month-first"
            ))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<Date> {
        Written::parse(text)?.read(DateOrder::MonthFirst)
    }

    #[test]
    fn one_day_reads_the_same_however_it_is_written() {
        let forms = "2013-06-25|6/25/2013|25/6/13|25.06.2013|25 Jun 2013|June 25th, 2013|20130625|41450|1372118400\
                     |1372118400000|2013-06-25T10:00:00Z|2013/6/25 1:05 PM";
        for text in forms.split('|') {
            assert_eq!(
                read(text).map(|date| date.to_string()).as_deref(),
                Some("2013-06-25"),
                "{text}"
            );
        }
    }

    #[test]
    fn a_year_or_a_month_stays_one() {
        assert_eq!(read("1962").unwrap().to_string(), "1962");
        for text in ["1962-07", "196207", "7/1962", "Jul 1962"] {
            assert_eq!(read(text).unwrap().to_string(), "1962-07", "{text}");
        }
        assert_eq!([read("2013-02-30"), read("soon"), read("0")], [None; 3]);
    }

    #[test]
    fn zones_are_taken_off() {
        assert_eq!(
            read("2025-03-01T02:30:00+02:00").unwrap().unix(),
            1_740_789_000
        );
        assert_eq!(read("01 Mar 2025, 00:30").unwrap().unix(), 1_740_789_000);
    }
}
