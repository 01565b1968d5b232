//! Dates and times as people and spreadsheets write them.

use crate::syntax::dates::{Form, Moment, day_problem};
use crate::text::words;
use jiff::ToSpan;
use regex::Regex;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Dmy,
    Mdy,
    Ymd,
    /// Nobody writes so on purpose.
    Ydm,
}

/// Those that are in use.
pub const ALL_ORDERS: [Order; 3] = [Order::Dmy, Order::Mdy, Order::Ymd];

/// A day of the calendar that a text can mean.
#[derive(Clone, Copy, PartialEq)]
pub struct Reading {
    pub order: Order,
    pub day: Moment,
    /// The year has two digits, so its century is assumed.
    pub has_short_year: bool,
}

/// In English, German, French, Dutch and Spanish, with the short forms that are no start of a name.
const MONTHS: [&[&str]; 12] = [
    &["january", "januari", "jänner", "janvier", "enero"],
    &["february", "februari", "février", "febrero"],
    &["march", "märz", "mars", "maart", "marzo", "mrz", "mrt"],
    &["april", "avril", "abril"],
    &["mayo", "mai", "mei"],
    &["june", "junio", "juin"],
    &["july", "julio", "juillet"],
    &["augustus", "août", "agosto"],
    &["september", "septembre", "septiembre"],
    &["october", "oktober", "octobre", "octubre"],
    &["november", "novembre", "noviembre"],
    &["december", "dezember", "décembre", "diciembre"],
];

/// A time and its zone, after a day or alone.
static WITH_TIME: LazyLock<Regex> = LazyLock::new(|| {
    let clock = r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]+))?)?\p{Zs}*([AP]M)?";
    let zone = r"(Z|UTC|GMT)? ?(?:([+-][0-9]{2}):?([0-9]{2})?)?";
    Regex::new(&format!("(?i)^(?:(.*?[0-9])T|(.+?)[ ,]+)?{clock} *{zone}$")).expect("the pattern is valid")
});

/// The orders in which all of these dates can be read. Text that is no date, or has but one form, has no say.
pub fn common_orders<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<Order> {
    let mut orders = ALL_ORDERS.to_vec();
    for text in texts {
        let day = split_time(text).0;
        let readings = readings(day);
        let is_telling = !day.contains(char::is_alphabetic) && parts(day).first().is_some_and(|first| first.len() <= 2);
        if is_telling && !readings.is_empty() {
            orders.retain(|&order| readings.iter().any(|reading| reading.order == order));
        }
    }
    orders
}

/// The one moment that a text means, where other dates allow `orders`.
pub fn read(text: &str, orders: &[Order]) -> Result<Moment, String> {
    if let Some(moment) = Form::Date.parse(text).or(Form::DateTime.parse(text)).ok().or_else(|| serial(text)) {
        return Ok(moment);
    }
    let no_date = || format!("{} is no date; write one such as 2026-01-31", words::quoted(text));
    let (day, time) = split_time(text);
    let mut readings = readings(day);
    readings.retain(|reading| reading.order != Order::Ydm);
    if readings.iter().any(|reading| orders.contains(&reading.order)) {
        readings.retain(|reading| orders.contains(&reading.order));
    }
    // Points go with the day first, unless the other dates show otherwise.
    if day.contains('.') && orders.contains(&Order::Dmy) && readings.iter().any(|it| it.order == Order::Dmy) {
        readings.retain(|reading| reading.order == Order::Dmy);
    }
    let mut days = Vec::from_iter(readings.into_iter().map(|reading| reading.day));
    days.dedup();
    match (&days[..], time) {
        ([], _) => Err(no_date()),
        ([day], None) => Ok(*day),
        ([day], Some(time)) => Form::DateTime.parse(&format!("{day}T{time}")).map_err(|_| no_date()),
        _ => Err(format!(
            "{} may be {}, and nothing settles which; write one of those",
            words::quoted(text),
            words::join(days, "or")
        )),
    }
}

