//! Writes the storey or the container of an object.

use super::links::{Catalogue, not_found, one_of};
use super::{Cause, Editor, Operation, single};
use crate::ifc::fields::Field;
use crate::ifc::spatial;
use crate::model::Instance;
use crate::schema::names::*;

pub fn write(editor: &mut Editor, object: Instance, field: &Field, operations: &[Operation]) -> Result<bool, Cause> {
    let present = field.linked(object).into_iter().next();
    let wanted = match (single(operations)?.map(|given| given.text()).transpose()?, present) {
        (Some(name), Some(present)) if present.labels().iter().any(|label| label == name) => Some(present.record),
        (Some(name), _) => Some(named(object, field, name)?),
        (None, _) => None,
    };
    if let Some(container) = wanted.filter(|&it| it == object || spatial::ancestors(it).contains(&object)) {
        return Err(format!("{container} lies within the object itself"));
    }
    editor.moves.ask(object, field, wanted);
    Ok(wanted != present.map(|present| present.record))
}

fn named<'a>(object: Instance<'a>, field: &Field, name: &str) -> Result<Instance<'a>, Cause> {
    let entity = match field {
        Field::Storey => IfcBuildingStorey,
        _ if object.schema().is_ifc2x3() => IfcSpatialStructureElement,
        _ => IfcSpatialElement,
    };
    let (catalogue, noun) = (Catalogue::of(object.view, entity), field.to_string());
    one_of(catalogue.find(object.view, name), &noun, name).unwrap_or_else(|| Err(not_found(&catalogue, &noun, name)))
}
