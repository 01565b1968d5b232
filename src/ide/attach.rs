//! Actions that attach a document, library or classification to an object.

use super::actions::Action;
use super::describe::label;
use crate::edits::{attach, rewrite};
use crate::model::{EntitySet, Instance, Model};
use crate::schema::{TypeName, names::*};
use crate::text::{excerpt, words};

/// How many of each kind are offered, the nearest first. The rest are a reference completion away.
const OFFERED: usize = 8;

const KINDS: [&[TypeName]; 4] = [
    &[IfcDocumentInformation, IfcDocumentReference],
    &[IfcLibraryInformation, IfcLibraryReference],
    &[IfcClassificationReference, IfcClassificationNotation],
    &[IfcClassification],
];

pub(super) fn actions<'a>(model: &Model, object: Instance<'a>) -> Vec<Action<'a>> {
    if !object.is(IfcObjectDefinition) || rewrite::end_of_data(model).is_none() {
        return Vec::new();
    }
    let mut actions =
        vec![Action::authoring("Attach a new document", move |draft| attach::new_document(draft, object))];
    for entities in KINDS {
        let set: EntitySet = entities.iter().copied().collect();
        let places = model.places_near(set, model.span(object.place).start);
        let resources = places.filter_map(|place| object.view.instance(model.statement(place).id)).take(4 * OFFERED);
        for resource in resources.filter(|&resource| attach::can_attach(object, resource)).take(OFFERED) {
            let kind = words::spaced(resource.entity.name.as_str().trim_end_matches("Information"));
            let name = label(resource).map_or(String::new(), |label| format!(" {}", excerpt(&label, 50)));
            let title = format!("Attach {kind} {resource}{name}");
            actions.push(Action::authoring(title, move |draft| attach::existing(draft, object, resource)));
        }
    }
    actions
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
