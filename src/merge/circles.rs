//! If ours makes one object a part of another, and theirs does the reverse, no field has two values, and yet both
//! cannot hold.

use super::Side;
use super::conflict::Conflicts;
use super::graph::{MergedGraph, MergedRecord};
use crate::compare::diff::{Comparer, shown};
use crate::compare::{Node, Role};
use crate::schema::{TypeName, names::*};
use foldhash::HashSet;

const HOLDINGS: [TypeName; 2] = [IfcRelAggregates, IfcRelNests];
/// No real object lies deeper.
const MAX_CHAIN: usize = 256;

fn holdings(object: Node) -> impl Iterator<Item = Node> {
    object.links().filter(|link| link.is_any(&HOLDINGS))
}

fn holder_in(link: Node) -> Option<u64> {
    link.targets().find(|end| end.role() == Role::Object)?.key()
}

fn merged_holder(graph: &MergedGraph, key: u64) -> Option<u64> {
    let mut holder = None;
    graph.each_link(*graph.by_key.get(&key)?, |link| {
        holder = holder.or_else(|| holder_in(graph.template(link).filter(|link| link.is_any(&HOLDINGS))?));
    });
    holder
}

/// The keys of the objects that would hold themselves.
#[derive(Default)]
pub struct Circles(HashSet<u64>);

impl Circles {
    /// Notes the objects that have come to hold themselves, and says whether there is a new one.
    pub fn find<'a>(
        &mut self,
        graph: &MergedGraph<'a>,
        comparer: &Comparer<'a>,
        conflicts: &mut Conflicts,
        keys: &[u64],
    ) -> bool {
        let mut found = HashSet::default();
        for &key in keys.iter().filter(|key| matches!(graph.by_key.get(key), Some(MergedRecord::New(_)))) {
            let holders = std::iter::successors(merged_holder(graph, key), |&key| merged_holder(graph, key));
            let Some(length) = holders.clone().take(MAX_CHAIN).position(|holder| holder == key) else { continue };
            found.extend(holders.take(length + 1));
        }
        let mut has_new = false;
        for &key in keys.iter().filter(|key| found.contains(key)) {
            let nodes = graph.versions.with_key(key);
            let (Some(ours), Some(theirs)) = (nodes.ours, nodes.theirs) else { continue };
            let links = [ours, theirs].map(|object| holdings(object).next());
            if links[0].map(holder_in) == links[1].map(holder_in) || !self.0.insert(key) {
                continue;
            }
            let [one, other] =
                links.map(|link| link.map_or("unset".to_owned(), |it| shown(&comparer.record_value(it))));
            let description =
                format!("parent: ours {one}, theirs {other}; with the other changes it would hold itself");
            conflicts.report(comparer, (key, "parent".to_owned()), ours, description);
            has_new = true;
        }
        has_new
    }

    /// An object in such a circle, with the holder that the favoured side gives it.
    pub fn with_favoured_holder<'a>(
        &self,
        graph: &mut MergedGraph<'a>,
        favoured: Side,
        key: u64,
        merged: MergedRecord<'a>,
    ) -> Option<MergedRecord<'a>> {
        if !self.0.contains(&key) {
            return None;
        }
        let (favoured, mut new_record) = (graph.versions.with_key(key).of(favoured)?, graph.opened(merged)?);
        new_record.links.retain(|&link| !graph.template(link).is_some_and(|link| link.is_any(&HOLDINGS)));
        new_record.links.extend(holdings(favoured).map(|link| graph.reference(link)));
        Some(graph.add(new_record))
    }
}
