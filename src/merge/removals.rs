//! What one side has removed, and the other has changed or used.
//!
//! In the outcome that favours the side that kept it, it is revived with all that it needs. In the other it is gone,
//! and each use of it is taken back.

use super::conflict::Conflicts;
use super::fields::FieldMerger;
use super::graph::{MergedGraph, MergedRecord};
use super::round::parts_of;
use super::{Side, Versions};
use crate::compare::diff::Comparer;
use crate::compare::diff::describe::{field_of_link, field_of_term};
use crate::compare::{Node, Role, Tolerance, names, purpose};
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
    needs: HashMap<MergedRecord<'a>, Vec<u64>>,
    /// What this round has found for the next one.
    to_revive: Vec<u64>,
    to_drop: Vec<(u64, Side)>,
}

impl<'a> Removals<'a> {
    pub fn find(
        versions: Versions<'a>,
        comparer: &mut Comparer<'a>,
        conflicts: &mut Conflicts,
        favoured: Side,
        keys: &[u64],
    ) -> Removals<'a> {
        let mut removals = Removals::default();
        for &key in keys {
            let nodes = versions.with_key(key);
            let (base, kept, keeper) = match (nodes.base, nodes.ours, nodes.theirs) {
                (Some(base), Some(kept), None) => (base, kept, Side::Ours),
                (Some(base), None, Some(kept)) => (base, kept, Side::Theirs),
                _ => continue,
            };
            let changes = own_changes(comparer, base, kept);
            if !changes.is_empty() {
                report(conflicts, comparer, key, (kept, keeper), format!("changed it: {}", changes.join("; ")));
            }
            if !changes.is_empty() && keeper == favoured {
                removals.revived.insert(key);
            } else {
                removals.gone.insert(key, keeper);
            }
        }
        removals
    }

    /// A group that the losing side made for objects that are all gone goes with them.
    pub fn drop_emptied_groups(&mut self, versions: Versions<'a>, favoured: Side) {
        if self.gone.is_empty() {
            return;
        }
        let (loser, mut has_members) = (favoured.other(), HashMap::default());
        for link in versions.of(loser).nodes().filter(|node| node.role() == Role::Link && node.is(IfcRelAssignsToGroup))
        {
            let Some(group) = link.target(RelatingGroup).and_then(Node::key) else { continue };
            let has_member = link.subjects().any(|member| !member.key().is_some_and(|key| self.is_gone(key)));
            *has_members.entry(group).or_insert(false) |= has_member;
        }
        for (group, has_member) in has_members {
            let nodes = versions.with_key(group);
            if !has_member && nodes.base.is_none() && nodes.of(favoured).is_none() && !self.is_gone(group) {
                self.to_drop.push((group, loser));
            }
        }
    }

    pub fn is_gone(&self, key: u64) -> bool {
        self.gone.contains_key(&key)
    }

    pub fn revived(&self) -> &HashSet<u64> {
        &self.revived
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

    /// The keys that are gone among those that a record refers to, or one below it.
    fn needs(&mut self, graph: &MergedGraph<'a>, merged: MergedRecord<'a>) -> Vec<u64> {
        if let MergedRecord::Keyed(key) = merged {
            let owner = graph.versions.with_key(key).all().into_iter().flatten().find_map(|part| part.owner()?.key());
            return Vec::from_iter(Some(owner.unwrap_or(key)).filter(|&key| self.is_gone(key)));
        }
        if let Some(known) = self.needs.get(&merged) {
            return known.clone();
        }
        self.needs.insert(merged, Vec::new());
        let mut below = Vec::new();
        graph.each_target(merged, |target| below.push(target));
        graph.each_link(merged, |link| below.push(link));
        let all = self.needs_of_all(graph, &below);
        self.needs.insert(merged, all.clone());
        all
    }

    fn needs_of_all(&mut self, graph: &MergedGraph<'a>, records: &[MergedRecord<'a>]) -> Vec<u64> {
        let mut all = Vec::from_iter(records.iter().flat_map(|&merged| self.needs(graph, merged)));
        all.sort_unstable();
        all.dedup();
        all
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

fn own_changes<'a>(comparer: &mut Comparer<'a>, base: Node<'a>, kept: Node<'a>) -> Vec<String> {
    let mut changes = Vec::from_iter(comparer.fields(base, kept).iter().map(|change| change.line()));
    match (base.target(ObjectPlacement), kept.target(ObjectPlacement)) {
        (None, None) => {}
        (Some(old), Some(new)) if comparer.likeness.records(old, new, Tolerance::Meaning) => {}
        (Some(old), Some(new)) if comparer.world(old).and(comparer.world(new)).is_some() => {
            changes.extend(comparer.motion(old, new));
        }
        _ => changes.push("placement".to_owned()),
    }
    changes
}

/// `deed` is what the side that kept the record has done with it.
fn report<'a>(
    conflicts: &mut Conflicts,
    comparer: &Comparer<'a>,
    key: u64,
    (kept, keeper): (Node<'a>, Side),
    deed: String,
) {
    let description = format!("{} removed it, and {} {deed}", keeper.other().name(), keeper.name());
    conflicts.report(comparer, (key, deed), kept, description);
}