/// The day, which may be empty, and the time in the form of an IfcTime.
pub fn split_time(text: &str) -> (&str, Option<String>) {
    let Some(found) = WITH_TIME.captures(text) else { return (text, None) };
    let part = |index: usize, default| found.get(index).map_or(default, |part| part.as_str());
    let hour = match (part(3, "").parse::<u32>().unwrap_or_default(), part(7, "").to_ascii_lowercase().as_str()) {
        (12, "am") => 0,
        (13.., "am") => return (text, None),
        (hour @ ..12, "pm") => hour + 12,
        (hour, _) => hour,
    };
    let fraction = found.get(6).map_or(String::new(), |digits| format!(".{}", digits.as_str()));
    let zone = match (part(8, ""), part(9, "")) {
        ("", "") => String::new(),
        (_, "") => "Z".to_owned(),
        (_, hours) => format!("{hours}:{}", part(10, "00")),
    };
    (part(1, part(2, "")), Some(format!("{hour:02}:{}:{}{fraction}{zone}", part(4, ""), part(5, "00"))))
}

fn parts(day: &str) -> Vec<&str> {
    if day.len() == 8 && day.bytes().all(|byte| byte.is_ascii_digit()) {
        return vec![&day[..4], &day[4..6], &day[6..]];
    }
    let mut parts = Vec::from_iter(day.split(['-', '/', '.', ',', ' ', '\u{a0}']).filter(|part| !part.is_empty()));
    let starts_with_weekday = parts.len() == 4 && parts[0].chars().all(char::is_alphabetic);
    if starts_with_weekday {
        parts.remove(0);
    }
    parts
}

/// Each order in which the text is a day of the calendar.
pub fn readings(day: &str) -> Vec<Reading> {
    let [first, second, third] = parts(day)[..] else { return Vec::new() };
    let mut readings = vec![reading(Order::Dmy, third, second, first), reading(Order::Mdy, third, first, second)];
    if first.len() == 4 {
        readings.push(reading(Order::Ymd, first, second, third).or_else(|| reading(Order::Ydm, first, third, second)));
    } else if second.len() == 2 && third.len() == 2 {
        // A short year comes first only among numbers of two digits: 31-Jan-26 is a day in 2026.
        readings.push(reading(Order::Ymd, first, second, third));
    }
    readings.into_iter().flatten().collect()
}

fn reading(order: Order, year: &str, month: &str, day: &str) -> Option<Reading> {
    let has_short_year = year.len() == 2;
    let year = match (year.len(), i64::from(year.parse::<u16>().ok()?)) {
        (4, year) => year,
        (2, year @ 0..70) => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    let month = month.parse::<u8>().ok().map(i64::from).or_else(|| named_month(month))?;
    let without_ordinal = ["st", "nd", "rd", "th"].iter().find_map(|ending| day.strip_suffix(ending));
    let day = i64::from(without_ordinal.unwrap_or(day).parse::<u8>().ok()?);
    if day_problem(year, month, day).is_some() {
        return None;
    }
    Some(Reading { order, day: Moment { year, month, day, ..Moment::default() }, has_short_year })
}

/// The one month with a name that starts so.
fn named_month(start: &str) -> Option<i64> {
    if start.chars().count() < 3 {
        return None;
    }
    let start = start.to_lowercase();
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| names.iter().any(|name| name.starts_with(&start)));
    match (months.next(), months.next()) {
        (Some((month, _)), None) => Some(month),
        _ => None,
    }
}

/// A spreadsheet's count of days, from a cell that has lost its format. Five digits cannot be a year.
fn serial(text: &str) -> Option<Moment> {
    let days: f64 = text.replace(',', ".").parse().ok()?;
    if !(20_000.0..80_000.0).contains(&days) {
        return None;
    }
    let all_seconds = (days * 86_400.0).round() as i64;
    let date = jiff::civil::date(1899, 12, 30).checked_add((all_seconds / 86_400).days()).ok()?;
    let seconds = if days.fract() > 0.0 { Some((all_seconds % 86_400) as f64) } else { None };
    Some(Moment { year: date.year().into(), month: date.month().into(), day: date.day().into(), seconds, zone: None })
}
