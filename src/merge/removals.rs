//! What one side has removed, and the other has changed or used.
//!
//! In the outcome that favours the side that kept it, it is revived with all that it needs. In the other it is gone,
//! and each use of it is taken back.

use super::keyed::parts_of;
use super::outs::{Merger, Out};
use super::{Nodes, Side};
use crate::compare::diff::describe::{field_of_link, field_of_term};
use crate::compare::{Care, Node, Role, names, purpose};
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};

#[derive(Default)]
pub struct Removals<'a> {
    /// The keys that the merged model lacks, each with the side that still has it.
    gone: HashMap<u64, Side>,
    revived: HashSet<u64>,
    /// Those that went only because something that they need did.
    dropped: HashSet<u64>,
    /// The keys in `gone` that each record needs.
    needs: HashMap<Out<'a>, Vec<u64>>,
    /// What this round has found for the next one.
    to_revive: Vec<u64>,
    to_drop: Vec<(u64, Side)>,
}

impl Removals<'_> {
    pub fn is_gone(&self, key: u64) -> bool {
        self.gone.contains_key(&key)
    }

    pub fn has_revived(&self) -> bool {
        !self.revived.is_empty()
    }

    pub fn start_round(&mut self) {
        self.needs.clear();
        for key in self.to_revive.drain(..) {
            self.gone.remove(&key);
            self.revived.insert(key);
        }
        for (key, keeper) in self.to_drop.drain(..) {
            self.gone.insert(key, keeper);
            self.dropped.insert(key);
        }
    }

    pub fn is_settled(&self) -> bool {
        self.to_revive.is_empty() && self.to_drop.is_empty()
    }
}

/// Programs clear these away when nothing uses them, so a new use is no conflict.
fn only_serves(node: Node) -> bool {
    node.is_any(&names::AIDS) || node.is(IfcRepresentationContext)
}

/// Whether an object is not valid without this link.
fn is_vital(link: Node, subject: Node) -> bool {
    link.is_any(&[IfcRelVoidsElement, IfcRelProjectsElement, IfcRelAdheresToElement])
        || link.is(IfcRelAggregates) && subject.is(IfcSpatialStructureElement)
}

impl<'a> Merger<'a> {
    pub fn find_removals(&mut self, keys: &[u64]) {
        self.removals = Removals::default();
        for &key in keys {
            let nodes = self.nodes_with_key(key);
            let (Some(base), Some(kept), None) =
                (nodes.base, nodes.ours.or(nodes.theirs), nodes.ours.and(nodes.theirs))
            else {
                continue;
            };
            let (keeper, changes) = (self.side_of(kept), self.own_changes(base, kept));
            if !changes.is_empty() {
                self.report_removal(key, kept, format!("changed it: {}", changes.join("; ")));
            }
            if !changes.is_empty() && keeper == self.favoured {
                self.removals.revived.insert(key);
            } else {
                self.removals.gone.insert(key, keeper);
            }
        }
    }

    fn own_changes(&mut self, base: Node<'a>, kept: Node<'a>) -> Vec<String> {
        let mut changes = Vec::from_iter(self.comparer.fields(base, kept).iter().map(|change| change.line()));
        match (base.target(ObjectPlacement), kept.target(ObjectPlacement)) {
            (None, None) => {}
            (Some(old), Some(new)) if self.comparer.likeness.records(old, new, Care::Meaning) => {}
            (Some(old), Some(new)) if self.comparer.world(old).and(self.comparer.world(new)).is_some() => {
                changes.extend(self.comparer.motion(old, new));
            }
            _ => changes.push("placement".to_owned()),
        }
        changes
    }

    /// A link that one side dropped only because it removed the other end, where that is revived.
    pub fn link_to_revived(&self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        let kept = nodes.ours.xor(nodes.theirs).filter(|node| node.role() == Role::Link)?;
        let mut ends = kept.targets().filter_map(Node::key);
        if ends.any(|key| self.removals.revived.contains(&key)) { Some(self.reference(kept)) } else { None }
    }

    /// The keys that are gone among those that a record refers to, or one below it.
    fn needs(&mut self, out: Out<'a>) -> Vec<u64> {
        if let Out::Keyed(key) = out {
            let owner = self.nodes_with_key(key).all().into_iter().flatten().find_map(|part| part.owner()?.key());
            return Vec::from_iter(Some(owner.unwrap_or(key)).filter(|&key| self.removals.is_gone(key)));
        }
        if let Some(known) = self.removals.needs.get(&out) {
            return known.clone();
        }
        self.removals.needs.insert(out, Vec::new());
        let mut below = Vec::new();
        self.each_target(out, |target| below.push(target));
        self.each_link(out, |link| below.push(link));
        let all = self.needs_of_all(&below);
        self.removals.needs.insert(out, all.clone());
        all
    }

