//! Attaches a document, library, classification or material to objects.

use super::Draft;
use super::register::documents;
use crate::ifc::spatial::Link;
use crate::ifc::{materials, register};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use foldhash::HashMap;
use std::sync::Arc;

/// Whether the release lets the resource be attached, and the object does not have it yet.
pub fn can_attach(object: Instance, resource: Instance) -> bool {
    if resource.is(IfcMaterial) {
        return lacks_material(object);
    }
    let Some((entity, attribute)) = register::association(resource.entity.name) else { return false };
    let schema = object.schema();
    let declared = schema.entity(entity).and_then(|entity| entity.attribute(attribute));
    let fits = declared.is_some_and(|declared| schema.fits(resource.entity.name, declared.ty.get()));
    let link = Link { entity, holder: attribute, members: RelatedObjects };
    let has = |holder| link.between(holder, object).into_iter().any(|it| !register::is_enrolment(it));
    fits && !has(resource)
        && !(resource.is(IfcDocumentInformation) && register::own_reference(resource).is_some_and(has))
}

/// An object has at most one material association.
pub fn lacks_material(object: Instance) -> bool {
    materials::can_have_one(object) && object.each_user(IfcRelAssociatesMaterial, RelatedObjects).next().is_none()
}

/// The association that attaches a resource or material.
pub fn link_to(resource: TypeName) -> Option<Link> {
    let (entity, holder) = register::association(resource)?;
    Some(Link { entity, holder, members: RelatedObjects })
}

/// Extends the resource's association, or makes its first one.
pub fn existing(draft: &mut Draft, objects: &[Instance], resource: Instance) {
    associate(draft, objects, resource.entity.name, documents::attachment_point(draft, resource.id()));
}

/// An empty number or name gives a placeholder.
pub fn new_document(draft: &mut Draft, objects: &[Instance], number: &str, name: &str) {
    let placeholder =
        free_code(objects[0], IfcDocumentInformation, "DOC", draft.writer().highest_id().saturating_add(1));
    let number = if number.is_empty() { placeholder.trim_matches('\'') } else { number };
    let id = documents::new_with_reference(draft, number, if name.is_empty() { "New document" } else { name });
    associate(draft, objects, IfcDocumentReference, documents::attachment_point(draft, id));
}

pub fn new_library(draft: &mut Draft, objects: &[Instance]) -> u64 {
    let id = draft.writer().record(IfcLibraryInformation, &[(Name, "'New library'")]);
    associate(draft, objects, IfcLibraryInformation, id);
    id
}

pub fn new_material(draft: &mut Draft, objects: &[Instance]) {
    let id = draft.writer().record(IfcMaterial, &[(Name, "'New material'")]);
    associate(draft, objects, IfcMaterial, id);
}

/// Gives an object the material of this name.
pub fn material(draft: &mut Draft, object: Instance, name: &str) {
    let material = named(draft, IfcMaterial, name);
    let Some(link) = link_to(IfcMaterial) else { return };
    if draft.holders(link, object.id()).iter().any(|&other| other != material) {
        return draft.refuse(format!("{object} has another material already"));
    }
    associate(draft, &[object], IfcMaterial, material);
}

/// Gives an object a code of a classification system.
pub fn class(draft: &mut Draft, object: Instance, system_name: &str, code: &str) {
    let class = class_in(draft, system_name, code);
    associate(draft, &[object], IfcClassificationReference, class);
}

/// The code of this system. Each is made unless the model or the draft has it.
pub fn class_in(draft: &mut Draft, system_name: &str, code: &str) -> u64 {
    draft.record_for(IfcClassificationReference, &format!("{system_name}\n{code}"), |draft| {
        let stored = draft.view().memoise(classes_by_system_and_code, ());
        if let Some(&class) = stored.get(&(system_name.to_owned(), code.to_owned())) {
            return class;
        }
        let libraries = draft.libraries();
        let listed = libraries.with_code(Some(system_name), code);
        if let Some(&listed) = listed.iter().find(|it| it.system.name == system_name) {
            return super::register::copy_code(draft, listed);
        }
        let system = named(draft, IfcClassification, system_name);
        let (code, system) = (strings::quote(code), format!("#{system}"));
        let values = [(Identification, code.as_str()), (ItemReference, &code), (ReferencedSource, &system)];
        draft.writer().record(IfcClassificationReference, &values)
    })
}

fn classes_by_system_and_code(view: &View, (): ()) -> Arc<HashMap<(String, String), u64>> {
    const MAX_DEPTH: usize = 64;
    let mut classes = HashMap::default();
    for class in view.all(IfcClassificationReference) {
        let root = std::iter::successors(Some(class), |&it| register::parent(it)).take(MAX_DEPTH).last();
        let system = root.filter(|root| root.is(IfcClassification)).and_then(|system| system.get(Name).text());
        if let (Some(system), Some(code)) = (system, register::identification(class).text()) {
            classes.entry((system.into_owned(), code.into_owned())).or_insert(class.id());
        }
    }
    Arc::new(classes)
}

/// The first material, system, group or the like of this name. It is made unless the model or the draft has it.
pub fn named(draft: &mut Draft, entity: TypeName, name: &str) -> u64 {
    draft.record_for(entity, name, |draft| {
        if let Some(&first) = ids_by_name(&draft.view(), entity).get(name).and_then(|ids| ids.first()) {
            return first;
        }
        // IFC2X3 requires these of a system, and nobody has given them.
        let name = strings::quote(name);
        let mut values = vec![(Name, name.as_str())];
        if draft.view().schema.is_ifc2x3() {
            values.extend([(Source, "''"), (Edition, "''")]);
        }
        draft.writer().record(entity, &values)
    })
}

/// The instances of an entity by their names, in the order of the file.
pub fn ids_by_name(view: &View, entity: TypeName) -> Arc<HashMap<String, Vec<u64>>> {
    let index = |view: &View, entity: TypeName| {
        let mut ids: HashMap<String, Vec<u64>> = HashMap::default();
        for it in view.all(entity) {
            if let Some(name) = it.get(Name).text() {
                ids.entry(name.into_owned()).or_default().push(it.id());
            }
        }
        Arc::new(ids)
    };
    view.memoise(index, entity)
}

pub fn new_classification_code(draft: &mut Draft, objects: &[Instance], system: u64) -> u64 {
    let id = draft.writer().take_id();
    let (code, system) = (free_code(objects[0], IfcClassificationReference, "CODE", id), format!("#{system}"));
    let values =
        [(Identification, code.as_str()), (ItemReference, &code), (Name, "'New code'"), (ReferencedSource, &system)];
    draft.writer().write(id, IfcClassificationReference, &values);
    associate(draft, objects, IfcClassificationReference, id);
    id
}

/// The record's own id makes the number, so no other entry has it unless by design.
fn free_code(object: Instance, entity: TypeName, prefix: &str, id: u64) -> String {
    let is_taken =
        |code: &String| object.view.all(entity).any(|other| register::identification(other).source() == code);
    let mut codes = (id..=u64::MAX).map(|number| format!("'{prefix}-{number}'"));
    codes.find(|code| !is_taken(code)).unwrap_or_else(|| format!("'{prefix}'"))
}

/// The draft's new records go to the end of the data.
fn associate(draft: &mut Draft, objects: &[Instance], resource: TypeName, id: u64) {
    let Some(link) = link_to(resource) else { return };
    for object in objects {
        draft.link(link, id, object.id());
    }
    draft.append_records();
}
