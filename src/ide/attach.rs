//! Actions that attach a document, library or classification to an object.

use super::actions::Action;
use super::describe::label;
use super::{Document, register};
use crate::model::{EntitySet, Instance, Writer, rewrite};
use crate::schema::{TypeName, names::*};
use crate::text::{Edit, excerpt};

/// How many of each kind are offered, the nearest first. The rest are a reference completion away.
const OFFERED: usize = 8;

pub(super) fn actions(document: &Document, object: Instance) -> Vec<Action> {
    if !object.is(IfcObjectDefinition) {
        return Vec::new();
    }
    let (view, offset) = (object.view, document.model.span(object.place).start);
    let mut actions = Vec::from_iter(new_document(document, object));
    for entities in [
        &[IfcDocumentInformation, IfcDocumentReference][..],
        &[IfcLibraryInformation, IfcLibraryReference],
        &[IfcClassificationReference, IfcClassificationNotation],
        &[IfcClassification],
    ] {
        let set: EntitySet = entities.iter().copied().collect();
        let resources = document
            .model
            .places_near(set, offset)
            .filter_map(|place| view.instance(document.model.statement(place).id));
        actions.extend(
            resources.take(4 * OFFERED).filter_map(|resource| existing(document, object, resource)).take(OFFERED),
        );
    }
    actions
}

fn new_document(document: &Document, object: Instance) -> Option<Action> {
    let mut writer = document.writer();
    // The record's own id makes the number, so no other document has it unless by design.
    let id = writer.take_id();
    let is_taken = |code: &String| {
        object
            .view
            .all(IfcDocumentInformation)
            .any(|other| other.get_any(&[Identification, DocumentId]).source() == code)
    };
    let code = (id..=u64::MAX).map(|number| format!("'DOC-{number}'")).find(|code| !is_taken(code))?;
    writer.write(id, IfcDocumentInformation, &[(Identification, &code), (DocumentId, &code), (Name, "'New document'")]);
    Some(Action::authoring(
        "Attach a new document".to_owned(),
        vec![associate(writer, object, IfcDocumentInformation, id)?],
    ))
}

fn existing(document: &Document, object: Instance, resource: Instance) -> Option<Action> {
    let (entity, attribute) = register::association(resource.entity.name)?;
    object
        .schema()
        .fits(resource.entity.name, object.schema().entity(entity)?.attribute(attribute)?.ty.get())
        .then_some(())?;
    if object
        .each_user(entity, RelatedObjects)
        .any(|association| association.get(attribute).instance() == Some(resource))
    {
        return None;
    }
    let extended =
        resource.each_user(entity, attribute).min_by_key(|association| association.id()).and_then(|association| {
            let edit = rewrite::add_member(association.text(), association.get(RelatedObjects).span(), object.id())?;
            Some(edit.shifted(document.model.span(association.place).start))
        });
    let edit = extended.or_else(|| associate(document.writer(), object, resource.entity.name, resource.id()))?;
    let kind = crate::checks::words::spaced(resource.entity.name.as_str().trim_end_matches("Information"));
    let name = label(resource).map_or(String::new(), |label| format!(" {}", excerpt(&label, 50)));
    Some(Action::authoring(format!("Attach {kind} {resource}{name}"), vec![edit]))
}

/// Appends the writer's records and a new association.
fn associate(mut writer: Writer, object: Instance, resource: TypeName, id: u64) -> Option<Edit> {
    let (entity, attribute) = register::association(resource)?;
    let (objects, target) = (format!("({object})"), format!("#{id}"));
    let mut values = vec![(RelatedObjects, objects.as_str()), (attribute, &target)];
    // IFC2X3 requires an owner history. If the file has none, the writer makes one.
    let history = || object.get(OwnerHistory).instance().or_else(|| object.view.all(IfcOwnerHistory).next());
    let history = object.schema().is_ifc2x3().then(history).flatten().map(|history| history.to_string());
    values.extend(history.as_deref().map(|history| (OwnerHistory, history)));
    writer.record(entity, &values);
    rewrite::append(object.view.model, &writer.lines())
}

#[cfg(test)]
mod tests {
    use super::super::testing::authored;

    #[test]
    fn attaching_writes_valid_records_or_extends_an_association() {
        for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
            let results = authored(schema, "#1=");
            let result = |title: &str| {
                &results
                    .iter()
                    .find(|result| result.0 == title)
                    .unwrap_or_else(|| panic!("no {title} in {results:?}"))
                    .1
            };
            assert!(result("Attach a new document").contains("#61=IFCDOCUMENTINFORMATION('DOC-61','New document',"));
            assert!(result("Attach document #12 A-2 Annex").contains(",$,$,(#1),#12);\r\nENDSEC"));
            assert!(result("Attach library reference #21 K1 Door").contains("(#60,#1),#21);"));
            assert!(result("Attach classification reference #33 30 Roofs").contains("(#1),#33);"));
            assert!(!results.iter().any(|result| result.0.contains("#11")), "it is attached already");
        }
    }
}
