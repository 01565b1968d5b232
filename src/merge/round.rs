//! Merges all that stands on its own: objects and entries, their parts, and the values that nothing refers to.

use super::changer::Changer;
use super::circles::Circles;
use super::conflict::{Clash, Conflicts};
use super::fields::FieldMerger;
use super::graph::{MergedGraph, MergedRecord};
use super::placements::Placements;
use super::removals::{Removals, Uses};
use super::{Nodes, Side, Three, Versions};
use crate::compare::diff::Comparer;
use crate::compare::{Node, Pairing, Role, hash, purpose};
use crate::schema::names::*;

/// Fills the graph in favour of one side, and gives the records from which all others are reached.
pub fn fill<'a>(
    graph: &mut MergedGraph<'a>,
    comparer: &mut Comparer<'a>,
    conflicts: &mut Conflicts,
    favoured: Side,
) -> Vec<MergedRecord<'a>> {
    let versions = graph.versions;
    let keys = all_keys(versions);
    let mut removals = Removals::find(versions, comparer, conflicts, favoured, &keys);
    let mut circles = Circles::default();
    // What is kept against a removal, or goes with one, may bear on what was merged before.
    loop {
        graph.clear();
        removals.start_round();
        let mut round = Round {
            fields: FieldMerger::new(graph, comparer, favoured, removals.revived().clone()),
            placements: Placements::new(versions, favoured),
            removals: &mut removals,
            circles: &circles,
            conflicts,
        };
        let mut roots =
            Vec::from_iter(keys.iter().copied().filter(|&key| round.merge_keyed(key)).map(MergedRecord::Keyed));
        roots.extend(round.loose_values());
        removals.drop_emptied_groups(versions, favoured);
        if !circles.find(graph, comparer, conflicts, &keys) && removals.is_settled() {
            return roots;
        }
    }
}

/// Those of ours in their order, then those that only theirs has.
fn all_keys(versions: Versions) -> Vec<u64> {
    let Three { ours, theirs, .. } = versions;
    let stands_alone = |node: &Node| matches!(node.role(), Role::Object | Role::Entry | Role::Boundary);
    let only_theirs = theirs.nodes().filter(stands_alone).filter(|&node| ours.counterpart(node).is_none());
    ours.nodes().filter(stands_alone).chain(only_theirs).filter_map(Node::key).collect()
}

/// One pass over all that stands on its own.
struct Round<'m, 'a> {
    fields: FieldMerger<'m, 'a>,
    placements: Placements<'a>,
    removals: &'m mut Removals<'a>,
    circles: &'m Circles,
    conflicts: &'m mut Conflicts,
}

