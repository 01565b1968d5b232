//! The ends of a range, and the order that XML Schema gives numbers, times and durations.

use crate::syntax::dates::{Form, Moment};
use jiff::civil::{Date, date};
use std::cmp::Ordering;

const DAY: f64 = 86_400.0;

pub struct Bound {
    /// As the IDS file has it.
    pub text: String,
    pub limit: Limit,
    pub is_inclusive: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Limit {
    /// It may be infinite.
    Number(f64),
    Moment(Form, Moment),
    Duration(Duration),
    /// No value lies on either side of it.
    Unreadable,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Duration {
    months: f64,
    seconds: f64,
}

impl Limit {
    pub fn parse(text: &str) -> Limit {
        let text = text.trim();
        if let Ok(number) = text.parse::<f64>() {
            return if number.is_nan() { Limit::Unreadable } else { Limit::Number(number) };
        }
        for form in [Form::DateTime, Form::Date, Form::Time] {
            if let Ok(moment) = form.parse(text) {
                return Limit::Moment(form, moment);
            }
        }
        Duration::parse(text).map_or(Limit::Unreadable, Limit::Duration)
    }

    /// A text of the model, where a word such as `inf` is no number.
    pub(super) fn of_text(text: &str) -> Limit {
        match Limit::parse(text) {
            Limit::Number(number) if number.is_infinite() => Limit::Unreadable,
            other => other,
        }
    }

    /// `None` for different kinds, and where the order is open, as that of a month and 30 days is.
    pub fn order(self, bound: Limit) -> Option<Ordering> {
        match (self, bound) {
            (Limit::Number(own), Limit::Number(bound)) => own.partial_cmp(&bound),
            (Limit::Duration(own), Limit::Duration(bound)) => own.order(bound),
            // A deadline that is a day lasts to the end of that day.
            (Limit::Moment(Form::DateTime, own), Limit::Moment(Form::Date, bound)) => {
                order_of_moments(Moment { seconds: None, zone: bound.zone, ..own }, bound)
            }
            (Limit::Moment(own_form, own), Limit::Moment(form, bound)) => {
                if (own_form == Form::Time) != (form == Form::Time) {
                    return None;
                }
                order_of_moments(own, bound)
            }
            _ => None,
        }
    }
}

impl Bound {
    /// Whether a value lies on this side of the bound.
    pub(super) fn admits(&self, value: Limit, side: Ordering) -> bool {
        let order = value.order(self.limit);
        order == Some(side) || self.is_inclusive && order == Some(Ordering::Equal)
    }
}

fn order_of_moments(own: Moment, other: Moment) -> Option<Ordering> {
    const WIDEST_ZONE: f64 = 14.0 * 3600.0;
    let difference = instant(own)? - instant(other)?;
    let lacks_one_zone = own.zone.is_some() != other.zone.is_some();
    if lacks_one_zone && difference.abs() <= WIDEST_ZONE {
        return None;
    }
    difference.partial_cmp(&0.0)
}

/// In seconds from some midnight. A time of day has no month.
fn instant(moment: Moment) -> Option<f64> {
    let midnight = if moment.month == 0 { 0.0 } else { midnight(moment.year, moment.month, moment.day)? };
    Some(midnight + moment.seconds.unwrap_or(0.0) - 60.0 * moment.zone.unwrap_or(0) as f64)
}

fn midnight(year: i64, month: i64, day: i64) -> Option<f64> {
    // The calendar repeats every 400 years, which brings any year into the library's range.
    const DAYS_OF_CYCLE: f64 = 146_097.0;
    let within = Date::new(year.rem_euclid(400) as i16, month.try_into().ok()?, day.try_into().ok()?).ok()?;
    let cycles_since_2000 = (year.div_euclid(400) - 5) as f64;
    Some(cycles_since_2000 * DAYS_OF_CYCLE * DAY + within.duration_since(date(0, 1, 1)).as_secs_f64())
}

impl Duration {
    fn parse(text: &str) -> Option<Duration> {
        Form::Duration.parse(text).ok()?;
        let sign = if text.starts_with('-') { -1.0 } else { 1.0 };
        let (mut months, mut seconds, mut is_clock) = (0.0, 0.0, false);
        for part in text.split_once('P')?.1.split_inclusive(char::is_alphabetic) {
            if part == "T" {
                is_clock = true;
                continue;
            }
            let (digits, unit) = part.split_at(part.len() - 1);
            let amount = sign * digits.parse::<f64>().ok()?;
            match unit {
                "Y" => months += 12.0 * amount,
                "M" if !is_clock => months += amount,
                "D" => seconds += DAY * amount,
                "H" => seconds += 3600.0 * amount,
                "M" => seconds += 60.0 * amount,
                _ => seconds += amount,
            }
        }
        Some(Duration { months, seconds })
    }

    /// XML Schema adds both to four days on which the lengths of months differ most, and all four must agree.
    fn order(self, other: Duration) -> Option<Ordering> {
        const STARTS: [(i64, i64); 4] = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)];
        let end = |duration: Duration, (year, month): (i64, i64)| {
            let months = (duration.months as i64).checked_add(12 * year + month - 1)?;
            Some(midnight(months.div_euclid(12), months.rem_euclid(12) + 1, 1)? + duration.seconds)
        };
        let orders = STARTS.map(|start| end(self, start)?.partial_cmp(&end(other, start)?));
        if orders.iter().all(|&order| order == orders[0]) { orders[0] } else { None }
    }
}

#[test]
fn values_are_ordered_as_xml_schema_orders_them() {
    use Ordering::*;
    for (value, bound, expected) in [
        ("1e3", "INF", Some(Less)),
        ("inf", "5", None),
        ("TBD", "2024-06-01", None),
        ("2024-06-01T11:00:00-05:00", "2024-06-01T12:00:00Z", Some(Greater)),
        ("2024-06-01T14:00:00+02:00", "2024-06-01T12:00:00.0Z", Some(Equal)),
        ("2024-06-01T11:00:00", "2024-06-01T12:00:00Z", None),
        ("2024-05-30T11:00:00", "2024-06-01T12:00:00Z", Some(Less)),
        ("2024-06-01T23:00:00", "2024-06-01", Some(Equal)),
        ("12024-01-01", "2024-06-01", Some(Greater)),
        ("09:00:00+02:00", "08:00:00Z", Some(Less)),
        ("09:00:00", "2024-06-01", None),
        ("P90D", "P100D", Some(Less)),
        ("PT36H", "P1DT720M", Some(Equal)),
        ("P1Y", "P12M", Some(Equal)),
        ("P1M", "P30D", None),
        ("P1M", "P32D", Some(Less)),
        ("-P1D", "PT0S", Some(Less)),
        ("P99999999999999999999Y", "P1D", None),
    ] {
        assert_eq!(Limit::of_text(value).order(Limit::parse(bound)), expected, "{value} and {bound}");
    }
}
