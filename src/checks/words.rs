//! Phrases that messages share.

use crate::schema::{Aggregate, Type};
use crate::text::excerpt;
use std::fmt::Display;

/// `a`, `a or b`, `a, b or c`; a long list is cut short.
pub fn join(items: impl IntoIterator<Item = impl Display>, conjunction: &str) -> String {
    const SHOWN: usize = 8;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(SHOWN).map(|item| item.to_string()).collect();
    match items.count() {
        0 => {}
        more => shown[SHOWN - 1] = format!("{} more", more + 1),
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `exactly 2`, `at least 1`, `at most 1` or `2 to 3`.
pub fn bounds(min: u32, max: u32) -> String {
    match (min, max) {
        _ if min == max => format!("exactly {min}"),
        (_, u32::MAX) => format!("at least {min}"),
        (0, _) => format!("at most {max}"),
        _ => format!("{min} to {max}"),
    }
}

/// Text from the file, in apostrophes.
pub fn quoted(text: &str) -> String {
    format!("'{}'", excerpt(text, 60))
}

/// What a value of this type looks like.
pub fn needed(ty: &'static Type) -> String {
    let plain = match ty.base() {
        Type::Real => "a real".to_owned(),
        Type::Integer => "an integer".to_owned(),
        Type::Number => "a number".to_owned(),
        Type::Boolean => ".T. or .F.".to_owned(),
        Type::Logical => ".T., .F. or .U.".to_owned(),
        Type::Binary => "a binary such as \"0FF\"".to_owned(),
        Type::String { .. } | Type::Defined { .. } => "a string".to_owned(),
        Type::Entity(name) => return format!("an {name}"),
        Type::Enumeration { name, values } => return format!("an {name} such as .{}.", values[0]),
        Type::Select { entities, types: [], .. } if entities.len() <= 4 => {
            return format!("an {}", join(*entities, "or"));
        }
        Type::Select { name, entities, types } if entities.len() + types.len() <= 4 => {
            let members = entities.iter().map(|name| name.to_string());
            let members = members.chain(types.iter().map(|name| format!("{}(...)", name.keyword())));
            return format!("an {name} ({})", join(members, "or"));
        }
        Type::Select { name, entities: [], types } => {
            let example = types.iter().find(|name| name.as_str() == "IfcLabel").unwrap_or(&types[0]);
            return format!("an {name} such as {}(...)", example.keyword());
        }
        Type::Select { name, .. } => return format!("an {name}"),
        Type::Aggregate(Aggregate { kind, element, .. }) => {
            format!("{} {kind} of {} in parentheses", if *kind == "array" { "an" } else { "a" }, element.get())
        }
    };
    ty.name().map_or(plain.clone(), |name| format!("{plain} ({name})"))
}

/// `IfcCurtainWall` as `curtain wall`.
pub fn spaced(name: &str) -> String {
    let mut words = String::new();
    for c in name.trim_start_matches("Ifc").chars() {
        words.extend((c.is_ascii_uppercase() && !words.is_empty()).then_some(' '));
        words.push(c.to_ascii_lowercase());
    }
    words
}
