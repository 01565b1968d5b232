//! What a name or value must be, and how the values of a model are held to that.

use super::{Bound, Limit, Pattern};
use crate::ifc::units::Scale;
use crate::model::{Instance, Value};
use crate::schema::Type;
use crate::text::{excerpt, words};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

/// All that is given must hold. Of the values and of the patterns, one is enough.
#[derive(Default)]
pub struct Constraint {
    pub values: Vec<String>,
    pub patterns: Vec<Arc<Pattern>>,
    pub lower: Option<Bound>,
    pub upper: Option<Bound>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
}

/// A value of the model, as IDS sees it.
#[derive(PartialEq)]
pub(super) enum Datum<'a> {
    Unset,
    /// The empty string or list, or the logical UNKNOWN.
    Empty,
    Text(Cow<'a, str>),
    Integer(i64),
    /// In SI units.
    Real(f64),
    Truth(bool),
    /// A reference or a list, which is there but equals nothing.
    Other,
}

impl<'a> Datum<'a> {
    /// `None` for a value that is a fault of its own. Without a `unit`, a measure is in the project's.
    pub fn of(value: Value<'a>, owner: Instance<'a>, unit: Option<Instance<'a>>) -> Option<Datum<'a>> {
        if matches!(value.first_byte(), None | Some(b'$' | b'*')) {
            return (value.is_unset() || value.first_byte().is_some()).then_some(Datum::Unset);
        }
        if value.text_from_start().starts_with("()") {
            return Some(Datum::Empty);
        }
        Some(match value.ty()?.base() {
            Type::String { .. } => {
                Some(value.text()?).filter(|text| !text.is_empty()).map_or(Datum::Empty, Datum::Text)
            }
            Type::Enumeration { .. } => Datum::Text(value.enumeration()?.into()),
            Type::Boolean | Type::Logical => {
                value.enumeration().map(|_| value.boolean())?.map_or(Datum::Empty, Datum::Truth)
            }
            Type::Integer => Datum::Integer(value.integer()?),
            Type::Real | Type::Number => Datum::Real(Scale::of(value.ty()?, owner.view, unit).to_si(value.number()?)),
            _ => value.exists().map(|_| Datum::Other)?,
        })
    }

    pub fn is_given(&self) -> bool {
        !matches!(self, Datum::Unset | Datum::Empty)
    }

    /// What a bound is compared with.
    fn magnitude(&self) -> Limit {
        match self {
            Datum::Integer(number) => Limit::Number(*number as f64),
            Datum::Real(number) => Limit::Number(*number),
            Datum::Text(text) => Limit::of_text(text),
            _ => Limit::Unreadable,
        }
    }

    /// As `in_words`, for a cell of its own.
    pub fn plain(&self, value: Value) -> String {
        match self {
            Datum::Unset | Datum::Empty => String::new(),
            Datum::Text(text) => excerpt(text, 1000),
            _ => self.in_words(value),
        }
    }

    /// With the number as it is written, if that is in another unit.
    pub fn in_words(&self, value: Value) -> String {
        match self {
            Datum::Unset => "unset".to_owned(),
            Datum::Empty => "empty".to_owned(),
            Datum::Text(text) => words::quoted(text),
            Datum::Integer(number) => number.to_string(),
            Datum::Real(si) => match value.number().filter(|written| written != si) {
                Some(written) => format!("{written}, which is {si} in SI units"),
                None => si.to_string(),
            },
            Datum::Truth(truth) => truth.to_string(),
            Datum::Other => excerpt(value.source(), 40),
        }
    }
}

/// A number as XML Schema writes it.
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// The standard's tolerance, and beyond that the rounding of the comparison itself.
fn is_equal(found: f64, wanted: f64) -> bool {
    const TOLERANCE: f64 = 1e-6;
    let rounding = 4.0 * f64::EPSILON * found.abs().max(wanted.abs());
    (found - wanted).abs() <= wanted.abs() * TOLERANCE + TOLERANCE + rounding
}

impl Constraint {
    /// The one value that it allows.
    pub fn exact(&self) -> Option<&str> {
        match &self.values[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    pub fn is_range(&self) -> bool {
        self.lower.is_some() || self.upper.is_some()
    }

    /// Whether any text with this initial can match.
    #[inline]
    pub(super) fn allows_initial(&self, initial: u8) -> bool {
        self.values.is_empty() || self.values.iter().any(|value| value.as_bytes().first() == Some(&initial))
    }

    pub fn matches_text(&self, text: &str) -> bool {
        self.matches(&Datum::Text(text.into()))
    }

    pub(super) fn matches(&self, datum: &Datum) -> bool {
        let equals = |wanted: &String| match datum {
            Datum::Text(found) => found == wanted,
            Datum::Integer(found) => wanted.trim().parse() == Ok(*found),
            Datum::Real(found) => number(wanted).is_some_and(|wanted| is_equal(*found, wanted)),
            Datum::Truth(true) => matches!(wanted.trim(), "true" | "1"),
            Datum::Truth(false) => matches!(wanted.trim(), "false" | "0"),
            _ => false,
        };
        if !self.values.is_empty() && !self.values.iter().any(equals) {
            return false;
        }
        let is_within =
            |bound: &Option<Bound>, side| bound.as_ref().is_none_or(|bound| bound.admits(datum.magnitude(), side));
        if !is_within(&self.lower, Ordering::Greater) || !is_within(&self.upper, Ordering::Less) {
            return false;
        }
        if self.patterns.is_empty() && self.min_length.is_none() && self.max_length.is_none() {
            return datum.is_given();
        }
        let Datum::Text(text) = datum else { return false };
        let lengths = self.min_length.unwrap_or(0)..=self.max_length.unwrap_or(usize::MAX);
        let has_form = self.patterns.is_empty() || self.patterns.iter().any(|pattern| pattern.matches(text));
        has_form && lengths.contains(&text.chars().count())
    }

    /// `EI30 or EI60`, or `at least 0.9 and below 1.2`.
    pub fn in_words(&self) -> String {
        let mut parts = Vec::new();
        if !self.values.is_empty() {
            parts.push(words::join(self.values.iter().map(|value| excerpt(value, 60)), "or"));
        }
        if !self.patterns.is_empty() {
            let patterns = self.patterns.iter().map(|pattern| format!("/{}/", excerpt(&pattern.source, 80)));
            parts.push(format!("like {}", words::join(patterns, "or")));
        }
        for (bound, inclusive, exclusive) in [(&self.lower, "at least", "above"), (&self.upper, "at most", "below")] {
            let Some(Bound { text, is_inclusive, .. }) = bound else { continue };
            parts.push(format!("{} {}", if *is_inclusive { inclusive } else { exclusive }, excerpt(text, 40)));
        }
        if self.min_length.is_some() || self.max_length.is_some() {
            let limit =
                |length: Option<usize>, default| length.and_then(|length| length.try_into().ok()).unwrap_or(default);
            parts.push(format!(
                "{} characters long",
                words::bounds(limit(self.min_length, 0), limit(self.max_length, u32::MAX))
            ));
        }
        if parts.is_empty() { "anything".to_owned() } else { parts.join(" and ") }
    }

    /// As `in_words`, in parentheses unless it is one name.
    pub fn as_name(&self) -> String {
        if self.exact().is_some() { self.in_words() } else { format!("({})", self.in_words()) }
    }
}
