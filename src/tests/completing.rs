//! How many entities are valid as completion writes them, with "Add what it needs" where that is offered.

use crate::checks::testing::{self, Defaults};
use crate::ide::{Document, actions, completion, templates};
use crate::model::NEVER;
use crate::schema::Release;
use crate::text::{Edit, Span, Unit, apply};

/// The errors of a new file after an entity has been typed at its end.
fn errors_after_typing(new_file: &str, keyword: &str) -> Vec<String> {
    let (end, defaults) = (new_file.rfind("ENDSEC;").unwrap(), Defaults::default());
    let text = apply(new_file, &[Edit::new(Span::empty(end), format!("{keyword}\n"))]);
    let document = Document::new(text.clone(), Unit::Utf8);
    let mut offered = completion::completions(&document, end + keyword.len(), &Default::default());
    let first = offered.items.swap_remove(0);
    assert_eq!(first.label, keyword);
    let mut text = apply(&text, &[Edit::new(offered.span, first.insert.plain)]);
    let document = Document::new(text.clone(), Unit::Utf8);
    let fixes = actions::quick_fixes(&document, Span::empty(end), &defaults, NEVER);
    if let Some(action) = fixes.iter().find(|action| action.title == "Add what it needs") {
        text = apply(&text, &action.edits(&document));
    }
    testing::errors(&text)
}

#[test]
fn four_in_five_entities_are_valid_after_completion_and_one_action() {
    for release in [Release::Ifc2x3, Release::Ifc4, Release::Ifc4x3] {
        let schema = release.schema();
        let new_file = templates::skeleton(schema, templates::NEW_FILE, "\n");
        let entities = Vec::from_iter(schema.entities.iter().filter(|entity| !entity.is_abstract));
        let mut valid = 0;
        for entity in &entities {
            match errors_after_typing(&new_file, entity.name.keyword()).first() {
                None => valid += 1,
                Some(error) => println!("{} {}: {error}", schema.name, entity.name),
            }
        }
        println!("{}: {valid} of {} are valid", schema.name, entities.len());
        assert!(valid * 5 >= entities.len() * 4);
    }
}

#[test]
fn an_id_that_was_typed_is_the_one_that_is_added() {
    let (document, offset) = crate::ide::testing::at_cursor("IFC4", "#1=IFCEXTRUDED|AREASOLID(#7,$,$,3.);");
    let defaults = Defaults::default();
    let fixes = actions::quick_fixes(&document, Span::empty(offset), &defaults, NEVER);
    assert_eq!(fixes[0].title, "Add what it needs");
    assert_eq!(
        crate::ide::testing::records_after(&document, &fixes[0].edits(&document)),
        "#7=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,0.3,0.3);\n#8=IFCDIRECTION((0.,0.,1.));\n#1=IFCEXTRUDEDAREASOLID(#7,$,#8,3.);"
    );
}
