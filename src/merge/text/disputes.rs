//! Two values for one attribute that no comparison reads.

use super::{aligned, edit_of, is_bookkeeping};
use crate::compare::diff::describe::field_of_term;
use crate::compare::diff::{Comparer, contrasted};
use crate::compare::{Node, Term, Use};
use crate::merge::spelling::Speller;
use crate::merge::{Conflict, TextChange, Three, Versions};
use crate::schema::names::*;

/// Programs keep these up to date with each edit, so ours stay.
fn follows_edits(term: Term) -> bool {
    let name = term.attribute.map(|attribute| attribute.name);
    term.purpose() == Use::History
        || term.node.is(IfcOwnerHistory)
            && matches!(name, Some(ChangeAction | LastModifiedDate | LastModifyingUser | LastModifyingApplication))
}

pub fn disputes<'a>(
    versions: Versions<'a>,
    comparer: &Comparer<'a>,
    changed: &[u64],
    speller: Speller,
) -> Vec<TextChange> {
    let mut found = Vec::new();
    for &id in changed {
        let [Some(base), Some(ours), Some(theirs)] = versions.all().map(|version| version.with_id(id)) else {
            continue;
        };
        // A contact that nothing refers to is merged as any such value is.
        let is_loose = |node: Node| node.user_count() == 0 && !node.is(IfcRoot);
        if ours.text() == base.text() || [base, ours, theirs].into_iter().all(is_loose) {
            continue;
        }
        for terms in
            aligned(Three { base, ours, theirs }).filter(|&terms| is_bookkeeping(terms) && !follows_edits(terms.base))
        {
            let [old, own, other] = terms.all().map(Term::digest);
            if own == old || other == old || own == other || terms.ours.source() == terms.base.source() {
                continue;
            }
            let ids = Vec::from_iter(terms.theirs.targets().into_iter().map(Node::id));
            let is_in_all = |&id: &u64| versions.all().iter().all(|version| version.with_id(id).is_some());
            let text =
                if ids.iter().all(is_in_all) { speller.value(terms.theirs, &ids, true, |id| id) } else { continue };
            let [one, another] = contrasted(&comparer.value(Some(terms.ours)), &comparer.value(Some(terms.theirs)));
            let description = format!("{}: ours {one}, theirs {another}", field_of_term(terms.ours));
            found.push(TextChange {
                statement: versions.ours.graph.model.span(ours.place()),
                edit: edit_of(ours, terms.ours.span(), text),
                conflict: Some(Conflict { title: comparer.title(ours), id: Some(id), global_id: None, description }),
            });
        }
    }
    found
}
