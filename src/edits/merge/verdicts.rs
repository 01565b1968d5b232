//! Works out, for each record in a conflict, what the two sides did to it.
//!
//! Without the common ancestor this rests on two facts: a record keeps its GlobalId, and new records get ids above
//! all old ones.

use super::conflicts::{Conflict, Name, Side, Version};
use crate::model::{Model, Place, View};
use crate::schema::names::GlobalId;
use crate::syntax::{Elements, parse_id};
use crate::text::Span;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Ours,
    Theirs,
    /// One side deleted it, and the other left it as it was.
    Neither,
    /// Two records that happened to get one id. Theirs needs another.
    Both,
    /// The sides only added members to its lists.
    JoinedLists,
    /// Both changed it, so a person must choose.
    Disputed,
}

#[derive(Default, Clone, Copy)]
pub struct Versions<'a> {
    pub ours: Option<&'a Version>,
    pub base: Option<&'a Version>,
    pub theirs: Option<&'a Version>,
    /// The conflict shows the ancestor, so a record that is not there is new.
    has_ancestor: bool,
}

pub struct Judge<'a> {
    text: &'a str,
    /// The file without its conflicts, at the same offsets.
    outside: &'a Model,
    pub versions: BTreeMap<&'a Name, Versions<'a>>,
    /// The records outside the conflicts that both sides added in the same words.
    pub common: BTreeMap<u64, Place>,
    highest_old_id: u64,
    /// The ids that stand for two records.
    pub clashes: BTreeSet<u64>,
}

