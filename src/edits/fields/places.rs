//! Writes the links to one other object: the type, the storey and the container.

use super::links::{Catalogue, not_found};
use super::{Cause, Editor, Operation, single};
use crate::edits::relocate;
use crate::ifc::fields::Field;
use crate::ifc::properties;
use crate::ifc::spatial::{self, CONTAINMENT, TYPING};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::text::words::{self, quoted};

pub fn write(editor: &mut Editor, object: Instance, field: &Field, operations: &[Operation]) -> Result<bool, Cause> {
    let present = field.linked(object).into_iter().next();
    let name = match single(operations)? {
        Some(given) => Some(given.text()?),
        None => None,
    };
    match (present, name) {
        (None, None) => return Ok(false),
        (Some(present), Some(name)) if present.labels().iter().any(|label| label == name) => return Ok(false),
        _ => {}
    }
    let wanted = match (field, name) {
        (_, None) => None,
        (Field::Type, Some(name)) => Some(fitting_type(object, name)?),
        (Field::Storey, Some(name)) => Some(only(object, IfcBuildingStorey, "storey", name)?),
        (_, Some(name)) if object.schema().is_ifc2x3() => {
            Some(only(object, IfcSpatialStructureElement, "container", name)?)
        }
        (_, Some(name)) => Some(only(object, IfcSpatialElement, "container", name)?),
    };
    if wanted == present.map(|present| present.record) {
        return Ok(false);
    }
    if *field == Field::Type {
        editor.draft.unlink(TYPING, object.id(), |_| true);
        if let Some(wanted) = wanted {
            editor.draft.link(TYPING, wanted.id(), object.id());
            editor.draft.append_records();
        }
    } else {
        relocate(editor, object, wanted)?;
    }
    Ok(true)
}

fn relocate(editor: &mut Editor, object: Instance, container: Option<Instance>) -> Result<(), Cause> {
    if !relocate::can_move(object) {
        return Err(match spatial::parent(object).filter(|&parent| !spatial::is_structure(parent)) {
            Some(whole) => format!("it belongs to an {}, and is where that is", whole.entity.name),
            None => format!("an {} is not put into a storey or space", object.entity.name),
        });
    }
    let Some(container) = container else {
        if spatial::parent(object).is_none() || object.is(IfcSpace) {
            return Err("it is there as a part of another object, which it cannot be without".to_owned());
        }
        editor.draft.unlink(CONTAINMENT, object.id(), |_| true);
        return Ok(());
    };
    if container == object || spatial::ancestors(container).contains(&object) {
        return Err(format!("{container} lies within the object itself"));
    }
    // `storey` and `container` are two names for one link.
    let key = format!("container of {object}");
    if editor.draft.record_for(IfcProduct, &key, |_| container.id()) != container.id() {
        return Err("storey and container are both changed; give the container alone".to_owned());
    }
    relocate::to_storey(editor.draft, &[object], container);
    Ok(())
}

fn only<'a>(object: Instance<'a>, entity: TypeName, noun: &str, name: &str) -> Result<Instance<'a>, Cause> {
    let catalogue = Catalogue::of(object.view, entity);
    one_of(catalogue.find(object.view, name), noun, name).unwrap_or_else(|| Err(not_found(&catalogue, noun, name)))
}

fn one_of<'a>(found: Vec<Instance<'a>>, noun: &str, name: &str) -> Option<Result<Instance<'a>, Cause>> {
    match found[..] {
        [] => None,
        [only] => Some(Ok(only)),
        _ => {
            let ids = words::join(found, "and");
            Some(Err(format!("{ids} are each a {noun} named {}; give the GlobalId or #id of one", quoted(name))))
        }
    }
}

fn fitting_type<'a>(object: Instance<'a>, name: &str) -> Result<Instance<'a>, Cause> {
    if !object.is(IfcObject) {
        return Err(format!("an {} has no type", object.entity.name));
    }
    let catalogue = Catalogue::of(object.view, IfcTypeObject);
    let named = catalogue.find(object.view, name);
    let Some(&first) = named.first() else { return Err(not_found(&catalogue, "type", name)) };
    let fitting = Vec::from_iter(named.into_iter().filter(|&object_type| can_type(object_type, object)));
    one_of(fitting, "type", name).unwrap_or_else(|| {
        Err(format!("{} is an {}, which is not for an {}", quoted(name), first.entity.name, object.entity.name))
    })
}

/// In IFC2X3 a general object such as a flow terminal has a special type.
fn can_type(object_type: Instance, object: Instance) -> bool {
    let schema = object.schema();
    let Some(occurrence) = properties::occurrence_entity(object_type) else { return schema.is_ifc2x3() };
    let own_type = TypeName::parse(&format!("{}Type", object.entity.name)).and_then(|name| schema.entity(name));
    let is_too_general = !schema.is_ifc2x3() && own_type.is_some_and(|own| !object_type.is(own.name));
    let is_style = object_type.is_any(&[IfcDoorStyle, IfcWindowStyle]);
    (object.is(occurrence) || schema.is_a(occurrence, object.entity.name)) && (!is_too_general || is_style)
}
