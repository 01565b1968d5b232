//! Values as people read them: with their unit, as a date, or in degrees.

use crate::ide::describe::{self, brief_mention, listing};
use crate::ide::markup::{Part, code, words};
use crate::ifc::{dates, properties, units};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::text::excerpt;

/// Up to six decimals, or for a very small or large number its own digits.
pub fn number(value: f64) -> String {
    if value != 0.0 && !(1e-4..1e15).contains(&value.abs()) {
        return format!("{value:.3e}");
    }
    format!("{:.6}", value + 0.0).trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// What a time stamp, a latitude or a measure of `owner` means.
pub fn reading(owner: Instance, value: Value) -> Option<String> {
    if let Some(moment) = dates::time_stamp(value) {
        return Some(moment.strftime("%Y-%m-%d %H:%M:%S UTC").to_string());
    }
    if let Some(degrees) = units::degrees(value) {
        let side = match (value.attribute?.name, degrees < 0.0) {
            (RefLatitude, false) => "N",
            (RefLatitude, true) => "S",
            (RefLongitude, false) => "E",
            (RefLongitude, true) => "W",
            _ => return Some(format!("{}°", number(degrees))),
        };
        return Some(format!("{}° {side}", number(degrees.abs())));
    }
    let amount = match value.number() {
        Some(amount) => number(amount),
        None if value.each().nth(3).is_some() => return None,
        None => format!("({})", Vec::from_iter(value.numbers()?.into_iter().map(number)).join(", ")),
    };
    Some(format!("{amount} {}", excerpt(&units::symbol(units::of_value(owner, value)?)?, 30)))
}

/// An attribute's value, read where that says more than its text.
pub fn attribute(owner: Instance, value: Value) -> Vec<Part> {
    reading(owner, value).map_or_else(|| describe::value(value), |text| vec![code(text)])
}

/// One value of a property, without its type.
fn plain(property: Instance, value: Value, length: usize) -> Vec<Part> {
    if let Some(target) = value.instance() {
        return brief_mention(target);
    }
    let text = match value.enumeration() {
        Some("T") => Some("true".to_owned()),
        Some("F") => Some("false".to_owned()),
        Some("U") => Some("unknown".to_owned()),
        _ => reading(property, value).or(value.number().map(number)).or(value.text().map(Into::into)),
    };
    match text {
        _ if value.is_unset() => vec![words("unset")],
        Some(text) if text.is_empty() => vec![words("empty")],
        Some(text) => vec![code(excerpt(&text, length))],
        None => vec![code(excerpt(&describe::decoded(value), length))],
    }
}

/// What a property or quantity holds. Text is cut to `length`.
pub fn property(it: Instance, length: usize) -> Vec<Part> {
    let value = properties::value(it);
    let one = |value| plain(it, value, length);
    match it.entity.name {
        IfcPropertyBoundedValue => [one(it.get(LowerBoundValue)), one(it.get(UpperBoundValue))].join(&words(" to ")),
        IfcPropertyTableValue => vec![words(format!("a table of {} rows", it.get(DefiningValues).each().count()))],
        IfcComplexProperty | IfcPhysicalComplexQuantity => {
            let names = listing(properties::member_list(it).instances(), |part| {
                vec![code(excerpt(&properties::name(part), length))]
            });
            [vec![words("(")], names, vec![words(")")]].concat()
        }
        _ if value.first_byte() == Some(b'(') && value.items().is_some() => listing(value.each(), one),
        _ => one(value),
    }
}
