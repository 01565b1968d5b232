//! Dates, times and durations in their XML Schema forms.

use crate::schema::{TypeName, names};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Date,
    DateTime,
    Time,
    Duration,
}

/// A day, or a moment in it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub year: i64,
    pub month: i64,
    pub day: i64,
    /// Seconds since midnight, if a time of day is given.
    pub seconds: Option<f64>,
    /// Minutes ahead of UTC.
    pub zone: Option<i64>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Problem {
    Shape,
    /// The shape is right, and this says which part does not exist.
    Range(String),
}

pub const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

impl Form {
    pub fn of(name: TypeName) -> Option<Form> {
        match name {
            names::IfcDate => Some(Form::Date),
            names::IfcDateTime => Some(Form::DateTime),
            names::IfcTime => Some(Form::Time),
            names::IfcDuration => Some(Form::Duration),
            _ => None,
        }
    }

    /// The present in this form, in the user's time zone.
    pub fn now(self) -> Option<String> {
        self.of_moment(&jiff::ZonedDateTime::now())
    }

    pub fn of_moment(self, moment: &jiff::ZonedDateTime) -> Option<String> {
        let pattern = match self {
            Form::Date => "%Y-%m-%d",
            Form::DateTime => "%Y-%m-%dT%H:%M:%S",
            Form::Time => "%H:%M:%S",
            Form::Duration => return None,
        };
        Some(moment.strftime(pattern).to_string())
    }

    pub fn parse(self, text: &str) -> Result<Moment, Problem> {
        let mut input = Input(text);
        let mut moment = Moment::default();
        let mut clock = None;
        if self == Form::Duration {
            return input.duration().map(|()| moment).ok_or(Problem::Shape);
        }
        let mut shape = || {
            if self != Form::Time {
                (moment.year, moment.month, moment.day) = (input.year()?, input.field("-")?, input.field("-")?);
            }
            if self != Form::Date {
                let hour = input.field(if self == Form::Time { "" } else { "T" })?;
                clock = Some((hour, input.field(":")?, input.field(":")? as f64 + input.fraction()?));
            }
            let zone = input.zone()?;
            input.0.is_empty().then_some(zone)
        };
        let zone = shape().ok_or(Problem::Shape)?;
        if let Some(problem) =
            (self != Form::Time).then(|| day_problem(moment.year, moment.month, moment.day)).flatten()
        {
            return Err(Problem::Range(problem));
        }
        if let Some((hour, minute, second)) = clock {
            let seconds = (hour * 3600 + minute * 60) as f64 + second;
            if minute > 59 || second >= 60.0 || seconds > 86400.0 {
                return Err(Problem::Range("a day runs from 00:00:00 to 23:59:59".into()));
            }
            moment.seconds = Some(seconds);
        }
        if let Some((sign, hours, minutes)) = zone {
            if minutes > 59 || hours * 60 + minutes > 14 * 60 {
                return Err(Problem::Range("a time zone is at most 14:00 from UTC".into()));
            }
            moment.zone = Some(sign * (hours * 60 + minutes));
        }
        Ok(moment)
    }
}

/// Why there is no such day, if there is none.
pub fn day_problem(year: i64, month: i64, day: i64) -> Option<String> {
    // The calendar repeats every 400 years, which brings any year into the library's range.
    let first = i8::try_from(month).ok().and_then(|m| jiff::civil::Date::new(year.rem_euclid(400) as i16, m, 1).ok());
    let Some(days) = first.map(|first| i64::from(first.days_in_month())) else {
        return Some(format!("there is no month {month}"));
    };
    (!(1..=days).contains(&day)).then(|| format!("{} {year} has days 1 to {days}", MONTHS[month as usize - 1]))
}

impl Moment {
    /// Whether this is before `other` whatever a missing time zone might be. A day counts as all of its length.
    pub fn is_surely_before(&self, other: &Moment) -> bool {
        // Two moments without a zone are on the same clock.
        let doubt = if self.zone.is_some() == other.zone.is_some() { 0.0 } else { 14.0 * 3600.0 };
        let (Some(own), Some(other)) = (self.timestamp(), other.timestamp()) else { return false };
        if self.seconds.is_some() { own + doubt < other } else { own + 86400.0 + doubt <= other }
    }

    fn timestamp(&self) -> Option<f64> {
        let (year, month, day) = (self.year.try_into().ok()?, self.month.try_into().ok()?, self.day.try_into().ok()?);
        let midnight = jiff::civil::Date::new(year, month, day).ok()?.duration_since(jiff::civil::date(2000, 1, 1));
        Some((midnight.as_secs() - self.zone.unwrap_or(0) * 60) as f64 + self.seconds.unwrap_or(0.0))
    }
}