impl<'a> Judge<'a> {
    pub fn new(text: &'a str, outside: &'a Model, conflicts: &'a [Conflict]) -> Judge<'a> {
        let mut versions: BTreeMap<&Name, Versions> = BTreeMap::new();
        for conflict in conflicts {
            let mut note = |side: &'a Side, slot: for<'v> fn(&'v mut Versions<'a>) -> &'v mut Option<&'a Version>| {
                for record in &side.records {
                    let entry = versions.entry(&record.name).or_default();
                    entry.has_ancestor = conflict.base.is_some();
                    *slot(entry) = Some(record);
                }
            };
            note(&conflict.ours, |entry| &mut entry.ours);
            note(&conflict.theirs, |entry| &mut entry.theirs);
            conflict.base.iter().for_each(|base| note(base, |entry| &mut entry.base));
        }
        let mut judge =
            Judge { text, outside, versions, common: BTreeMap::new(), highest_old_id: 0, clashes: BTreeSet::new() };
        judge.find_common_additions();
        judge.find_clashes();
        judge
    }

    /// Git moves the lines on which both sides agree out of a conflict. Those are the records with the highest ids
    /// that have no GlobalId and that no old record uses.
    fn find_common_additions(&mut self) {
        let (outside, view) = (self.outside, View::new(self.outside));
        let used_in_conflicts = |side: fn(&Versions<'a>) -> Option<&'a Version>| {
            let records = self.versions.values().filter_map(side);
            BTreeSet::from_iter(records.flat_map(|record| record.references.iter().map(|found| found.0)))
        };
        let (ours, theirs) = (used_in_conflicts(|all| all.ours), used_in_conflicts(|all| all.theirs));
        let mut records =
            Vec::from_iter(outside.places_in(outside.all()).map(|place| (outside.statement(place).id, place)));
        records.sort_unstable_by_key(|record| record.0);
        for (id, place) in records.into_iter().rev() {
            let is_rooted = view.at(place).is_none_or(|it| !it.get(GlobalId).is_unset());
            let is_used = ours.contains(&id) && theirs.contains(&id) || outside.user_count(id) > 0;
            if is_rooted || !is_used || self.has_old_user(id) {
                self.highest_old_id = id;
                break;
            }
            self.common.insert(id, place);
        }
    }

    fn has_old_user(&self, id: u64) -> bool {
        let mut users = self.outside.users(id, usize::MAX).into_iter();
        users.any(|user| !self.common.contains_key(&self.outside.statement(user).id))
    }

    fn is_new(&self, id: u64, versions: Versions) -> bool {
        if versions.has_ancestor {
            return versions.base.is_none();
        }
        match (versions.ours, versions.theirs) {
            (Some(ours), Some(theirs)) if ours.global_id.is_some() && theirs.global_id.is_some() => {
                ours.global_id != theirs.global_id && (id > self.highest_old_id || !self.has_old_user(id))
            }
            (Some(ours), Some(theirs)) => {
                id > self.highest_old_id || ours.entity != theirs.entity && !self.has_old_user(id)
            }
            _ => true,
        }
    }

    fn is_new_id(&self, id: u64) -> bool {
        self.common.contains_key(&id) || self.versions.get(&Name::Id(id)).is_some_and(|&all| self.is_new(id, all))
    }

    /// Records that read alike are still two if they refer to an id that is two.
    fn find_clashes(&mut self) {
        let mut users: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
        let mut pending = Vec::new();
        for (name, &versions) in &self.versions {
            let (&&Name::Id(id), Some(ours), Some(theirs)) = (name, versions.ours, versions.theirs) else { continue };
            let is_same_object = ours.global_id.is_some() && ours.global_id == theirs.global_id;
            if is_same_object || !self.is_new(id, versions) {
                continue;
            }
            if !self.is_same(ours, theirs) {
                pending.push(id);
            }
            theirs.references.iter().for_each(|found| users.entry(found.0).or_default().push(id));
        }
        for (&id, &place) in &self.common {
            self.outside.references(place).for_each(|found| users.entry(found.0).or_default().push(id));
        }
        while let Some(id) = pending.pop() {
            if self.clashes.insert(id) {
                pending.extend(users.remove(&id).unwrap_or_default());
            }
        }
    }

    fn is_same(&self, a: &Version, b: &Version) -> bool {
        self.text[a.span] == self.text[b.span]
    }

    pub fn verdict(&self, name: &Name) -> Verdict {
        if matches!(name, Name::Id(id) if self.clashes.contains(id)) {
            return Verdict::Both;
        }
        let Versions { ours, base, theirs, .. } = self.versions[name];
        let is_unchanged = |version: &Version| base.is_some_and(|base| self.is_same(base, version));
        match (ours, theirs) {
            (None, None) => Verdict::Neither,
            (Some(only), None) | (None, Some(only)) if is_unchanged(only) => Verdict::Neither,
            (Some(_), None) | (None, Some(_)) if base.is_some() => Verdict::Disputed,
            (Some(_), None) => Verdict::Ours,
            (None, Some(_)) => Verdict::Theirs,
            (Some(_), Some(theirs)) if is_unchanged(theirs) => Verdict::Ours,
            (Some(ours), Some(_)) if is_unchanged(ours) => Verdict::Theirs,
            (Some(ours), Some(theirs)) => match self.list_additions(ours, theirs) {
                Some(additions) if additions.is_empty() => Verdict::Ours,
                Some(_) => Verdict::JoinedLists,
                None => Verdict::Disputed,
            },
        }
    }

    /// For each of our lists, the members of theirs that it lacks. `None` if they differ in anything but new members.
    pub fn list_additions(&self, ours: &Version, theirs: &Version) -> Option<Vec<(Span, Vec<u64>)>> {
        if ours.entity != theirs.entity || ours.values.len() != theirs.values.len() {
            return None;
        }
        // A header entity or a complex instance.
        if ours.entity.is_none() {
            return self.is_same(ours, theirs).then(Vec::new);
        }
        let mut additions = Vec::new();
        for (&our_value, &their_value) in ours.values.iter().zip(&theirs.values) {
            let has_clash = |&(id, at): &(u64, Span)| their_value.touches(at.start) && self.clashes.contains(&id);
            if self.text[our_value] == self.text[their_value] && !theirs.references.iter().any(has_clash) {
                continue;
            }
            let (our_members, their_members) = (self.members(our_value)?, self.members(their_value)?);
            let old = |members: &[u64]| Vec::from_iter(members.iter().copied().filter(|&id| !self.is_new_id(id)));
            // Only relationships and sets hold lists in which the order means nothing.
            if ours.global_id.is_none() || old(&our_members) != old(&their_members) {
                return None;
            }
            let known = BTreeSet::from_iter(our_members);
            let added = their_members.into_iter().filter(|id| self.clashes.contains(id) || !known.contains(id));
            additions.push((our_value, Vec::from_iter(added)));
        }
        additions.retain(|(_, added)| !added.is_empty());
        Some(additions)
    }

    fn members(&self, list: Span) -> Option<Vec<u64>> {
        let reference = |member: Span| self.text[member].starts_with('#').then(|| parse_id(&self.text[member]));
        match self.text.as_bytes()[list.start] {
            b'$' => Some(Vec::new()),
            b'(' => Elements::new(self.text, list.start).map(reference).collect(),
            _ => None,
        }
    }
}
