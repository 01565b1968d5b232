//! What a spreadsheet makes of a value when it opens a CSV file: 12 of `0012`, or a date of `1-2`.

use super::cell::{Cell, Kind};
use super::writing::Value;
use crate::syntax::typed::{self, Look, dates};

/// A spreadsheet writes about so many digits of a number to CSV.
const DIGITS_SHOWN: usize = 9;

/// Whether the cell may be the value after such a trip.
pub fn is_of(value: &Value, cell: &Cell) -> bool {
    match value {
        Value::Text(text) => is_of_number(text, cell) || is_of_date(text, cell) || is_of_truth(text, cell),
        Value::Number(_) | Value::Integer(_) => is_of_number(&value.to_string(), cell),
        Value::List(values) => matches!(&values[..], [only] if is_of(only, cell)),
        Value::Empty | Value::Boolean(_) => false,
    }
}

/// `4.00638E+15`, which nobody types for a code.
pub fn has_lost_digits(cell: &Cell) -> bool {
    match cell.kind {
        Kind::Number(number) => number.abs() >= 1e15,
        Kind::Text => {
            cell.text.contains("E+") && cell.text.replace(',', ".").parse::<f64>().is_ok_and(|it| it.abs() >= 1e11)
        }
        _ => false,
    }
}

/// `#REF!`, `#N/A` or `Err:502`, in any language.
pub fn is_error(text: &str) -> bool {
    if let Some(number) = text.strip_prefix("Err:") {
        return number.parse::<u16>().is_ok();
    }
    let Some(word) = text.strip_prefix('#').filter(|word| word.len() > 1) else { return false };
    let is_shouted = word.ends_with(['!', '?']) && !word.contains(|c: char| c.is_lowercase() || c == ' ');
    is_shouted || ["N/A", "NV", "N/D", "N/B", "SAKNAS"].contains(&word) || word.bytes().all(|byte| byte == b'#')
}

fn is_of_number(text: &str, cell: &Cell) -> bool {
    let shown = cell.text.replace(',', ".");
    let (Ok(original), Ok(found)) = (text.parse::<f64>(), shown.parse::<f64>()) else { return false };
    let mantissa = shown.split('E').next().unwrap_or_default();
    let digits = mantissa.trim_matches(['-', '0', '.']).replace('.', "").len().max(1);
    let is_rounded = shown.contains('E');
    // A spreadsheet adds no zeros and keeps 15 digits, so anything else is somebody's own.
    if !found.is_finite() || !is_rounded && (shown != found.to_string() || digits > 15) {
        return false;
    }
    let is_cut = is_rounded || found.abs() >= 1e15 || digits >= DIGITS_SHOWN && mantissa.contains('.');
    let last_place = 10f64.powi(found.abs().log10().floor() as i32 + 1 - digits as i32);
    let tolerance = if is_rounded || mantissa.contains('.') { last_place * 0.51 } else { found.abs() * 1e-14 };
    original == found || is_cut && (original - found).abs() <= tolerance
}

/// `1-2` as `02-Jan`, or `2026-01-31` as `31.01.2026`.
fn is_of_date(text: &str, cell: &Cell) -> bool {
    let Ok(parts) = text.split(['-', '/', '.']).map(str::parse).collect::<Result<Vec<i64>, _>>() else { return false };
    let days = match &cell.kind {
        Kind::Date(day) => vec![**day],
        Kind::Text if parts.len() == 3 || cell.text.contains(char::is_alphabetic) => {
            // A day and a month may stand alone, or a month and a year.
            let wholes = [cell.text.clone(), format!("{} 2000", cell.text), format!("1 {}", cell.text)];
            wholes.iter().flat_map(|text| dates::readings(text)).map(|reading| reading.day).collect()
        }
        _ => Vec::new(),
    };
    days.iter().any(|day| match parts[..] {
        [year, month, day_of_month] => year > 999 && [day.year, day.month, day.day] == [year, month, day_of_month],
        [one, other] => {
            [[day.day, day.month], [day.month, day.day], [day.month, day.year % 100]].contains(&[one, other])
        }
        _ => false,
    })
}

fn is_of_truth(text: &str, cell: &Cell) -> bool {
    let is_capitalised = typed::look(&cell.text) == Look::Boolean && cell.text == cell.text.to_uppercase();
    is_capitalised && typed::look(text) == Look::Boolean && typed::boolean(text) == typed::boolean(&cell.text)
}

#[test]
fn a_mangled_value_is_told_from_a_new_one() {
    let is = |text: &str, cell: &str| is_of(&text.into(), &Cell::of_text(cell).unwrap());
    let mangled = [
        ("0012", "12"),
        ("1.10", "1,1"),
        ("4006381333931001", "4.00638E+15"),
        ("4006381333931001", "4006381333931000"),
    ];
    for (text, cell) in mangled.into_iter().chain([
        ("1E3", "1.00E+03"),
        ("1-2", "02-Jan"),
        ("2026-01-31", "1/31/2026"),
        ("true", "WAHR"),
    ]) {
        assert!(is(text, cell), "{text} as {cell}");
    }
    for (text, cell) in
        [("12", "0012"), ("1.1", "1.10"), ("0012", "13"), ("123456789", "123456790"), ("1-2", "03-Jan"), ("1-2", "2-1")]
    {
        assert!(!is(text, cell), "{text} as {cell}");
    }
    assert!(is_of(&Value::Number(1.0 / 3.0), &Cell::of_text("0.333333333").unwrap()));
    assert!(!is_of(&Value::Number(1.0 / 3.0), &Cell::of_text("0.33").unwrap()));
}
