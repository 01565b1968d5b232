//! Relationships that they have joined or split, and that still say the same of the same objects.

use super::edit_of;
use super::imports::Imports;
use crate::compare::{Node, Role, Term, Use, Version, relationships};
use crate::edits::rewrite;
use crate::merge::{Three, Versions};
use crate::text::Edit;
use foldhash::HashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Adds the edits of ours, and gives the links whose subjects they set.
pub fn edits<'a>(
    versions: Versions<'a>,
    changed: &[u64],
    imports: &mut Imports<'a>,
    edits: &mut Vec<Edit>,
) -> HashSet<Node<'a>> {
    let mut regrouped = HashSet::default();
    if !versions.keep_ids() {
        return regrouped;
    }
    let changed = HashSet::from_iter(changed);
    let removed = links(versions.base).filter(|link| versions.theirs.with_id(link.id()).is_none());
    let rewritten = links(versions.theirs).filter(|link| changed.contains(&link.id()));
    let digests = HashSet::from_iter(removed.chain(rewritten).map(Node::digest));
    let mut all = versions.map(|version| {
        let mut groups: BTreeMap<u64, Vec<Node>> = BTreeMap::new();
        for link in links(version).filter(|link| digests.contains(&link.digest())) {
            groups.entry(link.digest()).or_default().push(link);
        }
        groups
    });
    for (digest, base) in all.base {
        let (Some(ours), Some(theirs)) = (all.ours.remove(&digest), all.theirs.remove(&digest)) else { continue };
        if !is_only_regrouped(Three { base: &base, ours: &ours, theirs: &theirs }) {
            continue;
        }
        let (our_ids, their_ids) =
            (HashSet::from_iter(ours.iter().map(|it| it.id())), HashSet::from_iter(theirs.iter().map(|it| it.id())));
        let (kept, added): (Vec<Node>, Vec<Node>) = theirs.iter().partition(|link| our_ids.contains(&link.id()));
        let gone = Vec::from_iter(ours.iter().filter(|link| !their_ids.contains(&link.id())));
        let is_possible = added.iter().all(|&link| imports.can_import(link))
            && kept.iter().all(|&link| subjects(link).is_some_and(|list| imports.can_write(list)))
            && gone.iter().all(|link| versions.theirs.with_id(link.id()).is_none());
        if !is_possible {
            continue;
        }
        for link in kept {
            let own = versions.ours.with_id(link.id());
            if let Some((old, new)) = own.and_then(subjects).zip(subjects(link)) {
                edits.push(edit_of(old.node, old.span(), imports.write(new)));
                regrouped.insert(old.node);
            }
        }
        added.into_iter().for_each(|link| _ = imports.import(link));
        edits.extend(
            gone.into_iter().flat_map(|link| rewrite::remove_statement(versions.ours.graph.model, link.place())),
        );
    }
    regrouped
}

fn links<'a>(version: &'a Version<'a>) -> impl Iterator<Item = Node<'a>> {
    version.nodes().filter(|node| node.role() == Role::Link)
}

fn subjects(link: Node) -> Option<Term> {
    link.terms().find(|term| term.purpose() == Use::Subjects)
}

/// Each version's links say the same of their subjects.
fn is_only_regrouped(links: Three<&Vec<Node>>) -> bool {
    let groups = links.map(|links| {
        BTreeMap::from_iter(links.iter().map(|link| (link.id(), BTreeSet::from_iter(link.subjects().map(Node::id)))))
    });
    let all = |links: &Vec<Node>| {
        BTreeSet::from_iter(links.iter().flat_map(|link| link.subjects()).map(|it| (it.id(), it.key())))
    };
    let is_untouched = links.ours.iter().zip(links.base).all(|(ours, base)| ours.text() == base.text());
    groups.ours == groups.base
        && is_untouched
        && groups.theirs != groups.base
        && all(links.base) == all(links.theirs)
        && !links.all().into_iter().flatten().any(|&link| relationships::is_ordered(link))
}