    fn needs_of_all(&mut self, outs: &[Out<'a>]) -> Vec<u64> {
        let mut all = Vec::from_iter(outs.iter().flat_map(|&out| self.needs(out)));
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Says whether a use of these records stands, and notes the conflicts. `user` has them as `field`.
    fn may_use(&mut self, user: Node<'a>, field: impl Fn() -> String, outs: &[Out<'a>]) -> bool {
        let mut stands = true;
        for key in self.needs_of_all(outs) {
            let (keeper, nodes) = (self.removals.gone[&key], self.nodes_with_key(key));
            let Some(kept) = nodes.of(keeper) else { continue };
            let is_dropped = self.removals.dropped.contains(&key);
            let is_user_revived = user.key().is_some_and(|key| self.removals.revived.contains(&key));
            let is_consequence = is_dropped || is_user_revived && !only_serves(user);
            if !only_serves(kept) && !is_consequence {
                self.report_removal(key, kept, format!("uses it: {} of {}", field(), self.comparer.title(user)));
            }
            if !is_dropped && (keeper == self.favoured || only_serves(kept)) {
                self.removals.to_revive.push(key);
            } else {
                stands = false;
            }
        }
        stands
    }

    pub fn can_stay_loose(&mut self, out: Out<'a>) -> bool {
        let Some(node) = self.template(out).filter(|_| !self.removals.gone.is_empty()) else { return true };
        self.may_use(node, || "a value".to_owned(), &[out])
    }

    /// An object or entry with each use of what is gone taken back. A new one that cannot do without goes too.
    pub fn without_removed(&mut self, key: u64, out: Out<'a>) -> Option<Out<'a>> {
        if self.removals.gone.is_empty() {
            return Some(out);
        }
        let nodes = self.nodes_with_key(key);
        let mut made = self.opened(out)?;
        let (user, remover) = (made.template, nodes.of(self.favoured));
        let own_parts = Vec::from_iter([nodes.ours, nodes.theirs].into_iter().flatten().flat_map(parts_of));
        let (mut is_changed, mut is_lost) = (false, false);
        for term in user.terms() {
            let mut outs = made.values[term.position].outs().to_vec();
            let parts = Vec::from_iter(own_parts.iter().copied().filter(|&part| outs.contains(&Out::Keyed(part))));
            outs.extend(parts.iter().filter_map(|part| self.keyed.get(part)));
            if self.may_use(user, || field_of_term(term), &outs) {
                continue;
            }
            parts.into_iter().for_each(|part| self.take_back_part(part));
            made.values[term.position] = self.take_value(self.favoured, nodes.map(|node| node?.beside(term)));
            (is_changed, is_lost) = (true, is_lost || remover.is_none());
        }
        for link in std::mem::take(&mut made.links) {
            let Some(record) = self.template(link) else { continue };
            if self.may_use(user, || field_of_link(record), &[link]) {
                made.links.push(link);
                continue;
            }
            let in_its_place = remover.into_iter().flat_map(Node::links).find(|&it| purpose(it) == purpose(record));
            made.links.extend(in_its_place.map(|link| self.reference(link)));
            (is_changed, is_lost) = (true, is_lost || remover.is_none() && is_vital(record, user));
        }
        if is_lost {
            self.removals.to_drop.push((key, self.side_of(user)));
            return None;
        }
        if !is_changed {
            return Some(out);
        }
        // What the favoured side has in their place may need something that the other side has removed.
        let values = made.values.iter().flat_map(|value| value.outs()).copied();
        let mut all = Vec::from_iter(values.chain(made.links.iter().copied()));
        let parts = Vec::from_iter(own_parts.into_iter().filter(|&part| all.contains(&Out::Keyed(part))));
        all.extend(parts.iter().filter_map(|part| self.keyed.get(part)));
        self.may_use(user, || "a field".to_owned(), &all);
        Some(self.add(made))
    }

    fn take_back_part(&mut self, key: u64) {
        let nodes = self.nodes_with_key(key);
        let out = match (self.favoured, nodes.ours, nodes.of(self.favoured)) {
            (Side::Theirs, Some(ours), Some(theirs)) => self.vary(ours, theirs),
            (_, _, Some(favoured)) => self.content_as_is(favoured),
            _ => return,
        };
        self.keyed.insert(key, out);
    }
}
