//! The actions on a document.

use super::{Action, Selection, named};
use crate::checks::Surroundings;
use crate::edits::Draft;
use crate::edits::register::relinking::{self, Move};
use crate::edits::register::{self, documents, relations, revisions, values};
use crate::ide::action::Prompt;
use crate::ifc;
use crate::ifc::libraries::trimmed;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::strings;
use crate::text::words::{self, quoted};

const FILES_OFFERED: usize = 3;

pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let chosen = Vec::from_iter(selection.instances.iter().copied().filter(|it| it.is(IfcDocumentInformation)));
    let [document] = chosen[..] else { return Vec::from_iter(revise_all(chosen)) };
    let mut actions = Vec::new();
    if let Some(holder) = ifc::register::location_holder(document) {
        actions.extend(relinks(selection.view, holder.id(), selection.surroundings));
    }
    if is_current(document) {
        actions.extend([new_revision(document), supersede(document)]);
    }
    actions.extend([add_file(document), add_child(document)]);
    actions
}

fn is_current(document: Instance) -> bool {
    ifc::register::superseded_by(document).is_empty()
}

fn number_of(document: Instance) -> String {
    trimmed(ifc::register::identification(document)).unwrap_or_default()
}

fn with_number<'a>(view: &'a View<'a>, number: &str) -> Vec<Instance<'a>> {
    view.all(IfcDocumentInformation).filter(|&it| number_of(it) == number).collect()
}

/// The next revision that no other record of this document has.
fn free_revision(document: Instance) -> Option<String> {
    let taken = Vec::from_iter(
        with_number(document.view, &number_of(document)).into_iter().filter_map(|it| trimmed(it.get(Revision))),
    );
    let first = revisions::next_revision(&trimmed(document.get(Revision)).unwrap_or_default());
    std::iter::successors(first, |revision| revisions::next_revision(revision))
        .find(|revision| !taken.contains(revision))
}

fn new_revision(document: Instance) -> Action {
    if let Some(next) = free_revision(document) {
        return Action::authoring(format!("New revision {next}, dated today"), move |draft| {
            revisions::revise(draft, document, &next)
        });
    }
    // A word such as `Final` has no next.
    let proposal = format!("{} 2", trimmed(document.get(Revision)).unwrap_or_default());
    Action::asking("New revision, dated today", vec![Prompt::new("Revision", proposal)], move |draft, answers| {
        revisions::revise(draft, document, answers[0].trim());
    })
}

fn revise_all(mut chosen: Vec<Instance>) -> Option<Action> {
    chosen.retain(|&document| is_current(document));
    if chosen.is_empty() {
        return None;
    }
    let title = format!("New revision of these {}, dated today", words::count(chosen.len(), "document"));
    Some(Action::authoring(title, move |draft| {
        for &document in &chosen {
            match free_revision(document) {
                Some(next) => revisions::revise(draft, document, &next),
                None => draft.refuse(format!("the revision of {} has no next letter or number", named(document))),
            }
        }
    }))
}

fn supersede(old: Instance) -> Action {
    let prompts = vec![Prompt::new(
        "Number of the document that replaces it: its own for a new revision, a new one, or another's",
        number_of(old),
    )];
    let action = Action::asking("Supersede this document", prompts, move |draft, answers| {
        if let Err(cause) = replace(draft, old, answers[0].trim()) {
            draft.refuse(cause);
        }
    });
    action.revealing()
}

/// The successor is attached wherever the old document is, which stays attached and is valid until today.
fn replace(draft: &mut Draft, old: Instance, number: &str) -> Result<(), String> {
    if number.is_empty() {
        return Err("a document needs a number".into());
    }
    let is_own_number = number == number_of(old);
    let now = values::now(draft);
    let new = if is_own_number || with_number(old.view, number).is_empty() {
        let new = documents::new_with_reference(draft, number, &old.get(Name).text().unwrap_or_default());
        if is_own_number {
            let revision = free_revision(old).ok_or("its revision has no next letter or number; give a new number")?;
            draft.set(new, Revision, &strings::quote(&revision));
        }
        revisions::inherit(draft, new, old);
        values::set_date(draft, new, IfcDocumentInformation, CreationTime, Some(now));
        new
    } else {
        documents::document(draft, number)?
    };
    relations::supersede(draft, new, old.id())?;
    if relations::is_in_circle(draft, old.id()) {
        return Err(format!("{} and this document would then stand above each other", quoted(number)));
    }
    let reached = old.view.instance(new).map(ifc::register::all_attached_to).unwrap_or_default();
    for target in ifc::register::all_attached_to(old).into_iter().filter(|it| it.is(IfcRoot) && !reached.contains(it)) {
        register::attach(draft, IfcDocumentInformation, new, target)?;
    }
    revisions::end_validity(draft, old.id());
    Ok(())
}

