//! What the rules' declarations and tests are made of.

pub(super) use super::{AGREEMENT, Agreement, PRACTICE, PROPOSITION, Rigour, Test, Verdict};
pub(super) use crate::checks::phrases::{alternatives, named, rounded, shown, subject, what_is};
pub(super) use crate::checks::{Finding, Fix};
pub(super) use crate::model::{Instance, Value, View};
pub(super) use crate::schema::{AttrName, TypeName, names::*};
pub(super) use crate::syntax::real;
pub(super) use crate::text::words::{count, join, quoted};

use crate::checks::Severity;
use crate::schema::{Release, nearest};
use crate::syntax::strings;
use std::ops::RangeInclusive;

pub const OFF: Option<Severity> = None;
pub const HINT: Option<Severity> = Some(Severity::Hint);
pub const WARNING: Option<Severity> = Some(Severity::Warning);

pub const ALL_RELEASES: RangeInclusive<Release> = Release::Ifc2x3..=Release::Ifc4x3;
pub const SINCE_IFC4: RangeInclusive<Release> = Release::Ifc4..=Release::Ifc4x3;
pub const BEFORE_IFC4X3: RangeInclusive<Release> = Release::Ifc2x3..=Release::Ifc4x2;
pub const ONLY_IFC2X3: RangeInclusive<Release> = Release::Ifc2x3..=Release::Ifc2x3;
pub const ONLY_IFC4X3: RangeInclusive<Release> = Release::Ifc4x3..=Release::Ifc4x3;

impl Rigour {
    /// Whether a fault that does no harm is let pass.
    pub fn is_lenient(self) -> bool {
        self == Rigour::Usual
    }
}

/// A fault at a value of the instance being checked. The rule gives it its code.
#[cold]
pub fn fault(value: Value, message: impl Into<String>) -> Verdict {
    Some(Finding::at(&AGREEMENT, value, message))
}

/// A fault that no attribute of the instance can mend.
#[cold]
pub fn fault_of(it: Instance, message: impl Into<String>) -> Verdict {
    Some(Finding::new(&AGREEMENT, it.keyword_span(), message))
}

pub fn write_string(value: Value, text: &str) -> Fix {
    Fix::write(value.span(), strings::quote(text))
}

/// `'Body'` or `unset`, unless the value is a fault of its own.
pub fn text_or_unset(value: Value) -> Option<String> {
    if value.is_unset() { Some("unset".to_owned()) } else { Some(quoted(&value.text()?)) }
}

pub fn says(value: Value, word: &str) -> bool {
    value.text().is_some_and(|text| text == word)
}

/// A string must be one of some words. By default only a misspelling of one of them is a fault.
pub fn among(value: Value, words: &[&str], rigour: Rigour) -> Verdict {
    let text = value.text().unwrap_or_default();
    if words.contains(&&*text) {
        return None;
    }
    let meant = nearest(&text, words.iter().copied());
    if rigour.is_lenient() && meant.is_none() {
        return None;
    }
    let choices = join(words.iter().map(|word| quoted(word)), "or");
    let finding = fault(value, format!("{} is {}, but must be {choices}", subject(value), text_or_unset(value)?))?;
    let only_choice = words.first().copied().filter(|_| words.len() == 1);
    Some(finding.fixes(meant.or(only_choice).map(|word| write_string(value, word).respelling(&text, word))))
}

/// The first member of a relationship that is of none of these entities. `holder` says whose members they are.
pub fn members_among(link: Instance, list: AttrName, allowed: &[TypeName], holder: &str) -> Verdict {
    let (value, member) = link.get(list).targets().find(|(_, member)| !member.is_any(allowed))?;
    fault(value, format!("{holder} only an {}, but {}", alternatives(link, allowed), what_is(member)))
}

/// `(1, 2.5, 0)`
pub fn spelt(coordinates: &[f64]) -> String {
    let short = |number: &f64| ((number * 1e6).round() / 1e6 + 0.0).to_string();
    format!("({})", Vec::from_iter(coordinates.iter().map(short)).join(", "))
}

pub fn is_near(one: f64, other: f64, relative: f64) -> bool {
    (one - other).abs() <= relative * one.abs().max(other.abs())
}
