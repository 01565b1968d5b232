//! The actions that give selected records fresh ids.

use super::{Action, Selection};
use crate::edits::renumber;
use crate::ide::Document;
use crate::model::{Place, View};
use crate::text::{Span, words};
use std::rc::Rc;

pub(super) fn actions<'a>(selection: &Selection<'a>, places: Vec<Place>) -> Vec<Action<'a>> {
    let (model, span) = (selection.model, selection.span);
    let is_wholly_selected = |only| span.start <= model.span(only).start && model.span(only).end <= span.end;
    if places.is_empty() || matches!(places[..], [only] if !is_wholly_selected(only)) {
        return Vec::new();
    }
    let clashes = renumber::with_taken_global_ids(selection.view, &places).len();
    let places: Rc<[Place]> = places.into();
    let mut actions = Vec::from_iter((clashes > 0).then(|| action("selected", places.clone(), clashes)));
    actions.push(action("selected", places, 0));
    actions
}

/// The one that mends a paste: of the selection if that has repeated ids, or else of the records around the cursor.
pub fn renumber_pasted<'a>(document: &Document, span: Span) -> Option<Action<'a>> {
    let model = &document.model;
    let is_repeated = |&place: &Place| model.definitions(model.statement(place).id).len() > 1;
    let selected = super::selected_places(model, span);
    let (which, places) = match selected[..] {
        [only] if model.definition(model.statement(only).id) != Some(only) => {
            ("pasted", renumber::pasted_run(model, only))
        }
        [_, _, ..] if selected.iter().any(is_repeated) => ("selected", selected),
        _ => return None,
    };
    let clashes = renumber::with_taken_global_ids(&View::new(model), &places).len();
    // Where no GlobalId is repeated, the finding's own fix does the same.
    if which == "pasted" && clashes == 0 {
        return None;
    }
    Some(action(which, places.into(), clashes))
}

/// `clashes` counts the repeated GlobalIds that are to be renewed.
fn action<'a>(which: &str, places: Rc<[Place]>, clashes: usize) -> Action<'a> {
    let mut title = match places.len() {
        1 => format!("Renumber the {which} record"),
        count => format!("Renumber the {which} {count} records and the references among them"),
    };
    if clashes > 0 {
        title += &format!(", with {}", words::count(clashes, "new GlobalId"));
    }
    Action::authoring(title, move |draft| {
        renumber::records(draft, &places);
        if clashes > 0 {
            let view = draft.view();
            renumber::give_new_global_ids(draft, &renumber::with_taken_global_ids(&view, &places));
        }
    })
}

#[test]
fn a_pasted_copy_gets_ids_and_global_ids_of_its_own() {
    use crate::{checks::testing, text};
    let wall = "#1=IFCWALL('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$);\n";
    let link = "#2=IFCRELASSOCIATESMATERIAL('1aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#1),#3);\n";
    let file = testing::file("IFC4", &format!("{wall}{link}{wall}{link}#3=IFCMATERIAL('Oak',$,$);"));
    let document = Document::new(file.clone(), text::Unit::Utf8);
    let view = View::new(&document.model);
    let pasted = text::Span::new(file.rfind("#1=").unwrap(), file.find("#3=").unwrap());
    let defaults = crate::checks::testing::Defaults::default();
    let actions = super::actions(&document, &view, pasted, &defaults);
    assert_eq!(actions[0].title, "Renumber the selected 2 records and the references among them, with 2 new GlobalIds");
    let first_fix = |span| crate::ide::actions::quick_fixes(&document, span, &defaults, crate::model::NEVER).remove(0);
    assert_eq!(first_fix(pasted).title, actions[0].title);
    assert_eq!(first_fix(Span::empty(pasted.end - 1)).title, actions[0].title.replace("selected", "pasted"));
    let after = text::apply(&file, &actions[0].edits(&document));
    assert!(after.contains(&format!("{wall}{link}#4=IFCWALL(")) && after.contains("(#4),#3);"), "{after}");
    assert_eq!(testing::structure().findings(&after), []);
    assert_eq!(after.matches("aaaaaaaaaaaaaaaaaaaaa").count(), 2);
}
