//! Writes the links to one other object: the type, the storey and the container.

use super::links::{Catalogue, not_found};
use super::{Cause, Editor, Operation, single};
use crate::edits::{Draft, register, relocate};
use crate::ifc::fields::Field;
use crate::ifc::libraries::Library;
use crate::ifc::properties;
use crate::ifc::spatial::{self, CONTAINMENT, TYPING};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*, nearest};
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
    if let (Field::Type, Some(name)) = (field, name)
        && let Some(copy) = library_type(editor.draft, object, name)?
    {
        editor.draft.unlink(TYPING, object.id(), |_| true);
        editor.draft.link(TYPING, copy, object.id());
        return Ok(present.is_none_or(|present| present.record.id() != copy));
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
    let fitting = Vec::from_iter(named.into_iter().filter(|&object_type| properties::can_type(object_type, object)));
    one_of(fitting, "type", name).unwrap_or_else(|| {
        Err(format!("{} is an {}, which is not for an {}", quoted(name), first.entity.name, object.entity.name))
    })
}

/// A type that the model lacks and a library has, by its name or GlobalId.
fn library_type(draft: &mut Draft, object: Instance, name: &str) -> Result<Option<u64>, Cause> {
    if !object.is(IfcObject) || Catalogue::of(object.view, IfcTypeObject).has(name) {
        return Ok(None);
    }
    let libraries = draft.libraries();
    if libraries.files.is_empty() {
        return Ok(None);
    }
    let fits = |library: &Library, id| {
        View::new(&library.model).instance(id).is_some_and(|it| properties::can_type(it, object))
    };
    let mut named = Vec::from_iter(libraries.types().filter(|(_, entry)| entry.name == name || entry.code == name));
    let Some(&(_, first)) = named.first() else {
        let fitting = libraries.types().filter(|(library, entry)| fits(library, entry.id));
        let names = Vec::from_iter(fitting.map(|(_, entry)| entry.name.as_str()));
        let Some(near) = nearest(name, names.iter().copied()) else { return Ok(None) };
        return Err(format!("no type is named {}; did you mean the library's {}?", quoted(name), quoted(near)));
    };
    named.retain(|(library, entry)| fits(library, entry.id));
    match named[..] {
        [(library, entry)] => register::copy_type(draft, library, entry).map(Some),
        [] => Err(format!("{} is an {}, which is not for an {}", quoted(name), first.entity, object.entity.name)),
        _ => {
            let global_ids = words::join(named.iter().map(|(_, entry)| &entry.code), "or");
            Err(format!("the libraries have several types named {}; give {global_ids}", quoted(name)))
        }
    }
}
