//! Phrases that messages share.

use super::excerpt;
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

/// `IfcCurtainWall` as `curtain wall`.
pub fn spaced(name: &str) -> String {
    let mut words = String::new();
    for c in name.trim_start_matches("Ifc").chars() {
        if c.is_ascii_uppercase() && !words.is_empty() {
            words.push(' ');
        }
        words.push(c.to_ascii_lowercase());
    }
    words
}
