//! Small pieces that the checks and messages of several families are made of.

use crate::model::{Instance, Value};
use crate::schema::TypeName;
use crate::text::{excerpt, words};

/// The name of the attribute that a value belongs to.
pub fn subject(value: Value) -> &'static str {
    value.attribute.map_or("the value", |attribute| attribute.name.as_str())
}

pub fn shown(value: Value) -> String {
    excerpt(value.source(), 40)
}

/// `#12 is an IfcWall`
pub fn what_is(instance: Instance) -> String {
    format!("{instance} is an {}", instance.entity.name)
}

/// `#10 'Ground floor'`
pub fn named(instance: Instance) -> String {
    match crate::ifc::label(instance) {
        Some(label) => format!("{instance} {}", words::quoted(&label)),
        None => instance.to_string(),
    }
}

/// `IfcA or IfcB`, without the entities that the file's release lacks.
pub fn alternatives(it: Instance, entities: &[TypeName]) -> String {
    words::join(entities.iter().filter(|&&entity| it.schema().entity(entity).is_some()), "or")
}

/// A calculated number in three significant digits.
pub fn rounded(number: f64) -> String {
    let short: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    if short != 0.0 && short.abs() < 1e-4 { format!("{short:e}") } else { short.to_string() }
}
