//! Hashes by which records are recognised before they have keys.

use super::hash::{self, mix};
use super::layout::Role;
use super::node::Node;
use crate::ifc::placement;
use crate::model::View;
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};

/// What lies deeper than this below a record does not help to recognise it.
const MAX_DEPTH: usize = 64;

#[derive(Default)]
pub struct Signatures<'a> {
    contents: HashMap<Node<'a>, u64>,
}

impl<'a> Signatures<'a> {
    /// All that a record and those below it say. Other objects count as alike.
    pub fn content(&mut self, node: Node<'a>) -> u64 {
        self.content_within(node, MAX_DEPTH)
    }

    fn content_within(&mut self, node: Node<'a>, depth: usize) -> u64 {
        let mut sum = node.own_hash();
        if depth == 0 || node.edges().is_empty() {
            return sum;
        }
        if let Some(&known) = self.contents.get(&node) {
            return known;
        }
        for &edge in node.edges().iter().filter(|&&edge| node.version.is_content(node.index, edge)) {
            let target = node.version.node(edge.target);
            let has_identity = target.is_any(&[IfcObjectDefinition, IfcRelationship]);
            let below = if has_identity { 0 } else { self.content_within(target, depth - 1) };
            sum = sum.wrapping_add(edge.share(below));
        }
        // Most records have one user, and would only fill the table.
        if node.user_count() != 1 {
            self.contents.insert(node, sum);
        }
        sum
    }

    /// As `content`, with the record's own links, such as its sets.
    pub fn with_links(&mut self, node: Node<'a>) -> u64 {
        mix(self.content(node), hash::of_set(node.links().map(|link| self.content(link))))
    }

    /// An object's attributes, shape, place in the world and links to other objects. `key` gives the keys of those
    /// that are recognised so far. An object without a name or a place has nothing to be known by.
    pub fn standing(&mut self, object: Node<'a>, key: impl Fn(Node<'a>) -> Option<u64>) -> Option<u64> {
        if object.string(&[Name, Tag]).is_none() && object.target(ObjectPlacement).is_none() {
            return None;
        }
        let mut parts = Vec::new();
        for target in object.targets().filter(|target| !target.is(IfcPropertySetDefinition)) {
            parts.push(world_hash(target).unwrap_or_else(|| self.content(target)));
        }
        for link in object.links() {
            let ends = link.targets().filter(|end| end.is(IfcObjectDefinition));
            parts.extend(ends.map(|end| mix(link.entity_hash(), key(end).unwrap_or_else(|| end.own_hash()))));
        }
        Some(mix(object.own_hash(), hash::of_set(parts)))
    }
}

/// For each of some records of one version that is in use, a hash of the ids of what uses it. A link stands for its
/// subjects.
pub fn uses<'a>(records: &[Node<'a>]) -> HashMap<Node<'a>, u64> {
    let (wanted, mut uses) = (HashSet::from_iter(records.iter().copied()), HashMap::default());
    for user in records.iter().take(1).flat_map(|record| record.version.nodes()) {
        for target in user.targets().filter(|target| wanted.contains(target)) {
            let ids = match user.role() {
                Role::Link => hash::of_set(user.subjects().map(Node::id)),
                _ => hash::of_set([user.id()]),
            };
            let sum: &mut u64 = uses.entry(target).or_default();
            *sum = sum.wrapping_add(ids);
        }
    }
    uses
}

fn world_hash(node: Node) -> Option<u64> {
    const STEPS_PER_UNIT: f64 = 1e3;
    let view = View::new(node.version.graph.model);
    let world = placement::world(node.instance(&view)?)?;
    Some(hash::of_all(world.to_cols_array().map(|number| (number * STEPS_PER_UNIT).round() as i64 as u64)))
}