/// In the form of an IfcDate or IfcDateTime.
impl std::fmt::Display for Moment {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)?;
        if let Some(seconds) = self.seconds {
            let second = format!("{:012.9}", seconds % 60.0);
            let (hour, minute) = (seconds as u32 / 3600, seconds as u32 / 60 % 60);
            write!(f, "T{hour:02}:{minute:02}:{}", second.trim_end_matches('0').trim_end_matches('.'))?;
        }
        match self.zone {
            None => Ok(()),
            Some(0) => f.write_str("Z"),
            Some(zone) => {
                write!(f, "{}{:02}:{:02}", if zone < 0 { '-' } else { '+' }, zone.abs() / 60, zone.abs() % 60)
            }
        }
    }
}

struct Input<'a>(&'a str);

impl<'a> Input<'a> {
    fn eat(&mut self, prefix: &str) -> bool {
        self.0.strip_prefix(prefix).map(|rest| self.0 = rest).is_some()
    }

    fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.0) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }

    fn year(&mut self) -> Option<i64> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let digits = self.digits();
        (digits.len() == 4 || digits.len() > 4 && !digits.starts_with('0'))
            .then_some(sign * digits.parse::<i64>().ok()?)
    }

    /// Two digits after `prefix`.
    fn field(&mut self, prefix: &str) -> Option<i64> {
        self.eat(prefix).then(|| self.digits()).filter(|digits| digits.len() == 2)?.parse().ok()
    }

    fn fraction(&mut self) -> Option<f64> {
        if !self.eat(".") {
            return Some(0.0);
        }
        let digits = Some(self.digits()).filter(|digits| !digits.is_empty())?;
        // Nine digits cannot round up to a whole second.
        format!("0.{digits:.9}").parse().ok()
    }

    /// Sign, hours and minutes.
    fn zone(&mut self) -> Option<Option<(i64, i64, i64)>> {
        Some(match self.0.chars().next() {
            None => None,
            Some('+') => Some((1, self.field("+")?, self.field(":")?)),
            Some('-') => Some((-1, self.field("-")?, self.field(":")?)),
            Some(_) => Some(self.eat("Z").then_some((1, 0, 0))?),
        })
    }

    fn duration(&mut self) -> Option<()> {
        self.eat("-");
        self.eat("P").then_some(())?;
        let mut has_part = self.amounts(["Y", "M", "D"]);
        if self.eat("T") {
            has_part = self.amounts(["H", "M", "S"]);
        }
        (has_part && self.0.is_empty()).then_some(())
    }

    /// Reads a number before any of `units`, in their order. Only seconds may have a fraction.
    fn amounts(&mut self, units: [&str; 3]) -> bool {
        let read = units.into_iter().filter(|&unit| {
            let before = self.0;
            let found = !self.digits().is_empty() && (unit != "S" || self.fraction().is_some()) && self.eat(unit);
            self.0 = if found { self.0 } else { before };
            found
        });
        read.count() > 0
    }
}

#[cfg(test)]
mod tests {
    use super::Form::*;

    #[test]
    fn lexical_forms() {
        for (form, good, bad) in [
            (
                Date,
                "2024-02-29 2000-02-29Z -0044-03-15 12024-01-01+14:00",
                "1900-02-29 2024-1-31 24-01-31 2024-13-01 2024-01-31T00:00:00",
            ),
            (
                DateTime,
                "2024-01-31T24:00:00 2024-01-31T23:59:59.99999999999999999-05:00",
                "2024-01-31 2024-01-31T10:00 2024-01-31T24:00:01",
            ),
            (Time, "08:30:00 08:30:00.5Z", "8:30:00 08:60:00 08:30:00. 08:30:00+15:00 08:30:00+0100"),
            (Duration, "P1Y2M3DT4H5M6.5S -P1D PT0S P1M", "P PT 12 P1DT P1.5D P1D1Y P2W"),
        ] {
            good.split(' ').for_each(|text| assert!(form.parse(text).is_ok(), "{text}"));
            bad.split(' ').for_each(|text| assert!(form.parse(text).is_err(), "{text}"));
        }
    }

    #[test]
    fn a_missing_zone_leaves_order_open() {
        let before = |a, b| DateTime.parse(a).unwrap().is_surely_before(&DateTime.parse(b).unwrap());
        assert!(before("2024-05-01T12:00:00+02:00", "2024-05-01T11:00:00Z"));
        assert!(before("2024-05-01T10:00:00", "2024-05-01T11:00:00"));
        assert!(!before("2024-05-01T10:00:00", "2024-05-01T23:00:00Z"));
        assert!(before("2024-05-01T10:00:00", "2024-05-02T01:00:00Z"));
    }
}
