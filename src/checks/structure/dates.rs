//! Dates, times and durations, and what people type instead.

use crate::checks::{Code, Finding, Fix, Severity};
use crate::syntax::dates::{Form, MONTHS, Moment, Problem};
use crate::syntax::typed::dates::{self as typed, Reading};
use crate::text::Span;
use crate::text::words;

pub static INVALID_DATE: Code = Code {
    name: "invalid-date",
    title: "A malformed date",
    severity: Severity::Error,
    finds: "A date, time or duration that is not in its XML Schema form, or a day or time that does not exist. In \
            IFC2X3, an IfcCalendarDate or IfcLocalTime that does not exist.",
    why: "Other programs read only these forms: `2024-01-31`, `2024-01-31T16:30:00`, `16:30:00` and `P1Y2M3DT4H5M6S`. \
          All but the duration may end in a zone such as `Z` or `+01:00`.",
    fixes: "Safe: respelling a date that has one reading. Unsafe: the order of day and month that the file's other \
            dates show, swapping parts, and adding midnight or dropping a time. Editor only: an order that nothing \
            settles, and moving the text to another attribute.",
    bad: "#1=IFCCLASSIFICATION($,$,'31.01.2024','Codes',$,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,'2024-01-31','Codes',$,$,$);",
};

pub(super) fn check(form: Form, subject: &str, text: &str, span: Span) -> Option<Finding> {
    let (noun, pattern) = match form {
        Form::Date => ("date", "YYYY-MM-DD"),
        Form::DateTime => ("date and time", "YYYY-MM-DDThh:mm:ss"),
        Form::Time => ("time", "hh:mm:ss"),
        Form::Duration => ("duration", "PnYnMnDTnHnMnS, such as P12D or PT8H"),
    };
    let problem = match form.parse(text).err()? {
        Problem::Shape => format!("is not a {noun} of the form {pattern}"),
        Problem::Range(why) => format!("does not exist: {why}"),
    };
    let is_swapped = respellings(form, text.trim()).iter().any(|reading| reading.is_swapped);
    let problem = if is_swapped { "has its day and month the wrong way round".to_owned() } else { problem };
    let finding = Finding::new(&INVALID_DATE, span, format!("{subject} {} {problem}", words::quoted(text)));
    Some(finding.fixes(fixes(form, text.trim(), span)))
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    DayFirst,
    MonthFirst,
}

impl Order {
    pub fn in_words(self) -> &'static str {
        match self {
            Order::DayFirst => "day first",
            Order::MonthFirst => "month first",
        }
    }
}

/// One reading of a date as it was typed, in the right form.
#[derive(PartialEq)]
pub(super) struct Respelling {
    pub text: String,
    /// Which of two numbers it takes for the day, if that matters.
    pub order: Option<Order>,
    /// It makes up no century, neither makes up nor drops a time, and takes the numbers in an order that is in use.
    pub keeps_all: bool,
    day: Moment,
    /// The text has the day between the year and the month.
    is_swapped: bool,
}

impl Respelling {
    pub fn as_choice(&self, span: Span) -> Fix {
        let month = MONTHS[self.day.month as usize - 1];
        let mut title = format!("write '{}' ({} {month})", self.text, self.day.day);
        title.extend(self.order.map(|order| format!(", reading the {}", order.in_words())));
        Fix::new(title, span, format!("'{}'", self.text)).by_choice()
    }
}

fn fixes(form: Form, text: &str, span: Span) -> Vec<Fix> {
    let write = |text: &str| Fix::write(span, format!("'{text}'"));
    if form.parse(&text.to_ascii_uppercase()).is_ok() {
        return vec![write(&text.to_ascii_uppercase()).safe()];
    }
    if form == Form::Time {
        return match typed::split_time(text) {
            ("", Some(time)) if form.parse(&time).is_ok() => vec![write(&time).safe()],
            _ => Vec::new(),
        };
    }
    match &respellings(form, text)[..] {
        [only] => vec![write(&only.text).safe_if(only.keeps_all)],
        // With dots, the day comes first wherever the form is used.
        [day_first, _] if typed::split_time(text).0.contains('.') => {
            vec![write(&day_first.text).safe_if(day_first.keeps_all)]
        }
        several => several.iter().map(|reading| reading.as_choice(span)).collect(),
    }
}