/// Settles the uses that one merged record makes of what is gone.
pub struct Uses<'u, 'm, 'a> {
    pub removals: &'u mut Removals<'a>,
    pub fields: &'u mut FieldMerger<'m, 'a>,
    pub conflicts: &'u mut Conflicts,
}

impl<'a> Uses<'_, '_, 'a> {
    /// Says whether a use of these records stands, and notes the conflicts. `user` has them as `field`.
    fn may_use(&mut self, user: Node<'a>, field: impl Fn() -> String, records: &[MergedRecord<'a>]) -> bool {
        let mut stands = true;
        for key in self.removals.needs_of_all(self.fields.graph, records) {
            let (keeper, nodes) = (self.removals.gone[&key], self.fields.graph.versions.with_key(key));
            let Some(kept) = nodes.of(keeper) else { continue };
            let is_dropped = self.removals.dropped.contains(&key);
            let is_user_revived = user.key().is_some_and(|key| self.removals.revived.contains(&key));
            let is_consequence = is_dropped || is_user_revived && !only_serves(user);
            if !only_serves(kept) && !is_consequence {
                let deed = format!("uses it: {} of {}", field(), self.fields.comparer.title(user));
                report(self.conflicts, self.fields.comparer, key, (kept, keeper), deed);
            }
            if !is_dropped && (keeper == self.fields.favoured || only_serves(kept)) {
                self.removals.to_revive.push(key);
            } else {
                stands = false;
            }
        }
        stands
    }

    pub fn can_stay_loose(&mut self, merged: MergedRecord<'a>) -> bool {
        let Some(node) = self.fields.graph.template(merged).filter(|_| !self.removals.gone.is_empty()) else {
            return true;
        };
        self.may_use(node, || "a value".to_owned(), &[merged])
    }

    /// An object or entry with each use of what is gone taken back. A new one that cannot do without goes too.
    pub fn without_removed(&mut self, key: u64, merged: MergedRecord<'a>) -> Option<MergedRecord<'a>> {
        if self.removals.gone.is_empty() {
            return Some(merged);
        }
        let nodes = self.fields.graph.versions.with_key(key);
        let mut new_record = self.fields.graph.opened(merged)?;
        let (user, remover) = (new_record.template, nodes.of(self.fields.favoured));
        let own_parts = Vec::from_iter([nodes.ours, nodes.theirs].into_iter().flatten().flat_map(parts_of));
        let (mut is_changed, mut is_lost) = (false, false);
        for term in user.terms() {
            let mut records = new_record.values[term.position].records().to_vec();
            let parts =
                Vec::from_iter(own_parts.iter().copied().filter(|&part| records.contains(&MergedRecord::Keyed(part))));
            records.extend(parts.iter().filter_map(|part| self.fields.graph.by_key.get(part)));
            if self.may_use(user, || field_of_term(term), &records) {
                continue;
            }
            parts.into_iter().for_each(|part| self.take_back_part(part));
            new_record.values[term.position] =
                self.fields.take_value(self.fields.favoured, nodes.map(|node| node?.beside(term)));
            (is_changed, is_lost) = (true, is_lost || remover.is_none());
        }
        for link in std::mem::take(&mut new_record.links) {
            let Some(record) = self.fields.graph.template(link) else { continue };
            if self.may_use(user, || field_of_link(record), &[link]) {
                new_record.links.push(link);
                continue;
            }
            let in_its_place = remover.into_iter().flat_map(Node::links).find(|&it| purpose(it) == purpose(record));
            new_record.links.extend(in_its_place.map(|link| self.fields.graph.reference(link)));
            (is_changed, is_lost) = (true, is_lost || remover.is_none() && is_vital(record, user));
        }
        if is_lost {
            self.removals.to_drop.push((key, self.fields.graph.versions.side_of(user)));
            return None;
        }
        if !is_changed {
            return Some(merged);
        }
        // What the favoured side has in their place may need something that the other side has removed.
        let values = new_record.values.iter().flat_map(|value| value.records()).copied();
        let mut all = Vec::from_iter(values.chain(new_record.links.iter().copied()));
        let parts = Vec::from_iter(own_parts.into_iter().filter(|&part| all.contains(&MergedRecord::Keyed(part))));
        all.extend(parts.iter().filter_map(|part| self.fields.graph.by_key.get(part)));
        self.may_use(user, || "a field".to_owned(), &all);
        Some(self.fields.graph.add(new_record))
    }

    fn take_back_part(&mut self, key: u64) {
        let nodes = self.fields.graph.versions.with_key(key);
        let merged = match (self.fields.favoured, nodes.ours, nodes.of(self.fields.favoured)) {
            (Side::Theirs, Some(ours), Some(theirs)) => self.fields.graph.vary(ours, theirs),
            (_, _, Some(favoured)) => self.fields.graph.content_as_is(favoured),
            _ => return,
        };
        self.fields.graph.by_key.insert(key, merged);
    }
}
