//! Attaches a document, library, classification or material to objects.

use super::{Draft, rewrite};
use crate::ifc::{materials, register};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;

/// Whether the release lets the resource be attached, and the object does not have it yet.
pub fn can_attach(object: Instance, resource: Instance) -> bool {
    if resource.is(IfcMaterial) {
        return lacks_material(object);
    }
    let Some((entity, attribute)) = register::association(resource.entity.name) else { return false };
    let schema = object.schema();
    let declared = schema.entity(entity).and_then(|entity| entity.attribute(attribute));
    let fits = declared.is_some_and(|declared| schema.fits(resource.entity.name, declared.ty.get()));
    fits && !register::through(object, entity, RelatedObjects, attribute).any(|attached| attached == resource)
}

/// An object has at most one material association.
pub fn lacks_material(object: Instance) -> bool {
    materials::can_have_one(object) && object.each_user(IfcRelAssociatesMaterial, RelatedObjects).next().is_none()
}

/// Extends the resource's association, or makes its first one.
pub fn existing(draft: &mut Draft, objects: &[Instance], resource: Instance) {
    let Some((entity, attribute)) = register::association(resource.entity.name) else { return };
    let sound = resource.each_user(entity, attribute).filter(|link| link.get(RelatedObjects).items().is_some());
    match sound.min_by_key(|link| link.id()) {
        Some(link) => draft.add_members(link, RelatedObjects, objects.iter().map(|object| object.id())),
        None => associate(draft, objects, resource.entity.name, resource.id()),
    }
}

pub fn new_document(draft: &mut Draft, objects: &[Instance]) {
    let id = draft.writer().take_id();
    let code = free_code(objects[0], IfcDocumentInformation, "DOC", id);
    let values = [(Identification, code.as_str()), (DocumentId, &code), (Name, "'New document'")];
    draft.writer().write(id, IfcDocumentInformation, &values);
    associate(draft, objects, IfcDocumentInformation, id);
}

pub fn new_library(draft: &mut Draft, objects: &[Instance]) {
    let id = draft.writer().record(IfcLibraryInformation, &[(Name, "'New library'")]);
    associate(draft, objects, IfcLibraryInformation, id);
}

pub fn new_material(draft: &mut Draft, objects: &[Instance]) {
    let id = draft.writer().record(IfcMaterial, &[(Name, "'New material'")]);
    associate(draft, objects, IfcMaterial, id);
}

/// Gives an object the material of this name, which is made unless the model has it.
pub fn material(draft: &mut Draft, object: Instance, name: &str) {
    match first_named(object, IfcMaterial, name) {
        Some(material) => existing(draft, &[object], material),
        None => {
            let id = draft.writer().record(IfcMaterial, &[(Name, &strings::quote(name))]);
            associate(draft, &[object], IfcMaterial, id);
        }
    }
}

/// Gives an object a code of a classification system. Each is made unless the model has it.
pub fn class(draft: &mut Draft, object: Instance, system_name: &str, code: &str) {
    let system = first_named(object, IfcClassification, system_name);
    let is_wanted = |class: &Instance| {
        register::identification(*class).text().is_some_and(|found| found == code)
            && std::iter::successors(Some(*class), |&it| register::parent(it)).take(64).last() == system
    };
    if let Some(class) = object.view.all(IfcClassificationReference).find(is_wanted) {
        return existing(draft, &[object], class);
    }
    let system = match system {
        Some(system) => system.id(),
        None => draft.writer().record(IfcClassification, &[(Name, &strings::quote(system_name))]),
    };
    let (code, system) = (strings::quote(code), format!("#{system}"));
    let values = [(Identification, code.as_str()), (ItemReference, &code), (ReferencedSource, &system)];
    let id = draft.writer().record(IfcClassificationReference, &values);
    associate(draft, &[object], IfcClassificationReference, id);
}

fn first_named<'a>(object: Instance<'a>, entity: TypeName, name: &str) -> Option<Instance<'a>> {
    object.view.all(entity).find(|it| it.get(Name).text().is_some_and(|found| found == name))
}

/// Without a system, it makes one.
pub fn new_classification_code(draft: &mut Draft, objects: &[Instance], system: Option<Instance>) {
    let system = match system {
        Some(system) => system.id(),
        None => draft.writer().record(IfcClassification, &[(Name, "'New classification'")]),
    };
    let id = draft.writer().take_id();
    let (code, system) = (free_code(objects[0], IfcClassificationReference, "CODE", id), format!("#{system}"));
    let values =
        [(Identification, code.as_str()), (ItemReference, &code), (Name, "'New code'"), (ReferencedSource, &system)];
    draft.writer().write(id, IfcClassificationReference, &values);
    associate(draft, objects, IfcClassificationReference, id);
}

/// The record's own id makes the number, so no other entry has it unless by design.
fn free_code(object: Instance, entity: TypeName, prefix: &str, id: u64) -> String {
    let is_taken =
        |code: &String| object.view.all(entity).any(|other| register::identification(other).source() == code);
    let mut codes = (id..=u64::MAX).map(|number| format!("'{prefix}-{number}'"));
    codes.find(|code| !is_taken(code)).unwrap_or_else(|| format!("'{prefix}'"))
}

/// Appends the draft's new records and a new association.
fn associate(draft: &mut Draft, objects: &[Instance], resource: TypeName, id: u64) {
    let Some((entity, attribute)) = register::association(resource) else { return };
    let (members, target) = (rewrite::list(objects.iter().map(|object| object.id())), format!("#{id}"));
    draft.rooted_record(objects[0], entity, &[(RelatedObjects, &members), (attribute, &target)]);
    draft.append_records();
}
