//! Which records the merged model has: those that its roots lead to.

use super::graph::{MergedGraph, MergedRecord};
use crate::compare::{Node, Role, Version};
use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

pub struct Reached<'a> {
    /// For each of our records, whether it is needed as it is.
    ours: Vec<bool>,
    /// All other records, in the order in which they were found. None is `Keyed`.
    pub others: IndexSet<MergedRecord<'a>, RandomState>,
    /// The subjects of each link, apart from our records that have it in our version and stay as they are.
    pub subjects: HashMap<MergedRecord<'a>, Vec<MergedRecord<'a>>>,
}

impl<'a> Reached<'a> {
    pub fn from(graph: &MergedGraph<'a>, roots: Vec<MergedRecord<'a>>) -> Reached<'a> {
        let count = graph.versions.ours.graph.indices().len();
        let mut reached =
            Reached { ours: vec![false; count], others: IndexSet::default(), subjects: HashMap::default() };
        let mut waiting = Vec::new();
        for root in roots.into_iter().chain(in_circles(graph.versions.ours).into_iter().map(MergedRecord::Ours)) {
            waiting.push(root);
            while let Some(merged) = waiting.pop() {
                reached.visit(graph, merged, &mut waiting);
            }
        }
        reached
    }

    fn visit(&mut self, graph: &MergedGraph<'a>, merged: MergedRecord<'a>, waiting: &mut Vec<MergedRecord<'a>>) {
        let is_new = match merged {
            MergedRecord::Keyed(key) => return waiting.extend(graph.by_key.get(&key)),
            MergedRecord::Ours(node) => !std::mem::replace(&mut self.ours[node.index as usize], true),
            _ => self.others.insert(merged),
        };
        if !is_new {
            return;
        }
        graph.each_target(merged, |target| waiting.push(target));
        graph.each_link(merged, |link| {
            if !matches!(merged, MergedRecord::Ours(_)) {
                self.subjects.entry(link).or_default().push(merged);
            }
            waiting.push(link);
        });
    }

    pub fn has(&self, ours: Node) -> bool {
        self.ours[ours.index as usize]
    }
}

/// The values that only refer to each other. No root leads to them, and they are no less ours for that.
fn in_circles<'a>(version: &'a Version<'a>) -> Vec<Node<'a>> {
    let mut is_reached = vec![false; version.graph.indices().len()];
    let mut waiting = Vec::new();
    for root in version.nodes().filter(|node| node.role() != Role::Value || node.user_count() == 0) {
        waiting.push(root.index);
        while let Some(index) = waiting.pop() {
            if !std::mem::replace(&mut is_reached[index as usize], true) {
                waiting.extend(version.graph.edges(index).iter().map(|edge| edge.target));
            }
        }
    }
    version.nodes().filter(|node| !is_reached[node.index as usize]).collect()
}
