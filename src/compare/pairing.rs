//! Pairs the records of two lists, by one kind of evidence after another.

use super::hash::{self, mix};
use super::layout::{Role, SINGLE_LINKS};
use super::names;
use super::node::Node;
use crate::schema::names::*;
use foldhash::HashMap;
use std::collections::VecDeque;

pub struct Pairing<'a> {
    pub pairs: Vec<(Node<'a>, Node<'a>)>,
    /// Those that have no partner so far, in their order.
    pub old: Vec<Node<'a>>,
    pub new: Vec<Node<'a>>,
}

impl<'a> Pairing<'a> {
    pub fn new(old: impl IntoIterator<Item = Node<'a>>, new: impl IntoIterator<Item = Node<'a>>) -> Pairing<'a> {
        Pairing { pairs: Vec::new(), old: Vec::from_iter(old), new: Vec::from_iter(new) }
    }

    /// The members of a set, or the links of a subject.
    pub fn of_members(old: impl IntoIterator<Item = Node<'a>>, new: impl IntoIterator<Item = Node<'a>>) -> Pairing<'a> {
        let mut pairing = Pairing::new(old, new);
        let place = |node: Node| purpose(node).unwrap_or_else(|| node.entity_hash());
        pairing.in_order_by(|node| Some(node.reference()));
        pairing.unique_by(|node| Some(place(node)));
        pairing.unique_by(|node| Some(mix(place(node), names::of_members(node)?)));
        pairing.by_id(|node| Some(place(node)));
        pairing.in_order_by(|node| Some(place(node)));
        pairing
    }

    pub fn is_done(&self) -> bool {
        self.old.is_empty() || self.new.is_empty()
    }

    /// Pairs two records if they alone have some signature.
    pub fn unique_by(&mut self, signature: impl FnMut(Node<'a>) -> Option<u64>) {
        self.pair(signature, true);
    }

    /// Pairs the first two records with some signature, then the second two, and so on.
    pub fn in_order_by(&mut self, signature: impl FnMut(Node<'a>) -> Option<u64>) {
        self.pair(signature, false);
    }

    /// Pairs records with the same id and signature, unless a version was renumbered.
    pub fn by_id(&mut self, mut signature: impl FnMut(Node<'a>) -> Option<u64>) {
        self.unique_by(|node| if node.version.keeps_ids { Some(mix(node.id(), signature(node)?)) } else { None });
    }

    fn pair(&mut self, mut signature: impl FnMut(Node<'a>) -> Option<u64>, must_be_unique: bool) {
        if self.is_done() {
            return;
        }
        let mut groups: HashMap<u64, (usize, VecDeque<usize>)> = HashMap::default();
        for (position, &node) in self.new.iter().enumerate() {
            if let Some(signature) = signature(node) {
                groups.entry(signature).or_default().1.push_back(position);
            }
        }
        let old = Vec::from_iter(std::mem::take(&mut self.old).into_iter().map(|node| (node, signature(node))));
        for signature in old.iter().filter_map(|(_, signature)| signature.as_ref()) {
            if let Some((old_count, _)) = groups.get_mut(signature) {
                *old_count += 1;
            }
        }
        let mut is_paired = vec![false; self.new.len()];
        for (node, signature) in old {
            let partner = match signature.and_then(|signature| groups.get_mut(&signature)) {
                Some((old_count, new)) if !must_be_unique || (*old_count, new.len()) == (1, 1) => new.pop_front(),
                _ => None,
            };
            match partner {
                Some(position) => {
                    is_paired[position] = true;
                    self.pairs.push((node, self.new[position]));
                }
                None => self.old.push(node),
            }
        }
        let mut is_paired = is_paired.into_iter();
        self.new.retain(|_| is_paired.next() == Some(false));
    }
}

/// What a member or link is there for, if its holder should have only one for that: the container, a set or property
/// of some name, the unit of length, the link to some document.
pub fn purpose(node: Node) -> Option<u64> {
    if let Some(key) = node.key() {
        return Some(key);
    }
    if let Some(kind) = SINGLE_LINKS.into_iter().find(|&kind| node.role() == Role::Link && node.is(kind)) {
        return Some(hash::of_word(kind.as_str()));
    }
    if node.role() == Role::Link && !node.is_any(&[IfcMaterialProperties, IfcProfileProperties, IfcShapeAspect]) {
        let ends = Vec::from_iter(node.targets().filter_map(|end| end.key().or_else(|| names::of_value(end))));
        return if ends.is_empty() { None } else { Some(mix(node.entity_hash(), hash::of_set(ends))) };
    }
    names::of_value(node)
}