fn add_file(document: Instance) -> Action {
    let count = ifc::register::children(document).chain([document]).filter(|it| !it.get(Location).is_unset()).count();
    let suffix = if count == 0 { String::new() } else { format!("-{}", count + 1) };
    let prompts = vec![Prompt::new(
        "Path from the model's folder, or web address",
        format!("{}{suffix}.pdf", number_of(document)),
    )];
    let action = Action::asking("Add a file", prompts, move |draft, answers| match answers[0].trim() {
        "" => draft.refuse("a file needs a path"),
        path => documents::add_file(draft, document, path),
    });
    action.revealing()
}

fn add_child(parent: Instance) -> Action {
    let mut numbers = (1..).map(|count| format!("{}.{count}", number_of(parent)));
    let taken = Vec::from_iter(parent.view.all(IfcDocumentInformation).map(number_of));
    let free = numbers.find(|number| !taken.contains(number)).unwrap_or_default();
    let prompts = vec![
        Prompt::new("Document number: a new one, or another's", free),
        Prompt::new("Name, if it is new", "New document"),
    ];
    let action = Action::asking("Add a child document", prompts, move |draft, answers| {
        if let Err(cause) = adopt(draft, parent, answers[0].trim(), answers[1].trim()) {
            draft.refuse(cause);
        }
    });
    action.revealing()
}

fn adopt(draft: &mut Draft, parent: Instance, number: &str, name: &str) -> Result<(), String> {
    let child = match with_number(parent.view, number)[..] {
        _ if number.is_empty() => return Err("a document needs a number".into()),
        [] => documents::new_with_reference(draft, number, name),
        _ => documents::document(draft, number)?,
    };
    relations::add_child(draft, parent.id(), child, None)?;
    if relations::is_in_circle(draft, child) {
        return Err(format!("{} would then stand above itself", quoted(number)));
    }
    Ok(())
}

/// For a record whose file is missing: to each file of that name nearby, and for all that moved with it.
pub fn relinks<'a>(view: &View, holder: u64, surroundings: &'a dyn Surroundings) -> Vec<Action<'a>> {
    let Some(old) = view.instance(holder).and_then(relinking::path_of).filter(|path| surroundings.is_missing(path))
    else {
        return Vec::new();
    };
    let mut found = surroundings.files_named(old.rsplit('/').next().unwrap_or_default());
    found.sort_by_key(|new| Move::between(&old, new).from.len());
    let mut actions = Vec::new();
    for new in found.iter().take(FILES_OFFERED) {
        actions.push(relink(format!("Relink to {}", quoted(new)), vec![(holder, new.clone())]));
        let moved = Move::between(&old, new);
        let followers = moved.followers(view, |path| surroundings.is_missing(path));
        if followers.len() > 1 {
            let folder = |path: &str| if path.is_empty() { "the model's folder".to_owned() } else { quoted(path) };
            let title = format!(
                "Relink all {} files that moved from {} to {}",
                followers.len(),
                folder(moved.from),
                folder(moved.to)
            );
            actions.push(relink(title, followers.into_iter().map(|(it, path)| (it.id(), path)).collect()));
        }
    }
    actions
}

fn relink<'a>(title: String, paths: Vec<(u64, String)>) -> Action<'a> {
    Action::authoring(title, move |draft| {
        let view = draft.view();
        for (holder, path) in paths.iter().filter_map(|(id, path)| Some((view.instance(*id)?, path))) {
            relinking::relink(draft, holder, path);
        }
    })
}

#[cfg(test)]
mod tests {
    use crate::ide::testing::authored;

    #[test]
    fn a_document_is_revised_superseded_and_extended_in_every_release() {
        for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
            let results = authored(schema, "#10=");
            let after = |title: &str| {
                &results.iter().find(|result| result.0 == title).unwrap_or_else(|| panic!("no {title}")).1
            };
            assert!(after("New revision C, dated today").contains(",$,$,$,'C',#3,$,$,"));
            let superseded = after("Supersede this document");
            assert!(
                superseded.contains("#61=IFCDOCUMENTINFORMATION('A-1','Plan',") && superseded.contains("(#1),#62);")
            );
            assert!(superseded.contains("#61,(#10),'SUPERSEDES');"), "{superseded}");
            assert!(after("Add a file").contains("'A-1.pdf'") && after("Add a file").contains("pdf',"));
            assert!(after("Add a child document").contains("#10,(#12,#61),$);"));
        }
    }
}
