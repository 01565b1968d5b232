//! The actions that give selected records fresh ids.

use super::{Action, Selection};
use crate::edits::renumber;
use crate::model::Place;
use crate::text::words;
use std::rc::Rc;

pub(super) fn actions<'a>(selection: &Selection<'a>, places: Vec<Place>) -> Vec<Action<'a>> {
    let (model, span) = (selection.model, selection.span);
    let subject = match places[..] {
        [only] if span.start <= model.span(only).start && model.span(only).end <= span.end => "record".to_owned(),
        [] | [_] => return Vec::new(),
        _ => format!("{} records and the references among them", places.len()),
    };
    let title = format!("Renumber the selected {subject}");
    let clashing = renumber::with_taken_global_ids(selection.view, &places);
    let places: Rc<[Place]> = places.into();
    let mut actions = Vec::new();
    if !clashing.is_empty() {
        let places = places.clone();
        let title = format!("{title}, with {}", words::count(clashing.len(), "new GlobalId"));
        actions.push(Action::authoring(title, move |draft| {
            renumber::records(draft, &places);
            renumber::give_new_global_ids(draft, &clashing);
        }));
    }
    actions.push(Action::authoring(title, move |draft| renumber::records(draft, &places)));
    actions
}

#[test]
fn a_pasted_copy_gets_ids_and_global_ids_of_its_own() {
    use crate::{checks::testing, ide::Document, model::View, text};
    let wall = "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$);\n";
    let link = "#2=IFCRELASSOCIATESMATERIAL('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1),#3);\n";
    let file = testing::file("IFC4", &format!("{wall}{link}{wall}{link}#3=IFCMATERIAL('Oak',$,$);"));
    let document = Document::new(file.clone(), text::Unit::Utf8);
    let view = View::new(&document.model);
    let pasted = text::Span::new(file.rfind("#1=").unwrap(), file.find("#3=").unwrap());
    let defaults = crate::checks::testing::Defaults::default();
    let actions = super::actions(&document, &view, pasted, &defaults);
    assert_eq!(actions[0].title, "Renumber the selected 2 records and the references among them, with 2 new GlobalIds");
    let after = text::apply(&file, &actions[0].edits(&document));
    assert!(after.contains(&format!("{wall}{link}#4=IFCWALL(")) && after.contains("(#4),#3);"), "{after}");
    assert_eq!(testing::structure().findings(&after), []);
    assert_eq!(after.matches("aaaaaaaaaaaaaaaaaaaaa").count(), 2);
}
