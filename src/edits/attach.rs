//! Attaches a document, library or classification to an object.

use super::{Draft, rewrite};
use crate::ifc::register;
use crate::model::Instance;
use crate::schema::{TypeName, names::*};

/// Whether the release lets the resource be attached, and the object does not have it yet.
pub fn can_attach(object: Instance, resource: Instance) -> bool {
    let Some((entity, attribute)) = register::association(resource.entity.name) else { return false };
    let schema = object.schema();
    let declared = schema.entity(entity).and_then(|entity| entity.attribute(attribute));
    let fits = declared.is_some_and(|declared| schema.fits(resource.entity.name, declared.ty.get()));
    fits && !register::through(object, entity, RelatedObjects, attribute).any(|attached| attached == resource)
}

/// Extends the resource's association, or makes its first one.
pub fn existing(draft: &mut Draft, object: Instance, resource: Instance) {
    let Some((entity, attribute)) = register::association(resource.entity.name) else { return };
    if let Some(association) = resource.each_user(entity, attribute).min_by_key(|association| association.id())
        && let Some(edit) = rewrite::add_member(association.text(), association.get(RelatedObjects).span(), object.id())
    {
        draft.edit(association.place, edit);
    } else {
        associate(draft, object, resource.entity.name, resource.id());
    }
}

pub fn new_document(draft: &mut Draft, object: Instance) {
    // The record's own id makes the number, so no other document has it unless by design.
    let id = draft.writer().take_id();
    let is_taken = |code: &String| {
        object.view.all(IfcDocumentInformation).any(|other| register::identification(other).source() == code)
    };
    let Some(code) = (id..=u64::MAX).map(|number| format!("'DOC-{number}'")).find(|code| !is_taken(code)) else {
        return;
    };
    let values = [(Identification, code.as_str()), (DocumentId, &code), (Name, "'New document'")];
    draft.writer().write(id, IfcDocumentInformation, &values);
    associate(draft, object, IfcDocumentInformation, id);
}

/// Appends the draft's new records and a new association.
fn associate(draft: &mut Draft, object: Instance, resource: TypeName, id: u64) {
    let Some((entity, attribute)) = register::association(resource) else { return };
    let (objects, target) = (format!("({object})"), format!("#{id}"));
    let mut values = vec![(RelatedObjects, objects.as_str()), (attribute, &target)];
    let history = required_history(object).map(|history| history.to_string());
    if let Some(history) = &history {
        values.push((OwnerHistory, history));
    }
    draft.writer().record(entity, &values);
    draft.append_records();
}

/// IFC2X3 requires an owner history. If the file has none, the writer makes one.
fn required_history(object: Instance) -> Option<Instance> {
    if !object.schema().is_ifc2x3() {
        return None;
    }
    object.get(OwnerHistory).instance().or_else(|| object.view.first(IfcOwnerHistory))
}
