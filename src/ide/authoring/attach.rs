//! Actions that attach a document, library, classification or material to objects.

use super::{Action, OFFERED, Selection, named, noun};
use crate::edits::{Draft, attach};
use crate::ide::action::Prompt;
use crate::ifc::{classifications, register};
use crate::model::Instance;
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::strings;

/// A flat list has the nearest few of each kind.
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
        let stands_for_whole = |it: Instance| register::parent(it).and_then(register::own_reference) == Some(it);
        let candidates =
            selection.nearest(entities).filter(|&it| !it.is(IfcDocumentReference) || !stands_for_whole(it));
        let candidates = candidates.take(selection.limit(4 * OFFERED));
        actions.extend(candidates.filter_map(|resource| existing(selection, resource)).take(selection.limit(OFFERED)));
    }
    actions
}

fn existing<'a>(selection: &Selection<'a>, resource: Instance<'a>) -> Option<Action<'a>> {
    let can_attach = move |object: Instance| attach::can_attach(object, resource);
    let mut title = format!("Attach {} {}", noun(resource), named(resource));
    // A picker may list thousands, which is too many to count the objects for each.
    if !selection.is_for_picker {
        title = selection.titled(title, &selection.objects_where(can_attach)?);
    } else if !selection.objects.iter().copied().any(can_attach) {
        return None;
    }
    let objects = selection.objects.clone();
    Some(Action::authoring(title, move |draft| {
        attach::existing(draft, &Vec::from_iter(objects.iter().copied().filter(|&it| can_attach(it))), resource);
    }))
}

fn new_resources<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let title = |what: &str, objects: &[Instance]| selection.titled(format!("Attach a new {what}"), objects);
    let all = || selection.objects.clone();
    let objects = all();
    let prompts = vec![Prompt::new("Document number", ""), Prompt::new("Name", "")];
    let mut actions = vec![Action::asking(title("document", &objects), prompts, move |draft, answers| {
        refuse_if_taken(draft, IfcDocumentInformation, None, &answers[0]);
        attach::new_document(draft, &objects, answers[0].trim(), answers[1].trim());
    })];
    let objects = all();
    actions.push(Action::asking(title("library", &objects), vec![Prompt::new("Name", "")], move |draft, answers| {
        let library = attach::new_library(draft, &objects);
        fill_in(draft, library, &[(Name, &answers[0])]);
    }));

    let systems = selection.nearest(&[IfcClassification]).take(selection.limit(SYSTEMS_OFFERED));
    let mut systems = Vec::from_iter(systems.map(Some));
    if systems.is_empty() || selection.is_for_picker {
        systems.push(None);
    }
    actions.extend(systems.iter().map(|&system| new_code(selection, system, systems.len() > 1)));

    if let Some(objects) = selection.objects_where(attach::lacks_material) {
        let prompts = vec![Prompt::new("Name", "")];
        actions.push(Action::asking(title("material", &objects), prompts, move |draft, answers| {
            match answers[0].trim() {
                "" => attach::new_material(draft, &objects),
                name => objects.iter().for_each(|&object| attach::material(draft, object, name)),
            }
        }));
    }
    actions.into_iter().map(Action::revealing).collect()
}

/// Without a system, it makes one.
fn new_code<'a>(selection: &Selection<'a>, system: Option<Instance<'a>>, has_rivals: bool) -> Action<'a> {
    let mut prompts = vec![Prompt::new("Code", ""), Prompt::new("Name of the code", "")];
    let place = match system {
        Some(system) => format!(" in {}", named(system)),
        None if has_rivals => " in a new system".to_owned(),
        None => String::new(),
    };
    if system.is_none() {
        prompts.push(Prompt::new("Name of the classification system", ""));
    }
    let objects = selection.objects.clone();
    let title = selection.titled(format!("Attach a new classification code{place}"), &objects);
    Action::asking(title, prompts, move |draft, answers| {
        let system = match (system, answers.get(2).map_or("", |name| name.trim())) {
            (Some(system), _) => system.id(),
            (None, "") => attach::named(draft, IfcClassification, "New classification"),
            (None, name) => attach::named(draft, IfcClassification, name),
        };
        let code = attach::new_classification_code(draft, &objects, system);
        refuse_if_taken(draft, IfcClassificationReference, Some(system), &answers[0]);
        fill_in(draft, code, &[(Identification, &answers[0]), (ItemReference, &answers[0]), (Name, &answers[1])]);
    })
}

/// Writes answers over the placeholders of a new record, in the attributes that its release has. An empty answer
/// leaves the placeholder.
fn fill_in(draft: &mut Draft, record: u64, answers: &[(AttrName, &str)]) {
    for &(attribute, answer) in answers {
        if !answer.trim().is_empty() && draft.value(record, attribute).is_some() {
            draft.set(record, attribute, &strings::quote(answer.trim()));
        }
    }
}

/// A second entry with one number would be a fault. Codes count within their system.
fn refuse_if_taken(draft: &mut Draft, entity: TypeName, system: Option<u64>, number: &str) {
    let (view, number) = (draft.view(), number.trim());
    let is_in_system = |it: Instance| classifications::lineage(it).iter().any(|above| Some(above.id()) == system);
    let has_number = |it: Instance| register::identification(it).text().is_some_and(|found| found == number);
    let twin = view.all(entity).find(|&it| has_number(it) && (system.is_none() || is_in_system(it)));
    if let Some(twin) = twin.filter(|_| !number.is_empty()) {
        draft.refuse(format!("{} is there already; choose it from the list", named(twin)));
    }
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