impl<'m, 'a> Round<'m, 'a> {
    fn uses(&mut self) -> Uses<'_, 'm, 'a> {
        Uses { removals: self.removals, fields: &mut self.fields, conflicts: self.conflicts }
    }

    /// It says whether the record is in the merged model.
    fn merge_keyed(&mut self, key: u64) -> bool {
        let nodes = self.fields.graph.versions.with_key(key);
        let Some(node) = nodes.ours.or(nodes.theirs) else { return false };
        let parts = Vec::from_iter([nodes.ours, nodes.theirs].into_iter().flatten().flat_map(parts_of));
        for &part in &parts {
            self.merge_part(part);
        }
        if self.removals.is_gone(key) {
            self.fields.clashes.clear();
            return false;
        }
        let is_in_both = nodes.ours.is_some() && nodes.theirs.is_some();
        let is_same = |one: Option<Node>, other: Option<Node>| one.map(whole_hash) == other.map(whole_hash);
        let is_ours = is_same(nodes.ours, nodes.theirs)
            || is_same(nodes.base, nodes.theirs) && self.removals.revived().is_empty();
        let by_values = if is_in_both && !is_ours { self.fields.by_values(nodes) } else { None };
        let mut merged = by_values.unwrap_or_else(|| self.fields.graph.content_as_is(node));
        for clash in std::mem::take(&mut self.fields.clashes) {
            self.conflicts.report_clash(self.fields.comparer, key, node, clash);
        }
        merged =
            self.circles.with_favoured_holder(self.fields.graph, self.fields.favoured, key, merged).unwrap_or(merged);
        if !is_same(nodes.ours, nodes.theirs) {
            let Some(kept) = self.uses().without_removed(key, merged) else { return false };
            merged = kept;
        }
        self.fields.graph.by_key.insert(key, merged);
        true
    }

    /// A part is one fact of its owner. The merged model has it only if something refers to it.
    fn merge_part(&mut self, key: u64) {
        if self.fields.graph.by_key.contains_key(&key) {
            return;
        }
        let nodes = self.fields.graph.versions.with_key(key);
        let merged = match (nodes.ours, nodes.theirs) {
            (Some(ours), Some(theirs)) if ours.digest() == theirs.digest() => MergedRecord::Ours(ours),
            (Some(ours), Some(theirs)) => self.part_of_both(key, self.fields.graph.versions.of_part(key), ours, theirs),
            (Some(only), None) | (None, Some(only)) => self.fields.graph.content_as_is(only),
            (None, None) => return,
        };
        self.fields.graph.by_key.insert(key, merged);
    }

    fn part_of_both(&mut self, key: u64, nodes: Nodes<'a>, ours: Node<'a>, theirs: Node<'a>) -> MergedRecord<'a> {
        let changer = if ours.is(IfcObjectPlacement) {
            self.placements.changer(self.fields.comparer, key)
        } else {
            Changer::of_part(&mut self.fields.comparer.likeness, nodes)
        };
        let side = match changer {
            Changer::One(side) => side,
            Changer::Both => {
                if !ours.is(IfcObjectPlacement)
                    && let Some(merged) = self.fields.with_links_of_both(nodes)
                {
                    return merged;
                }
                self.fields.clashes.push(Clash::of_parts(nodes));
                self.fields.favoured
            }
        };
        if side == Side::Ours { MergedRecord::Ours(ours) } else { self.fields.graph.vary(ours, theirs) }
    }

    /// They merge as one set, in which those without a name are paired only by their content or their id.
    fn loose_values(&mut self) -> Vec<MergedRecord<'a>> {
        let versions = self.fields.graph.versions;
        let Three { base, mut ours, theirs } = versions.map(|version| Vec::from_iter(version.loose_values()));
        ours.retain(|&value| !is_cleared_away(versions, value));
        let with_base = |side: &[Node<'a>]| {
            let mut pairing = Pairing::new(base.iter().copied(), side.iter().copied());
            pairing.by_id(|node| Some(node.digest()));
            pairing.in_order_by(|node| Some(node.digest()));
            pairing.unique_by(purpose);
            pairing.by_id(|node| Some(node.entity_hash()));
            pairing
        };
        let (with_ours, with_theirs) = (with_base(&ours), with_base(&theirs));
        let mut added = Pairing::new(with_ours.new, with_theirs.new);
        added.in_order_by(|node| Some(node.digest()));
        if !self.fields.graph.twins.has_base {
            added.by_id(|node| Some(node.entity_hash()));
        }
        let all = self.fields.members(&ours, &theirs, [with_ours.pairs, with_theirs.pairs, added.pairs]);
        for clash in std::mem::take(&mut self.fields.clashes) {
            self.conflicts.report_loose(self.fields.comparer, clash);
        }
        all.into_iter().filter(|&merged| self.uses().can_stay_loose(merged)).collect()
    }
}

/// The keys of an object's placement, maps and axes.
pub fn parts_of(owner: Node) -> impl Iterator<Item = u64> {
    owner.targets().filter(move |target| target.owner() == Some(owner)).filter_map(Node::key)
}

/// Of a record with its parts.
fn whole_hash(node: Node) -> u64 {
    let parts = node.targets().filter(|target| target.role() == Role::Part);
    hash::mix(node.digest(), hash::of_set(parts.map(Node::digest)))
}

/// Whether they have deleted a value that was in use, and that we have left as it was.
fn is_cleared_away(versions: Versions, ours: Node) -> bool {
    let is_unchanged = |base: Node| base.user_count() > 0 && base.digest() == ours.digest();
    versions.keep_ids()
        && versions.base.with_id(ours.id()).is_some_and(is_unchanged)
        && versions.theirs.with_id(ours.id()).is_none()
}
