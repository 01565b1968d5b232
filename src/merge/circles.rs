//! If ours makes one object a part of another, and theirs does the reverse, no field has two values, and yet both
//! cannot hold.

use super::outs::{Merger, Out};
use crate::compare::diff::shown;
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

impl<'a> Merger<'a> {
    fn merged_holder(&self, key: u64) -> Option<u64> {
        let mut holder = None;
        self.each_link(*self.keyed.get(&key)?, |link| {
            holder = holder.or_else(|| holder_in(self.template(link).filter(|link| link.is_any(&HOLDINGS))?));
        });
        holder
    }

    /// Notes the objects that have come to hold themselves, and says whether there is a new one.
    pub fn find_circles(&mut self, keys: &[u64]) -> bool {
        let mut found = HashSet::default();
        for &key in keys.iter().filter(|key| matches!(self.keyed.get(key), Some(Out::Made(_)))) {
            let holders = std::iter::successors(self.merged_holder(key), |&key| self.merged_holder(key));
            let Some(length) = holders.clone().take(MAX_CHAIN).position(|holder| holder == key) else { continue };
            found.extend(holders.take(length + 1));
        }
        let mut has_new = false;
        for &key in keys.iter().filter(|key| found.contains(key)) {
            let nodes = self.nodes_with_key(key);
            let (Some(ours), Some(theirs)) = (nodes.ours, nodes.theirs) else { continue };
            let links = [ours, theirs].map(|object| holdings(object).next());
            if links[0].map(holder_in) == links[1].map(holder_in) || !self.in_circles.insert(key) {
                continue;
            }
            let [one, other] =
                links.map(|link| link.map_or("unset".to_owned(), |it| shown(&self.comparer.record_value(it))));
            let description =
                format!("parent: ours {one}, theirs {other}; with the other changes it would hold itself");
            self.report((key, "parent".to_owned()), ours, description);
            has_new = true;
        }
        has_new
    }

    /// An object in such a circle, with the holder that the favoured side gives it.
    pub fn with_favoured_holder(&mut self, key: u64, out: Out<'a>) -> Option<Out<'a>> {
        let (favoured, mut made) = (self.nodes_with_key(key).of(self.favoured)?, self.opened(out)?);
        made.links.retain(|&link| !self.template(link).is_some_and(|link| link.is_any(&HOLDINGS)));
        made.links.extend(holdings(favoured).map(|link| self.reference(link)));
        Some(self.add(made))
    }
}
