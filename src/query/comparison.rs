//! Whether a field passes a test.

use super::Subject;
use crate::ifc::fields::{Field, FieldValue, Linked};
use crate::ifc::properties;
use crate::model::Instance;
use crate::schema::names::*;
use regex::Regex;
use std::cmp::Ordering;

pub struct Comparison {
    pub wanted: Wanted,
    /// `!=` and `!*=` are the opposites of `=` and `*=`, also for several values and for none.
    pub is_negated: bool,
}

pub enum Wanted {
    Nothing,
    Truth(bool),
    Equal(Literal),
    Part(String),
    Pattern(Regex),
    /// Where the field's value may lie, as seen from the literal.
    Order(&'static [Ordering], Literal),
}

/// A word or a text in quotes. It counts as a number where the field holds one.
pub struct Literal {
    pub text: String,
    number: Option<f64>,
}

impl Literal {
    pub fn new(text: String) -> Literal {
        Literal { number: number(&text), text }
    }

    /// Text that is a number goes by its size, and other text by its characters, which suits dates.
    fn order_of(&self, value: &FieldValue) -> Option<Ordering> {
        match value {
            FieldValue::Integer(found) => match self.text.parse::<i64>() {
                Ok(wanted) => Some(found.cmp(&wanted)),
                Err(_) => (*found as f64).partial_cmp(&self.number?),
            },
            FieldValue::Number(found) => found.partial_cmp(&self.number?),
            FieldValue::Text(found) => match self.number {
                Some(wanted) => number(found)?.partial_cmp(&wanted),
                None => Some(found.cmp(&self.text)),
            },
            _ => None,
        }
    }

    fn equals(&self, value: &FieldValue) -> bool {
        match value {
            FieldValue::Text(found) => *found == self.text,
            FieldValue::Boolean(found) => {
                let spellings = if *found { ["true", ".T.", "1"] } else { ["false", ".F.", "0"] };
                spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(&self.text))
            }
            _ => self.order_of(value) == Some(Ordering::Equal),
        }
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl Comparison {
    pub fn holds(&self, subject: &Subject, it: Instance) -> bool {
        let is_met = match subject {
            Subject::Field(field) if field.is_link() && field.attribute_in(it.entity).is_none() => {
                self.wanted.is_among(&field.linked(it))
            }
            Subject::Field(Field::Attribute(PredefinedType)) => {
                let kinds = properties::predefined_types(it);
                self.wanted.admits(&FieldValue::Several(kinds.iter().map(|kind| FieldValue::text(kind)).collect()))
            }
            Subject::Field(field) => self.wanted.admits(&field.read(it)),
            Subject::Properties { set, name } => {
                let held = properties::in_force(it, |found| set.matches(found));
                let named = held.into_iter().filter(|held| name.matches(&held.property.name()));
                let values = named.map(|held| FieldValue::of_property(held.property));
                self.wanted.admits(&FieldValue::Several(values.filter(|value| !value.is_unset()).collect()))
            }
        };
        is_met != self.is_negated
    }
}

impl Wanted {
    fn admits(&self, value: &FieldValue) -> bool {
        match (self, value) {
            (Wanted::Nothing, _) => value.is_unset(),
            (_, FieldValue::Unset) => false,
            (_, FieldValue::Several(values)) => values.iter().any(|value| self.admits(value)),
            (Wanted::Truth(wanted), _) => *value == FieldValue::Boolean(*wanted),
            (Wanted::Equal(literal), _) => literal.equals(value),
            (Wanted::Part(part), _) => value.to_string().contains(part),
            (Wanted::Pattern(pattern), _) => pattern.is_match(&value.to_string()),
            (Wanted::Order(sides, literal), _) => literal.order_of(value).is_some_and(|side| sides.contains(&side)),
        }
    }

    fn is_among(&self, links: &[Linked]) -> bool {
        let is_match = |link: &Linked| match self {
            Wanted::Equal(Literal { text, .. }) => {
                link.labels().iter().any(|label| label == text)
                    || text.starts_with('#') && *text == link.record.to_string()
            }
            Wanted::Order(..) => self.admits(&FieldValue::Text(link.text())),
            _ => {
                // A part of a GlobalId would match by chance.
                let global_id = link.record.get(GlobalId).text();
                let mut labels = link.labels().into_iter().filter(|label| Some(label) != global_id.as_ref());
                labels.any(|label| self.admits(&FieldValue::Text(label.into_owned())))
            }
        };
        if matches!(self, Wanted::Nothing) { links.is_empty() } else { links.iter().any(is_match) }
    }
}
