//! Relationships between documents: parents, and what supersedes what.
//!
//! A document can be the RelatingDocument of one relationship only, which has one RelationshipType. The standard has the
//! original list the documents that replace it. One that has children cannot, and is listed by its successor instead.

use crate::edits::Draft;
use crate::ifc::register::{Relation, SUPERSEDED_BY, SUPERSEDES};
use crate::ifc::spatial::Link;
use crate::schema::names::*;
use crate::syntax::{Elements, parse_id, strings};
use crate::text::words::quoted;

const LINK: Link =
    Link { entity: IfcDocumentInformationRelationship, holder: RelatingDocument, members: RelatedDocuments };

/// A document's own relationship, as the draft has it.
struct Own {
    id: u64,
    type_name: Option<String>,
}

impl Own {
    fn of(draft: &mut Draft, document: u64) -> Option<Own> {
        let view = draft.view();
        let stored = || Some(view.instance(document)?.users(LINK.entity, LINK.holder).first()?.id());
        let id = draft.known_record(LINK.entity, &document.to_string()).or_else(stored)?;
        let text = draft.value(id, RelationshipType)?;
        let raw = text.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        Some(Own { id, type_name: raw.map(|raw| strings::decode(raw).into_owned()) })
    }

    fn relation(&self) -> Relation {
        Relation::of(self.type_name.as_deref())
    }

    fn members(&self, draft: &mut Draft) -> Vec<u64> {
        let list = draft.value(self.id, LINK.members).filter(|list| list.starts_with('(')).unwrap_or("()".into());
        let members = Elements::new(&list, 0).map(|span| &list.as_str()[span]);
        members.filter(|member| member.starts_with('#')).map(parse_id).collect()
    }
}

/// The documents that list this one, each with what that means.
pub fn above(draft: &mut Draft, document: u64) -> Vec<(u64, Relation)> {
    let holders = draft.holders(LINK, document);
    holders.into_iter().filter_map(|holder| Some((holder, Own::of(draft, holder)?.relation()))).collect()
}

pub fn is_in_circle(draft: &mut Draft, document: u64) -> bool {
    let mut visited = foldhash::HashSet::default();
    let mut waiting = draft.holders(LINK, document);
    while let Some(holder) = waiting.pop() {
        if visited.insert(holder) {
            waiting.extend(draft.holders(LINK, holder));
        }
    }
    visited.contains(&document)
}

pub fn unlink(draft: &mut Draft, holder: u64, member: u64) {
    draft.unlink(LINK, member, |other| other == holder);
}

fn link(draft: &mut Draft, holder: u64, member: u64, type_name: Option<&str>) {
    draft.link(LINK, holder, member);
    if let Some(own) = Own::of(draft, holder).filter(|own| own.type_name.as_deref() != type_name) {
        draft.set(own.id, RelationshipType, &type_name.map_or("$".to_owned(), strings::quote));
    }
}

/// Without a type, the child joins those that the parent has.
pub fn add_child(draft: &mut Draft, parent: u64, child: u64, type_name: Option<&str>) -> Result<(), String> {
    match Relation::of(type_name) {
        Relation::Supersedes => return supersede(draft, parent, child),
        Relation::SupersededBy => return supersede(draft, child, parent),
        Relation::Parent => {}
    }
    let Some(own) = Own::of(draft, parent) else {
        link(draft, parent, child, type_name);
        return Ok(());
    };
    if own.relation() != Relation::Parent {
        turn_round(draft, parent, &own, 0)?;
        link(draft, parent, child, type_name);
        return Ok(());
    }
    if type_name.is_some()
        && type_name != own.type_name.as_deref()
        && own.members(draft).iter().any(|&other| other != child)
    {
        let theirs = own.type_name.as_deref().map_or("no RelationshipType".to_owned(), quoted);
        return Err(format!("the parent's other children have {theirs}, and IFC gives all its children one type"));
    }
    link(draft, parent, child, type_name.or(own.type_name.as_deref()));
    Ok(())
}

/// Frees a document's relationship for children, by saying what it said from the other side.
fn turn_round(draft: &mut Draft, document: u64, own: &Own, depth: usize) -> Result<(), String> {
    const MAX_REVISIONS: usize = 200;
    let opposite = if own.relation() == Relation::Supersedes { SUPERSEDED_BY } else { SUPERSEDES };
    for other in own.members(draft) {
        if let Some(next) =
            Own::of(draft, other).filter(|next| next.relation() == own.relation() && depth < MAX_REVISIONS)
        {
            turn_round(draft, other, &next, depth + 1)?;
        }
        if !can_list(draft, other, opposite) {
            return Err(TAKEN.to_owned());
        }
        unlink(draft, document, other);
        link(draft, other, document, Some(opposite));
    }
    Ok(())
}

const TAKEN: &str =
    "IFC lets a document relate to others in one way only, and both the old and the new one do so already";

fn can_list(draft: &mut Draft, document: u64, type_name: &str) -> bool {
    let Some(own) = Own::of(draft, document) else { return true };
    own.relation() == Relation::of(Some(type_name)) || own.members(draft).is_empty()
}

pub fn supersedes(draft: &mut Draft, new: u64, old: u64) -> bool {
    above(draft, old).contains(&(new, Relation::Supersedes))
        || above(draft, new).contains(&(old, Relation::SupersededBy))
}

pub fn supersede(draft: &mut Draft, new: u64, old: u64) -> Result<(), String> {
    if supersedes(draft, new, old) {
        return Ok(());
    }
    if supersedes(draft, old, new) {
        return Err("this makes a circle, in which each of two documents supersedes the other".to_owned());
    }
    for (holder, member, usual) in [(old, new, SUPERSEDED_BY), (new, old, SUPERSEDES)] {
        if can_list(draft, holder, usual) {
            let own = Own::of(draft, holder).filter(|own| own.relation() == Relation::of(Some(usual)));
            link(draft, holder, member, Some(own.and_then(|own| own.type_name).as_deref().unwrap_or(usual)));
            return Ok(());
        }
    }
    Err(TAKEN.to_owned())
}
