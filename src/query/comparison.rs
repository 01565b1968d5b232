//! Whether a field passes a test.

use super::Subject;
use crate::ifc::fields::{Field, FieldValue, Linked};
use crate::ifc::{materials, properties};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::order;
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

    /// Text that is a number goes by its size, and other text in its natural order, which suits dates and ratings.
    fn order_of(&self, value: &FieldValue) -> Option<Ordering> {
        match value {
            FieldValue::Integer(found) => match self.text.parse::<i64>() {
                Ok(wanted) => Some(found.cmp(&wanted)),
                Err(_) => (*found as f64).partial_cmp(&self.number?),
            },
            FieldValue::Number(found) => found.partial_cmp(&self.number?),
            FieldValue::Text(found) => match self.number {
                Some(wanted) => number(found)?.partial_cmp(&wanted),
                None => Some(order::natural(found, &self.text)),
            },
            _ => None,
        }
    }

    pub fn equals(&self, value: &FieldValue) -> bool {
        match value {
            FieldValue::Text(found) => *found == self.text,
            FieldValue::Boolean(found) => self.truth() == Some(*found),
            _ => self.order_of(value) == Some(Ordering::Equal),
        }
    }

    fn truth(&self) -> Option<bool> {
        let is_among = |spellings: [&str; 3]| spellings.iter().any(|it| it.eq_ignore_ascii_case(&self.text));
        [true, false]
            .into_iter()
            .find(|&truth| is_among(if truth { ["true", ".T.", "1"] } else { ["false", ".F.", "0"] }))
    }

    /// Whether it is of the value's kind, so that the two can be equal.
    pub fn is_comparable(&self, value: &FieldValue) -> bool {
        match value {
            FieldValue::Integer(_) | FieldValue::Number(_) => self.number.is_some(),
            FieldValue::Boolean(_) => self.truth().is_some() || self.text == "UNKNOWN",
            _ => true,
        }
    }
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

impl Comparison {
    /// `None` if the value is in the object's own record, and that cannot be read.
    pub fn holds(&self, subject: &Subject, it: Instance) -> Option<bool> {
        if !it.is_well_formed() && subject.is_in_record_of(it) {
            return None;
        }
        let is_met = match subject {
            Subject::Field(field) => self.wanted.is_met_by(field, it),
            Subject::Properties { set, name } => {
                let held = properties::in_force(it, |found| set.matches(found));
                let named = held.into_iter().filter(|held| name.matches(&held.property.name()));
                let values = named.map(|held| FieldValue::of_property(held.property));
                self.wanted.admits(&FieldValue::Several(values.filter(|value| !value.is_unset()).collect()))
            }
        };
        Some(is_met != self.is_negated)
    }
}

impl Subject {
    fn is_in_record_of(&self, it: Instance) -> bool {
        match self {
            Subject::Field(Field::Id | Field::Entity) => false,
            Subject::Field(field) if field.is_link() => field.attribute_in(it.entity).is_some(),
            Subject::Field(Field::Property { .. }) | Subject::Properties { .. } => !it.is(IfcObject),
            Subject::Field(_) => true,
        }
    }
}

/// The values that a test of a field that is no link looks at.
pub fn tested_values(field: &Field, it: Instance) -> FieldValue {
    if *field != Field::Attribute(PredefinedType) {
        return field.read(it);
    }
    FieldValue::Several(properties::predefined_types(it).iter().map(|kind| FieldValue::text(kind)).collect())
}

impl Wanted {
    fn is_met_by(&self, field: &Field, it: Instance) -> bool {
        if let Some(path) = field.path(it.entity, it.view) {
            let mut verdicts = path.targets(it).into_iter().map(|target| self.is_met_by(&path.end, target));
            return if matches!(self, Wanted::Nothing) {
                verdicts.all(|is_met| is_met)
            } else {
                verdicts.any(|is_met| is_met)
            };
        }
        if !field.is_link() || field.attribute_in(it.entity).is_some() {
            return self.admits(&tested_values(field, it));
        }
        let mut links = field.linked(it);
        // A set of layers goes by its whole name, as `edit` takes it.
        if *field == Field::Material && matches!(self, Wanted::Equal(_)) {
            links.extend(materials::in_force(it).map(materials::whole).map(Linked::to));
        }
        self.is_among(&links)
    }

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

    pub fn is_among(&self, links: &[Linked]) -> bool {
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
