//! Dates as people and spreadsheets write them.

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
}

/// How each month's name starts in English, German, French, Dutch and Spanish.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän", "ene"],
    &["feb", "fév"],
    &["mar", "mär", "mrz", "maa", "mrt"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mei"],
    &["jun", "juin"],
    &["jul", "juil"],
    &["aug", "aoû", "ago"],
    &["sep"],
    &["oct", "okt"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];

/// A day, followed by a time and its zone.
static WITH_TIME: LazyLock<Regex> = LazyLock::new(|| {
    let clock = r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]+))?)?\p{Zs}*([AaPp][Mm])?";
    let zone = r"(Z|UTC|GMT)? ?(?:([+-][0-9]{2}):?([0-9]{2})?)?";
    Regex::new(&format!("^(.+?)[T ,]+{clock} *{zone}$")).expect("the pattern is valid")
});

/// The orders in which all of these dates can be read. Text that is no date, or has but one form, has no say.
pub fn common_orders<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<Order> {
    let mut orders = vec![Order::Dmy, Order::Mdy, Order::Ymd];
    for text in texts {
        let day = split_time(text).0;
        let readings = readings(day);
        let is_telling = !day.contains(char::is_alphabetic) && parts(day).first().is_some_and(|first| first.len() <= 2);
        if is_telling && !readings.is_empty() {
            orders.retain(|order| readings.iter().any(|(own, _)| own == order));
        }
    }
    orders
}

pub fn read(text: &str, orders: &[Order]) -> Result<Moment, String> {
    if let Some(moment) = Form::Date.parse(text).or(Form::DateTime.parse(text)).ok().or_else(|| serial(text)) {
        return Ok(moment);
    }
    let no_date = || format!("{} is no date; write one such as 2026-01-31", words::quoted(text));
    let (day, time) = split_time(text);
    let mut readings = readings(day);
    if readings.iter().any(|(order, _)| orders.contains(order)) {
        readings.retain(|(order, _)| orders.contains(order));
    }
    // Points go with the day first, unless the column shows otherwise.
    if day.contains('.') && orders.contains(&Order::Dmy) && readings.iter().any(|(order, _)| *order == Order::Dmy) {
        readings.retain(|(order, _)| *order == Order::Dmy);
    }
    let mut days = Vec::from_iter(readings.into_iter().map(|(_, day)| day));
    days.dedup();
    match (&days[..], time) {
        ([], _) => Err(no_date()),
        ([day], None) => Ok(*day),
        ([day], Some(time)) => Form::DateTime.parse(&format!("{day}T{time}")).map_err(|_| no_date()),
        _ => Err(format!(
            "{} may be {}, and its column does not settle which; write one of those",
            words::quoted(text),
            words::join(days, "or")
        )),
    }
}

/// The day, and the time in the form of an IfcTime.
fn split_time(text: &str) -> (&str, Option<String>) {
    let Some(found) = WITH_TIME.captures(text) else { return (text, None) };
    let part = |index: usize, default| found.get(index).map_or(default, |part| part.as_str());
    let hour: u32 = part(2, "").parse().unwrap_or_default();
    let hour = match part(6, "").to_ascii_lowercase().as_str() {
        "am" if hour == 12 => 0,
        "pm" if hour < 12 => hour + 12,
        _ => hour,
    };
    let zone = match (part(7, ""), part(8, "")) {
        ("", "") => String::new(),
        (_, "") => "Z".to_owned(),
        (_, hours) => format!("{hours}:{}", part(9, "00")),
    };
    (part(1, ""), Some(format!("{hour:02}:{}:{}.{}{zone}", part(3, ""), part(4, "00"), part(5, "0"))))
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
fn readings(day: &str) -> Vec<(Order, Moment)> {
    let [first, second, third] = parts(day)[..] else { return Vec::new() };
    let mut readings = vec![(Order::Dmy, calendar_day(third, second, first))];
    readings.push((Order::Mdy, calendar_day(third, first, second)));
    // A short year comes first only among numbers of two digits: 31-Jan-26 is a day in 2026.
    if first.len() == 4 || second.len() == 2 && third.len() == 2 {
        readings.push((Order::Ymd, calendar_day(first, second, third)));
    }
    readings.into_iter().filter_map(|(order, day)| Some((order, day?))).collect()
}

fn calendar_day(year: &str, month: &str, day: &str) -> Option<Moment> {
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
    Some(Moment { year, month, day, ..Moment::default() })
}

fn named_month(name: &str) -> Option<i64> {
    let name = name.to_lowercase();
    let index = MONTHS.iter().position(|starts| starts.iter().any(|start| name.starts_with(start)))?;
    Some(index as i64 + 1)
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
