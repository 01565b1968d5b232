//! The properties and quantities that differ, however the sets are shared or split.

use super::change::FieldChange;
use super::describe::{field_of_property, field_of_term, set_name};
use super::fields::Comparer;
use crate::compare::likeness::content_pairs;
use crate::compare::{Node, Pairing, Tolerance, hash};
use crate::ifc::fields::{Field, FieldValue};
use crate::schema::names::*;
use foldhash::HashMap;
use indexmap::IndexMap;

/// What differs between two groups of sets, by a hash of both, since many objects may share them.
pub type SetChanges = HashMap<u64, Vec<FieldChange>>;

/// The sets of materials and profiles are links themselves.
pub fn is_set(node: Node) -> bool {
    node.is_any(&[IfcPropertySetDefinition, IfcMaterialProperties, IfcProfileProperties])
}

fn own_sets(node: Node) -> Vec<Node> {
    let assigned = node.links().filter(|link| link.is(IfcRelDefinesByProperties)).flat_map(Node::targets);
    let listed = node.get(HasPropertySets).map(|term| term.targets()).unwrap_or_default();
    listed.into_iter().chain(assigned).chain(node.links().filter(|&link| is_set(link))).collect()
}

fn is_member(node: Node) -> bool {
    node.is_any(&[IfcProperty, IfcPhysicalQuantity])
}

/// What the two sides have under each name.
type ByName<'a> = IndexMap<String, [Vec<Node<'a>>; 2]>;

impl<'a> Comparer<'a> {
    pub(super) fn properties(&mut self, old: Node<'a>, new: Node<'a>) -> Vec<FieldChange> {
        let mut sets = Pairing::new(own_sets(old), own_sets(new));
        sets.in_order_by(|set| Some(set.digest()));
        let both = hash::of_all([&sets.old, &sets.new].map(|sets| hash::of_set(sets.iter().map(|set| set.digest()))));
        if !self.set_changes.contains_key(&both) {
            let mut by_name = ByName::new();
            for (side, sets) in [sets.old, sets.new].into_iter().enumerate() {
                sets.into_iter().for_each(|set| by_name.entry(set_name(set)).or_default()[side].push(set));
            }
            let changes = by_name.into_iter().flat_map(|(name, sets)| self.sets_of_one_name(&name, sets)).collect();
            self.set_changes.insert(both, changes);
        }
        let mut changes = self.set_changes[&both].clone();
        for change in changes.iter_mut().filter(|change| change.old.is_unset() != change.new.is_unset()) {
            self.add_value_of_type(change, old, new);
        }
        changes
    }

    /// Where an object has no value itself, the field reads its type's.
    fn add_value_of_type(&self, change: &mut FieldChange, old: Node<'a>, new: Node<'a>) {
        let Ok(field @ Field::Property { .. }) = Field::parse(&change.field) else { return };
        let is_added = change.old.is_unset();
        if is_added {
            change.old = self.read(&field, old);
        } else {
            change.new = self.read(&field, new);
        }
        if change.old == change.new {
            let whose = if is_added { "its own" } else { "its type's" };
            change.detail = Some(format!("{} is now {whose} value", change.new));
        }
    }

    fn sets_of_one_name(&mut self, set: &str, sides: [Vec<Node<'a>>; 2]) -> Vec<FieldChange> {
        let mut by_name = ByName::new();
        for (side, sets) in sides.iter().enumerate() {
            for member in sets.iter().flat_map(|set| set.targets()).filter(|&node| is_member(node)) {
                let name = member.string(&[Name]).unwrap_or_default().into_owned();
                by_name.entry(name).or_default()[side].push(member);
            }
        }
        let has_members = !by_name.is_empty();
        let mut changes = Vec::new();
        for (name, [before, after]) in by_name {
            changes.extend(self.property(field_of_property(set, &name), before, after));
        }
        let [before, after] = sides;
        let sets = Pairing::of_members(before, after);
        for (old, new) in sets.pairs {
            changes.extend(self.attributes_of_set(set, Some(old), Some(new)));
        }
        // A predefined set, such as a door's lining, has attributes in the place of members.
        if !has_members {
            changes.extend(sets.old.into_iter().flat_map(|old| self.attributes_of_set(set, Some(old), None)));
            changes.extend(sets.new.into_iter().flat_map(|new| self.attributes_of_set(set, None, Some(new))));
        }
        changes
    }

    fn property(&mut self, field: String, old: Vec<Node<'a>>, new: Vec<Node<'a>>) -> Option<FieldChange> {
        if self.likeness.sets(old.clone(), new.clone(), Tolerance::Meaning) {
            return None;
        }
        let value = |members: &[Node<'a>]| match members {
            [] => FieldValue::Unset,
            &[only] => self.record_value(only),
            _ => FieldValue::Several(members.iter().map(|&member| self.record_value(member)).collect()),
        };
        let mut change = FieldChange::new(field, value(&old), value(&new));
        change.units = [&old, &new].map(|members| members.first()?.terms().find_map(|it| self.length_unit(Some(it))));
        let unit = |members: &[Node<'a>]| members.first().and_then(|member| member.target(Unit)).map(Node::digest);
        let has_other_unit = !old.is_empty() && !new.is_empty() && unit(&old) != unit(&new);
        if change.old == change.new || has_other_unit {
            change.detail = Some(match (old.is_empty(), new.is_empty()) {
                (true, _) => "added without a value".to_owned(),
                (_, true) => "removed".to_owned(),
                _ => self.detail_of_members(old, new, Tolerance::Meaning).unwrap_or_else(|| "changed".to_owned()),
            });
        }
        Some(change)
    }

    fn attributes_of_set(&mut self, set: &str, old: Option<Node<'a>>, new: Option<Node<'a>>) -> Vec<FieldChange> {
        let Some(some) = old.or(new) else { return Vec::new() };
        let mut changes = Vec::new();
        for (before, after) in content_pairs(old.unwrap_or(some), new.unwrap_or(some)) {
            let (before, after) = (old.and(before), new.and(after));
            let Some(term) = before.or(after) else { continue };
            let lists_members = [before, after].into_iter().flatten().any(|it| it.targets().into_iter().any(is_member));
            if !lists_members && term.attribute.is_none_or(|attribute| attribute.name != Name) {
                let field = field_of_property(set, &field_of_term(term));
                changes.extend(self.attribute(before, after).map(|change| FieldChange { field, ..change }));
            }
        }
        let links = |set: Option<Node<'a>>| (set.unwrap_or(some), set.into_iter().flat_map(Node::links).collect());
        changes.extend(self.links(field_of_property(set, "links"), links(old), links(new)));
        if changes.is_empty() && (old.is_none() || new.is_none()) {
            let [before, after] = [old, new].map(|it| it.map_or(FieldValue::Unset, |_| FieldValue::text(set)));
            changes.push(FieldChange::new("set", before, after));
        }
        changes
    }
}
