//! Merges all that stands on its own: objects and entries, their parts, and the values that nothing refers to.

use super::conflict::Clash;
use super::outs::{Merger, Out};
use super::three_way::Changer;
use super::{Nodes, Side, Three};
use crate::compare::{Care, Node, Pairing, Role, hash, names, purpose};
use crate::schema::names::*;

impl<'a> Merger<'a> {
    /// The records from which all others are reached.
    pub fn roots(&mut self, favoured: Side) -> Vec<Out<'a>> {
        self.favoured = favoured;
        let keys = self.all_keys();
        self.find_removals(&keys);
        self.in_circles.clear();
        // What is kept against a removal, or goes with one, may bear on what was merged before.
        loop {
            self.made.clear();
            self.keyed.clear();
            self.known.clear();
            self.placements.clear();
            self.removals.start_round();
            let mut roots = Vec::new();
            for &key in &keys {
                if self.merge_keyed(key) {
                    roots.push(Out::Keyed(key));
                }
            }
            roots.extend(self.loose_values());
            if !self.find_circles(&keys) && self.removals.is_settled() {
                return roots;
            }
        }
    }

    /// Those of ours in their order, then those that only theirs has.
    fn all_keys(&self) -> Vec<u64> {
        let Three { ours, theirs, .. } = self.versions;
        let stands_alone = |node: &Node| matches!(node.role(), Role::Object | Role::Entry | Role::Boundary);
        let only_theirs = theirs.nodes().filter(stands_alone).filter(|&node| ours.counterpart(node).is_none());
        ours.nodes().filter(stands_alone).chain(only_theirs).filter_map(Node::key).collect()
    }

    /// It says whether the record is in the merged model.
    fn merge_keyed(&mut self, key: u64) -> bool {
        let nodes = self.nodes_with_key(key);
        let Some(node) = nodes.ours.or(nodes.theirs) else { return false };
        let parts = Vec::from_iter([nodes.ours, nodes.theirs].into_iter().flatten().flat_map(parts_of));
        for &part in &parts {
            self.merge_part(part);
        }
        if self.removals.is_gone(key) {
            self.clashes.clear();
            return false;
        }
        let is_in_both = nodes.ours.is_some() && nodes.theirs.is_some();
        let is_same = |one: Option<Node>, other: Option<Node>| one.map(whole_hash) == other.map(whole_hash);
        let is_ours =
            is_same(nodes.ours, nodes.theirs) || is_same(nodes.base, nodes.theirs) && !self.removals.has_revived();
        let merged = if is_in_both && !is_ours { self.by_values(nodes) } else { None };
        let mut out = merged.unwrap_or_else(|| self.content_as_is(node));
        self.report_clashes(key, node);
        if self.in_circles.contains(&key) {
            out = self.with_favoured_holder(key, out).unwrap_or(out);
        }
        if !is_same(nodes.ours, nodes.theirs) {
            let Some(kept) = self.without_removed(key, out) else { return false };
            out = kept;
        }
        self.keyed.insert(key, out);
        true
    }

    /// A part is one fact of its owner. The merged model has it only if something refers to it.
    fn merge_part(&mut self, key: u64) {
        if self.keyed.contains_key(&key) {
            return;
        }
        let nodes = self.nodes_with_key(key);
        let out = match (nodes.ours, nodes.theirs) {
            (Some(ours), Some(theirs)) if ours.digest() == theirs.digest() => Out::Ours(ours),
            (Some(ours), Some(theirs)) => self.part_of_both(key, self.versions_of_part(key), ours, theirs),
            (Some(only), None) | (None, Some(only)) => self.content_as_is(only),
            (None, None) => return,
        };
        self.keyed.insert(key, out);
    }

    /// Where the owner shared its part with others in the base, that value stands for it.
    pub fn versions_of_part(&self, key: u64) -> Nodes<'a> {
        let nodes = self.nodes_with_key(key);
        let shared = || {
            let part = nodes.ours.or(nodes.theirs)?;
            let held = self.versions.base.counterpart(part.owner()?)?.targets();
            let all = Vec::from_iter(held.filter(|it| it.key().is_none() && it.entity_hash() == part.entity_hash()));
            let is_kept = |it: &Node| nodes.all().into_iter().flatten().any(|side| side.digest() == it.digest());
            if all.len() == 1 { all.first().copied() } else { all.into_iter().find(is_kept) }
        };
        Three { base: nodes.base.or_else(shared), ..nodes }
    }

    fn part_of_both(&mut self, key: u64, nodes: Nodes<'a>, ours: Node<'a>, theirs: Node<'a>) -> Out<'a> {
        let changer =
            if ours.is(IfcObjectPlacement) { self.placement(key).changer } else { self.changer_of_part(nodes) };
        let side = match changer {
            Changer::One(side) => side,
            Changer::Both => {
                if !ours.is(IfcObjectPlacement)
                    && let Some(out) = self.with_links_of_both(nodes)
                {
                    return out;
                }
                self.clashes.push(Clash::of_parts(nodes));
                self.favoured
            }
        };
        if side == Side::Ours { Out::Ours(ours) } else { self.vary(ours, theirs) }
    }

    pub fn changer_of_part(&mut self, nodes: Nodes<'a>) -> Changer {
        match Changer::of(nodes.map(|node| node.map(Node::digest))) {
            Changer::One(Side::Ours) => Changer::One(Side::Ours),
            Changer::One(Side::Theirs) => self.changer(nodes, Care::Exact),
            Changer::Both => self.changer(nodes, Care::Meaning),
        }
    }

    /// They merge as one set, in which those without a name are paired only by their content or their id.
    fn loose_values(&mut self) -> Vec<Out<'a>> {
        let is_history = |node: &Node| node.is_any(&names::HISTORY);
        let Three { base, ours, theirs } =
            self.versions.map(|version| Vec::from_iter(version.loose_values().filter(|node| !is_history(node))));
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
        if !self.has_base {
            added.by_id(|node| Some(node.entity_hash()));
        }
        let merged = self.members(&ours, &theirs, [with_ours.pairs, with_theirs.pairs, added.pairs]);
        self.report_loose_clashes();
        let mut roots = Vec::from_iter(merged.into_iter().filter(|&out| self.can_stay_loose(out)));
        roots.extend(self.versions.ours.loose_values().filter(is_history).map(Out::Ours));
        roots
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