/// The readings of a date, or of a date and time, that exist. Among three numbers, a year of two digits means too
/// many to offer.
pub(super) fn respellings(form: Form, text: &str) -> Vec<Respelling> {
    if text.len() > 60 {
        return Vec::new();
    }
    let (day, time) = typed::split_time(text);
    let (suffix, keeps_time) = match form {
        Form::Time | Form::Duration => return Vec::new(),
        Form::Date => (String::new(), time.is_none()),
        Form::DateTime => (format!("T{}", time.as_deref().unwrap_or("00:00:00")), time.is_some()),
    };
    let mut readings = typed::readings(day);
    readings.retain(|reading| !reading.has_short_year || day.contains(char::is_alphabetic));
    let is_either_order = matches!(&readings[..], [one, other] if one.day == other.day);
    readings.dedup_by_key(|reading| reading.day);
    let respelling = |Reading { order, day, has_short_year }: Reading| {
        let (text, is_swapped) = (format!("{day}{suffix}"), order == typed::Order::Ydm);
        form.parse(&text).ok()?;
        let order = match order {
            typed::Order::Dmy if !is_either_order => Some(Order::DayFirst),
            typed::Order::Mdy => Some(Order::MonthFirst),
            _ => None,
        };
        Some(Respelling { text, order, keeps_all: keeps_time && !is_swapped && !has_short_year, day, is_swapped })
    };
    readings.into_iter().filter_map(respelling).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_as_people_type_them() {
        for (form, typed, expected) in [
            (Form::Date, "31.01.2024", "safe '2024-01-31'"),
            (Form::Date, "31-Jan-26", "'2026-01-31'"),
            (Form::Date, "03.04.2024", "safe '2024-04-03'"),
            (Form::Date, "2024/1/31", "safe '2024-01-31'"),
            (Form::Date, "31 Jan 2024", "safe '2024-01-31'"),
            (Form::Date, "January 31st, 2024", "safe '2024-01-31'"),
            (Form::Date, "31 Okt 2024", "safe '2024-10-31'"),
            (Form::Date, "Do, 7. März 2024", "safe '2024-03-07'"),
            (Form::Date, "3 jui 2024", ""),
            (Form::Date, "1/31/2024", "safe '2024-01-31'"),
            (Form::Date, "20240131", "safe '2024-01-31'"),
            (Form::Date, "04/04/2024", "safe '2024-04-04'"),
            (
                Form::Date,
                "03/04/2024",
                "'2024-04-03' (3 April), reading the day first, '2024-03-04' (4 March), reading the month first",
            ),
            (Form::Date, "2024-01-31T10:00:00", "'2024-01-31'"),
            (Form::Date, "31.01.24", ""),
            (Form::Date, "2023-02-29", ""),
            (Form::Date, "2024-31-01", "'2024-01-31'"),
            (Form::DateTime, "2024-01-31 10:00:00", "safe '2024-01-31T10:00:00'"),
            (Form::DateTime, "2024-01-31T9:05+0100", "safe '2024-01-31T09:05:00+01:00'"),
            (Form::DateTime, "31 Oct 2024 12:30 am UTC", "safe '2024-10-31T00:30:00Z'"),
            (Form::DateTime, "2024-01-31", "'2024-01-31T00:00:00'"),
            (Form::Time, "8:30", "safe '08:30:00'"),
            (Form::Duration, "p1d", "safe 'P1D'"),
            (Form::Duration, "12", ""),
        ] {
            let fixes = check(form, "", typed, Span::default()).unwrap().fixes;
            let titles = fixes.iter().map(|fix| fix.title.replace("write ", if fix.is_safe() { "safe " } else { "" }));
            assert_eq!(titles.collect::<Vec<_>>().join(", "), expected, "{typed}");
        }
    }

    #[test]
    fn dates_are_checked_wherever_they_occur() {
        crate::checks::testing::structure().check(
            "IFC4",
            "#1=IFCPROPERTYLISTVALUE('Days',$,(IFCDATE('2024-02-29'),IFCDATE('2023-02-29')),$);
                                                                             ^^^^^^^^^^^^ invalid-date: February 2023 has days 1 to 28
             #2=IFCCLASSIFICATION($,$,'03/04/2024','Codes',$,$,$);
                                      ^^^^^^^^^^^^ invalid-date: EditionDate '03/04/2024' is not a date of the form YYYY-MM-DD",
        );
    }
}
