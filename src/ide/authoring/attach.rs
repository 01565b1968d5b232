//! Actions that attach a document, library, classification or material to objects.

use super::{Action, OFFERED, Objects, Selection, named, noun};
use crate::edits::{Draft, attach};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};

/// The nearest few of each kind are offered. The rest are a reference completion away.
const KINDS: [&[TypeName]; 5] = [
    &[IfcDocumentInformation, IfcDocumentReference],
    &[IfcLibraryInformation, IfcLibraryReference],
    &[IfcClassificationReference, IfcClassificationNotation],
    &[IfcClassification],
    &[IfcMaterial],
];
const SYSTEMS_OFFERED: usize = 3;

pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    if selection.objects.is_empty() {
        return Vec::new();
    }
    let mut actions = new_resources(selection);
    let takes_material = selection.objects.iter().any(|&object| attach::lacks_material(object));
    for entities in KINDS.into_iter().filter(|&entities| takes_material || entities != [IfcMaterial]) {
        let attach = |resource: Instance<'a>| {
            let objects = selection.objects_where(|object| attach::can_attach(object, resource))?;
            let title = selection.titled(format!("Attach {} {}", noun(resource), named(resource)), &objects);
            Some(Action::authoring(title, move |draft| attach::existing(draft, &objects, resource)))
        };
        actions.extend(selection.nearest(entities).take(4 * OFFERED).filter_map(attach).take(OFFERED));
    }
    actions
}

fn new_resources<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let action = |what: &str, objects: Objects<'a>, attach: fn(&mut Draft, &[Instance])| {
        let title = selection.titled(format!("Attach a new {what}"), &objects);
        Action::authoring(title, move |draft| attach(draft, &objects))
    };
    let mut actions = vec![
        action("document", selection.objects.clone(), attach::new_document),
        action("library", selection.objects.clone(), attach::new_library),
    ];
    let mut systems = Vec::from_iter(selection.nearest(&[IfcClassification]).take(SYSTEMS_OFFERED).map(Some));
    if systems.is_empty() {
        systems.push(None);
    }
    for system in systems {
        let objects = selection.objects.clone();
        let place = system.map_or(String::new(), |system| format!(" in {}", named(system)));
        let title = selection.titled(format!("Attach a new classification code{place}"), &objects);
        actions.push(Action::authoring(title, move |draft| attach::new_classification_code(draft, &objects, system)));
    }
    if let Some(objects) = selection.objects_where(attach::lacks_material) {
        actions.push(action("material", objects, attach::new_material));
    }
    actions
}

#[cfg(test)]
mod tests {
    use crate::ide::testing::authored;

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
            assert!(result("Attach a new classification code in #30 Codes").contains("'CODE-61','New code',#30"));
            assert!(!results.iter().any(|result| result.0.contains("#11")), "it is attached already");
        }
    }
}
