//! The value of a field, and its forms in a table and in JSON.

use crate::ifc::properties::{self, Property};
use crate::ifc::units::Conversion;
use crate::ifc::{dates, label};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use serde::{Serialize, Serializer};
use std::fmt;

/// Complex properties may hold each other, even in a circle. The members of one value are read up to this many.
const MAX_NESTED_MEMBERS: usize = 200;

/// Numbers are in the project's units. `Display` gives the text of a table's cell, and `Serialize` the JSON.
#[derive(Clone, Debug, PartialEq)]
pub enum FieldValue {
    Unset,
    /// A string, a word of an enumeration, the logical `UNKNOWN`, a date, or a reference such as `#12`.
    Text(String),
    Integer(i64),
    Number(f64),
    Boolean(bool),
    Several(Vec<FieldValue>),
}

impl FieldValue {
    /// What stands between several values in a cell.
    pub const SEPARATOR: &str = "; ";

    pub fn text(text: &str) -> FieldValue {
        FieldValue::Text(text.to_owned())
    }

    /// An attribute's value. One of the wrong type is given as it is written.
    pub fn of(value: Value) -> FieldValue {
        if matches!(value.first_byte(), None | Some(b'$' | b'*')) {
            return FieldValue::Unset;
        }
        if let Some(text) = value.text() {
            return FieldValue::Text(text.into_owned());
        }
        if let Some(integer) = value.integer() {
            return FieldValue::Integer(integer);
        }
        if let Some(number) = value.number().filter(|number| number.is_finite()) {
            return FieldValue::Number(number);
        }
        if let Some(word) = value.enumeration() {
            let is_logical = value.ty().is_some_and(|ty| ty.values().starts_with(&["T", "F"]));
            return match word {
                "T" | "F" if is_logical => FieldValue::Boolean(word == "T"),
                "U" if is_logical => FieldValue::text("UNKNOWN"),
                _ => FieldValue::text(word),
            };
        }
        if let Some(items) = value.items() {
            return FieldValue::Several(items.map(FieldValue::of).collect());
        }
        match value.instance().and_then(dates::text_of) {
            Some(date) => FieldValue::Text(date),
            None if value.source() == "()" => FieldValue::Several(Vec::new()),
            None => FieldValue::text(value.source()),
        }
    }

    /// A value that may have a unit of its own.
    pub fn of_measure(value: Value, unit: Value) -> FieldValue {
        let Some(unit) = unit.instance() else { return FieldValue::of(value) };
        let converted = |value: Value| {
            let conversion = Conversion::to_project(value.ty()?, unit)?;
            Some(FieldValue::Number(conversion.apply(value.number()?)))
        };
        let one = |value: Value| converted(value).unwrap_or_else(|| FieldValue::of(value));
        match value.items() {
            Some(items) => FieldValue::Several(items.map(one).collect()),
            None => one(value),
        }
    }

    /// The values one by one. There are none if it is unset.
    pub fn into_items(self) -> Vec<FieldValue> {
        match self {
            FieldValue::Several(values) => values,
            FieldValue::Unset => Vec::new(),
            one => vec![one],
        }
    }

    /// A range gives its lower bound, upper bound and set point, and a complex property `name=value` for each member.
    pub fn of_property(property: Property) -> FieldValue {
        match property.attribute {
            Some(attribute) => FieldValue::of(property.record.get(attribute)),
            None => {
                let mut room = MAX_NESTED_MEMBERS;
                FieldValue::of_member(property.record, &mut room)
            }
        }
    }

    fn of_member(it: Instance, room: &mut usize) -> FieldValue {
        match it.entity.name {
            IfcPropertyBoundedValue => {
                let end = |name| FieldValue::of_measure(it.get(name), it.get(Unit));
                let ends = [LowerBoundValue, UpperBoundValue, SetPointValue].map(end);
                let length = ends.iter().rposition(|end| !end.is_unset()).map_or(0, |last| last + 1);
                FieldValue::Several(ends[..length].to_vec())
            }
            IfcPropertyTableValue => {
                let column = |values, unit| FieldValue::of_measure(it.get(values), it.get(unit)).into_items();
                let rows = column(DefiningValues, DefiningUnit).into_iter().zip(column(DefinedValues, DefinedUnit));
                let row = |(key, value)| FieldValue::Text(format!("{key}={value}"));
                FieldValue::Several(rows.map(row).collect())
            }
            IfcComplexProperty | IfcPhysicalComplexQuantity => {
                let mut entries = Vec::new();
                for member in properties::member_list(it).instances() {
                    if *room == 0 {
                        entries.push(FieldValue::text("…"));
                        break;
                    }
                    *room -= 1;
                    let value = FieldValue::of_member(member, room);
                    entries.push(FieldValue::Text(format!("{}={value}", properties::name(member))));
                }
                FieldValue::Several(entries)
            }
            IfcPropertyReferenceValue => match it.get(PropertyReference).instance().and_then(label) {
                Some(name) => FieldValue::Text(name),
                None => FieldValue::of(it.get(PropertyReference)),
            },
            _ => FieldValue::of_measure(properties::value(it), properties::unit(it)),
        }
    }

    /// Whether there is no value. The empty string is one.
    pub fn is_unset(&self) -> bool {
        match self {
            FieldValue::Unset => true,
            FieldValue::Several(values) => values.is_empty(),
            _ => false,
        }
    }
}

impl fmt::Display for FieldValue {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            FieldValue::Unset => Ok(()),
            FieldValue::Text(text) => f.write_str(text),
            FieldValue::Integer(integer) => write!(f, "{integer}"),
            FieldValue::Number(number) if *number == 0.0 => f.write_str("0"),
            FieldValue::Number(number) if (1e-7..1e16).contains(&number.abs()) => write!(f, "{number}"),
            FieldValue::Number(number) => write!(f, "{number:e}"),
            FieldValue::Boolean(truth) => f.write_str(if *truth { "TRUE" } else { "FALSE" }),
            FieldValue::Several(values) => {
                for (index, value) in values.iter().enumerate() {
                    write!(f, "{}{value}", if index == 0 { "" } else { FieldValue::SEPARATOR })?;
                }
                Ok(())
            }
        }
    }
}

impl Serialize for FieldValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            FieldValue::Unset => serializer.serialize_none(),
            FieldValue::Text(text) => serializer.serialize_str(text),
            FieldValue::Integer(integer) => serializer.serialize_i64(*integer),
            FieldValue::Number(number) => serializer.serialize_f64(*number),
            FieldValue::Boolean(truth) => serializer.serialize_bool(*truth),
            FieldValue::Several(values) => serializer.collect_seq(values),
        }
    }
}
