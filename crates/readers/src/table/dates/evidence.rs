//! Learns from a whole column whether its days or its months come first.

use super::written::{DateOrder, WrittenDate};
use crate::error::{Error, Result};
use crate::location::SourceLocation;
use crate::table::{Cell, ColumnError};

/// What the dates of one column have shown of their order.
#[derive(Default)]
pub struct DateOrderEvidence {
    /// Some date can only be read with its day first, as `25/6/2013` can.
    needs_day_first: bool,
    needs_month_first: bool,
    first_ambiguous: Option<AmbiguousDate>,
}

/// A date that means two different days.
struct AmbiguousDate {
    location: SourceLocation,
    text: String,
}

impl DateOrderEvidence {
    /// Takes account of `date`, which was parsed from `cell`.
    pub fn add(&mut self, date: WrittenDate, cell: &Cell, location: &SourceLocation) {
        if date.day_first == date.month_first {
            return;
        }
        if date.month_first.is_none() {
            self.needs_day_first = true;
        } else if date.day_first.is_none() {
            self.needs_month_first = true;
        } else if self.first_ambiguous.is_none() {
            self.first_ambiguous = Some(AmbiguousDate {
                location: location.clone(),
                text: cell.text().into_owned(),
            });
        }
    }

    /// The order that the user has `given`, or else the one that the dates show. It is an error if
    /// they show none or both, and some date depends on it.
    pub fn decide(&self, given: Option<DateOrder>) -> Result<DateOrder> {
        if let Some(order) = given {
            return Ok(order);
        }
        let is_undecided = self.needs_day_first == self.needs_month_first;
        if is_undecided && let Some(date) = &self.first_ambiguous {
            let text = date.text.clone();
            return Err(Error::at(
                &date.location,
                ColumnError::AmbiguousDate { text },
            ));
        }
        if self.needs_day_first && !self.needs_month_first {
            Ok(DateOrder::DayFirst)
        } else {
            Ok(DateOrder::MonthFirst)
        }
    }
}
