//! Actions that attach a library's code or type to objects.

use super::{Action, OFFERED, Selection};
use crate::edits::register::{self, copy_code};
use crate::edits::typing::{NewType, Typing};
use crate::ifc::libraries::{Entry, Library, Listed};
use crate::ifc::properties;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::text::{excerpt, words};

pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let Some(&first) = selection.objects.first() else { return Vec::new() };
    let libraries = &selection.surroundings.registry().libraries;
    let mut codes = libraries.search(None, "", usize::MAX);
    let likely = likely_words(first);
    codes.sort_by_cached_key(|code| std::cmp::Reverse(likely.iter().filter(|word| code.entry.has_word(word)).count()));
    // The model's own codes have their actions already.
    let new_codes = codes.into_iter().filter(|&code| !register::has_code(selection.view, code));
    let mut actions = Vec::from_iter(new_codes.take(selection.limit(OFFERED)).map(|code| attach_code(selection, code)));
    let types = libraries.types().filter_map(|(library, entry)| assign_type(selection, library, entry));
    actions.extend(types.take(selection.limit(OFFERED)));
    actions
}

/// Those of the object's entity and name.
fn likely_words(object: Instance) -> Vec<String> {
    let entity = words::spaced(object.entity.name.as_str().trim_end_matches("Type").trim_end_matches("StandardCase"));
    let text = format!("{entity} {}", object.get(Name).text().unwrap_or_default().to_lowercase());
    text.split(|c: char| !c.is_alphabetic()).filter(|word| word.len() > 2).take(OFFERED).map(str::to_owned).collect()
}

fn attach_code<'a>(selection: &Selection<'a>, code: Listed<'a>) -> Action<'a> {
    let title = format!("Attach code {} of {}", excerpt(&code.entry.label(), 100), excerpt(&code.system.name, 40));
    let objects = selection.objects.clone();
    let mut action = Action::authoring(selection.titled(title, &objects), move |draft| {
        let id = copy_code(draft, code);
        for &object in objects.iter() {
            if let Err(cause) = register::attach(draft, IfcClassificationReference, id, object) {
                return draft.refuse(cause);
            }
        }
    });
    action.detail = Some(code.library.file_name());
    action
}

fn assign_type<'a>(selection: &Selection<'a>, library: &'a Library, entry: &'a Entry) -> Option<Action<'a>> {
    let source = View::new(&library.model);
    let (original, stored) = (source.instance(entry.id)?, register::stored_type(selection.view, entry));
    let has_it = |object| stored.is_some() && properties::type_of(object).map(Instance::id) == stored;
    let objects = selection
        .objects_where(|object| object.is(IfcObject) && properties::can_type(original, object) && !has_it(object))?;
    let replaces = objects.iter().any(|&object| properties::type_of(object).is_some());
    let title = format!(
        "Attach type {} from {}{}",
        excerpt(&entry.name, 100),
        library.file_name(),
        if replaces { ", in place of the present type" } else { "" }
    );
    let surroundings = selection.surroundings;
    Some(Action::authoring(selection.titled(title, &objects), move |draft| {
        surroundings.equip(draft);
        let new = match NewType::from_library(draft, library, entry) {
            Ok(new) => new,
            Err(cause) => return draft.refuse(cause),
        };
        let mut typing = Typing::default();
        for &object in objects.iter() {
            if let Err(cause) = typing.assign(draft, object, &new, &[]) {
                draft.refuse(format!("{object}: {cause}"));
            }
        }
    }))
}
