//! The actions that remove objects, or entries of the register, with all that depends on them.

use super::{Action, Selection, noun};
use crate::edits::removal::{Parts, Removal};
use crate::ifc::{register, spatial};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::words;

/// Editors ask for actions on every move of the cursor, and nobody removes a whole table or building by accident.
const MAX_ENTRIES: usize = 2000;
const MAX_RECORDS: usize = 100_000;

fn can_be_removed(it: Instance) -> bool {
    let is_entry = register::is_resource(it.entity.name) && register::association(it.entity.name).is_some();
    is_entry || it.is(IfcObjectDefinition) && !it.is(IfcProject)
}

pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let chosen = Vec::from_iter(selection.instances.iter().copied().filter(|&it| can_be_removed(it)));
    let subject = match chosen[..] {
        [] => return Vec::new(),
        [only] => format!("this {}", noun(only)),
        _ if chosen.iter().all(|it| it.is(IfcObjectDefinition)) => format!("these {} objects", chosen.len()),
        _ => format!("these {} entries", chosen.len()),
    };
    let parts = || chosen.iter().filter(|it| it.is(IfcProduct)).flat_map(|&it| spatial::children(it));
    let has_parts = parts().any(|part| !part.is(IfcPort));
    let limit = if chosen.iter().any(|it| it.is(IfcObjectDefinition)) { MAX_RECORDS } else { MAX_ENTRIES };
    let action = |extent: &str, removal: Result<Removal<'a>, String>| match removal {
        Ok(removal) => {
            let mut clauses = vec![format!("Remove {subject}{extent}{}", tally(&removal, &chosen))];
            clauses.extend(removal.effects_on_others());
            Action::authoring(clauses.join("; "), move |draft| removal.apply(draft))
        }
        Err(reason) => Action::authoring(format!("Remove {subject}{extent}"), move |draft| draft.refuse(&reason)),
    };
    let mut actions = Vec::new();
    let alone = Removal::of(selection.model, &chosen, Parts::Stay, limit);
    // One action is enough to say why nothing can be done.
    if alone.is_ok() || !has_parts {
        actions.push(action("", alone));
    }
    if has_parts {
        actions.push(action(" with all that is in it", Removal::of(selection.model, &chosen, Parts::Go, limit)));
    }
    actions
}

fn tally(removal: &Removal, chosen: &[Instance]) -> String {
    let (records, objects) = (removal.record_count(), removal.object_count());
    if objects == 0 && records > chosen.len() {
        format!(" and {}", words::count(records - chosen.len(), "dependent record"))
    } else if objects == 0 {
        String::new()
    } else if objects > chosen.len() {
        format!(" ({}, {objects} of them objects)", words::count(records, "record"))
    } else {
        format!(" ({})", words::count(records, "record"))
    }
}

#[cfg(test)]
mod tests {
    use crate::ide::testing::{at_cursor, authored, records_after};

    #[test]
    fn ignore_comments_go_with_their_record() {
        let (document, offset) = at_cursor(
            "IFC4",
            "/* Codes */\n/* ifcls: ignore missing-required */\n#|1=IFCCLASSIFICATION($,$,$,$,$,$,$); /* ifcls: ignore wrong-type */\n#2=IFCMATERIAL($,$,$);",
        );
        let view = crate::model::View::new(&document.model);
        let defaults = crate::checks::testing::Defaults::default();
        let edits =
            super::super::actions(&document, &view, crate::text::Span::empty(offset), &defaults)[0].edits(&document);
        assert_eq!(records_after(&document, &edits), "/* Codes */\n#2=IFCMATERIAL($,$,$);");
    }

    #[test]
    fn nothing_is_left_dangling_or_empty() {
        for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
            for (record, gone, kept) in [
                ("#10=", &["#10", "#11", "#13", "#14"][..], "#12="),
                ("#11=", &["#11", "#14"], "#10="),
                ("#12=", &["#12", "#13"], "#10="),
                ("#20=", &["#20", "#21", "#22"], "#60="),
                ("#21=", &["#21", "#22"], "#20="),
                ("#30=", &["#30", "#31", "#32", "#33"], "#60="),
            ] {
                let mut removals = authored(schema, record);
                removals.retain(|(title, _)| title.starts_with("Remove"));
                let [(_, text)] = &removals[..] else { panic!("{schema} {record}") };
                assert!(
                    !gone.iter().any(|id| text.contains(id)) && text.contains(kept) && !text.contains("\n\r"),
                    "{record}\n{text}"
                );
            }
        }
    }
}
