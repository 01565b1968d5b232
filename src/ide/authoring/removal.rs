//! The actions that remove objects, or entries of the register, with all that depends on them.

use super::{Action, Selection, noun};
use crate::edits::removal::{Parts, Removal};
use crate::ifc::{register, spatial};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::words;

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
    let mut choices = Vec::new();
    // A storey or space cannot be without the whole that it is a part of.
    if !parts().any(spatial::is_structure) {
        choices.push((Parts::Stay, ""));
    }
    if parts().any(|part| !part.is(IfcPort)) {
        choices.push((Parts::Go, " with all that is in it"));
    }
    let action = |(parts, extent): (Parts, &str)| {
        let removal = Removal::of(selection.model, &chosen, parts)?;
        let title = format!("Remove {subject}{extent}{}", tally(&removal, &chosen));
        Some(Action::authoring(title, move |draft| removal.apply(draft)))
    };
    choices.into_iter().filter_map(action).collect()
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
        let edits = super::super::actions(&document, &view, crate::text::Span::empty(offset))[0].edits(&document);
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
                let [(_, text)] = &authored(schema, record)[..] else { panic!("{schema} {record}") };
                assert!(
                    !gone.iter().any(|id| text.contains(id)) && text.contains(kept) && !text.contains("\n\r"),
                    "{record}\n{text}"
                );
            }
        }
    }
}
