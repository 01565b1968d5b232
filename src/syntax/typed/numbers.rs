//! Numbers with a decimal point or comma, and with their thousands set apart.

use crate::text::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

/// Between thousands, whatever the decimal mark.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const MINUS: [char; 3] = ['-', '−', '–'];

/// `usual` is asked only where the mark makes a difference, as in `1.234`.
pub fn read(text: &str, usual: impl FnOnce() -> Option<Mark>) -> Result<f64, String> {
    match (parse(text, Mark::Point), parse(text, Mark::Comma)) {
        (None, None) => Err(format!("{} is no number; write one without a unit, such as 12.5", words::quoted(text))),
        (Some(with_point), Some(with_comma)) if with_point != with_comma => match usual() {
            Some(Mark::Point) => Ok(with_point),
            Some(Mark::Comma) => Ok(with_comma),
            None => {
                let (small, large) =
                    if text.contains('.') { (with_point, with_comma) } else { (with_comma, with_point) };
                Err(format!(
                    "{} may be {small} or {large}, and nothing settles which; write {small:.4} or {large}",
                    words::quoted(text)
                ))
            }
        },
        (Some(value), _) | (_, Some(value)) => Ok(value),
    }
}

/// The decimal marks that some of the texts can only be read with.
pub fn evident_marks<'a, Texts: Iterator<Item = &'a str>>(texts: impl Fn() -> Texts) -> Vec<Mark> {
    [Mark::Point, Mark::Comma]
        .into_iter()
        .filter(|&mark| texts().any(|text| evident_mark(text) == Some(mark)))
        .collect()
}

fn evident_mark(text: &str) -> Option<Mark> {
    match (parse(text, Mark::Point), parse(text, Mark::Comma)) {
        (Some(_), None) => Some(Mark::Point),
        (None, Some(_)) => Some(Mark::Comma),
        _ => None,
    }
}

/// A number that is not rather a code: one with a leading zero, with more digits than a number holds, or `1E3`.
pub fn looks_like_amount(text: &str) -> bool {
    let is_number = parse(text, Mark::Point).or(parse(text, Mark::Comma)).is_some();
    let has_leading_zero = matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let is_long = text.len() > 15 && text.bytes().all(|byte| byte.is_ascii_digit());
    let has_bare_exponent = text.contains(['e', 'E']) && !text.contains(['+', '-']);
    is_number && !has_leading_zero && !is_long && !has_bare_exponent && !text.starts_with('(')
}

pub fn has_trailing_zero(text: &str) -> bool {
    text.contains('.') && text.ends_with('0')
}

/// Whether its last zero may be what tells a code from another, as in `1.10`. In `0.30` and `3.0` it is not.
pub fn has_telling_zero(text: &str) -> bool {
    let is_whole = text.trim_end_matches('0').ends_with('.');
    has_trailing_zero(text)
        && !is_whole
        && text.starts_with(|c| matches!(c, '1'..='9'))
        && !text.contains([',', 'e', 'E'])
}

fn parse(text: &str, mark: Mark) -> Option<f64> {
    let (decimal, thousands) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let in_brackets = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negated = text.strip_prefix(MINUS).or(text.strip_suffix(MINUS)).or(in_brackets);
    let unsigned = negated.or(text.strip_prefix('+')).unwrap_or(text);
    let (digits, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = digits.split_once(decimal).unwrap_or((digits, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let groups = Vec::from_iter(whole.split(|c| c == thousands || GAPS.contains(&c)));
    if !groups.iter().all(|group| is_digits(group)) || !is_digits(fraction) || !is_grouped_by_thousands(&groups) {
        return None;
    }
    let sign = if negated.is_some() { "-" } else { "" };
    let value: f64 = format!("{sign}{}.{fraction}e{exponent}", groups.concat()).parse().ok()?;
    if value.is_finite() { Some(value) } else { None }
}

fn is_grouped_by_thousands(groups: &[&str]) -> bool {
    match groups {
        [] | [_] => true,
        [first, rest @ ..] => {
            (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
        }
    }
}
