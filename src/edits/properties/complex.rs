//! Changes the members of a complex property or quantity.

use super::settle::{listings, remove_with_mentions};
use super::{MemberChange, pass_on_links};
use crate::edits::Draft;
use crate::ifc::properties::member_list;
use crate::model::Instance;
use crate::schema::names::*;
use indexmap::IndexMap;

/// Changes, each with the complex properties that still lie between it and the one at hand.
pub type Changes<'c> = Vec<(&'c [u64], &'c MemberChange)>;

/// The record that is `complex` with the changes. It is edited in place if it is free: nobody needs it as it was.
pub fn changed(draft: &mut Draft, complex: Instance, changes: &Changes, is_free: bool) -> u64 {
    let list = member_list(complex).attribute.map_or(HasProperties, |attribute| attribute.name);
    let edited = version(draft, complex, is_free);
    let member = |id: u64| complex.view.instance(id).map(|member| (member, is_free && listings(member) == 1));
    let mut deeper: IndexMap<u64, Changes> = IndexMap::new();
    let mut replacements = Vec::new();
    for &(between, change) in changes {
        match (between, change) {
            ([inner, rest @ ..], _) => deeper.entry(*inner).or_default().push((rest, change)),
            (_, &MemberChange::Add(new)) => draft.add_members(edited, list, [new]),
            (_, &MemberChange::Drop(old)) => {
                draft.remove_members(edited, list, [old]);
                if let Some((member, true)) = member(old) {
                    remove_with_mentions(draft, member);
                }
            }
            (_, MemberChange::Rewrite { old, attribute, text }) => {
                let Some((member, is_free)) = member(*old) else { continue };
                let new = version(draft, member, is_free);
                draft.set(new, *attribute, text);
                replacements.push((*old, new));
            }
            _ => {}
        }
    }
    for (inner, changes) in &deeper {
        replacements.extend(member(*inner).map(|(member, is_free)| (*inner, changed(draft, member, changes, is_free))));
    }
    for (old, new) in replacements.into_iter().filter(|(old, new)| old != new) {
        draft.replace_member(edited, list, old, new);
    }
    edited
}

fn version(draft: &mut Draft, it: Instance, is_free: bool) -> u64 {
    if is_free {
        return it.id();
    }
    let copy = draft.copy(it, Vec::new());
    pass_on_links(draft, it, copy);
    copy
}
