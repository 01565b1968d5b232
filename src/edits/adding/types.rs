//! A type for an element that has none.

use super::sheet::{Sheet, Values, fresh_name};
use crate::edits::{Draft, rewrite};
use crate::ifc::properties;
use crate::model::Instance;
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::strings;

/// A door or window that has a type must leave these to it.
const LEFT_TO_TYPE: [AttrName; 4] =
    [OperationType, UserDefinedOperationType, PartitioningType, UserDefinedPartitioningType];

/// The entity of the type that an element can be given.
pub fn possible_type(element: Instance) -> Option<TypeName> {
    let can_have_one = element.is(IfcElement) && !element.is_any(&[IfcFeatureElement, IfcVirtualElement]);
    if !can_have_one || properties::type_of(element).is_some() {
        return None;
    }
    let schema = element.schema();
    let mut own = schema.lineage(element.entity.name).filter_map(|entity| match entity.name {
        IfcDoor if schema.is_ifc2x3() => schema.entity(IfcDoorStyle),
        IfcWindow if schema.is_ifc2x3() => schema.entity(IfcWindowStyle),
        name => schema.entity(TypeName::parse(&format!("{name}Type"))?),
    });
    // IFC2X3 has no types of their own for roofs, stairs and some others.
    Some(own.find(|entity| !entity.is_abstract).map_or(IfcTypeProduct, |entity| entity.name))
}

/// The type says nothing new of the element.
pub fn add_type(draft: &mut Draft, element: Instance, entity: TypeName) {
    let mut sheet = Sheet::new(draft);
    let name = fresh_name(element.view, entity);
    let is_handed_over = |&name: &AttrName| element.is_any(&[IfcDoor, IfcWindow]) && !element.get(name).is_unset();
    let handed_over = Vec::from_iter(LEFT_TO_TYPE.into_iter().filter(is_handed_over));
    let sources = Vec::from_iter(handed_over.iter().map(|&name| element.get(name).source()));

    let quoted = strings::quote(&name);
    let mut values: Vec<(AttrName, &dyn std::fmt::Display)> = vec![(Name, &quoted), (Sizeable, &".F.")];
    if element.schema().is_ifc2x3() {
        values.push((ParameterTakesPrecedence, &".F."));
    }
    for (&name, source) in handed_over.iter().zip(&sources) {
        values.push((name, source));
    }
    let new = sheet.explained("name", entity, &values);
    let values: &Values = &[(RelatedObjects, &rewrite::list([element.id()])), (RelatingType, &new)];
    sheet.record(IfcRelDefinesByType, values);
    sheet.finish(&name);
    for name in handed_over {
        draft.set(element, name, "$");
    }
}
