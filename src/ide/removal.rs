//! The action that removes a document, library or classification entry with all that depends on it.

use super::actions::Action;
use crate::edits::removal::Removal;
use crate::ifc::register;
use crate::model::{Instance, Model};
use crate::text::words;

pub(super) fn action<'a>(model: &Model, it: Instance<'a>) -> Option<Action<'a>> {
    if !register::is_resource(it.entity.name) || register::association(it.entity.name).is_none() {
        return None;
    }
    let removal = Removal::of(model, it)?;
    let mut title = format!("Remove this {}", words::spaced(it.entity.name.as_str().trim_end_matches("Information")));
    if removal.record_count() > 1 {
        title += &format!(" and {}", words::count(removal.record_count() - 1, "dependent record"));
    }
    Some(Action::authoring(title, move |draft| removal.apply(draft)))
}

#[cfg(test)]
mod tests {
    use super::super::testing::authored;

    #[test]
    fn ignore_comments_go_with_their_record() {
        let (document, offset) = super::super::testing::at_cursor(
            "IFC4",
            "/* Codes */\n/* ifcls: ignore missing-required */\n#|1=IFCCLASSIFICATION($,$,$,$,$,$,$); /* ifcls: ignore wrong-type */\n#2=IFCMATERIAL($,$,$);",
        );
        let view = crate::model::View::new(&document.model);
        let edits = super::super::actions::authoring(&document, &view, offset)[0].edits(&document);
        assert_eq!(super::super::testing::records_after(&document, &edits), "/* Codes */\n#2=IFCMATERIAL($,$,$);");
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
