//! The fields in which two versions of an object or entry differ.

use super::change::{Change, ChangeKind, FieldChange};
use super::describe::{field_of_link, field_of_term, reader_of};
use super::properties::SetChanges;
use crate::compare::likeness::content_pairs;
use crate::compare::{Likeness, Node, Pairing, Role, Term, Tolerance, Version};
use crate::ifc::fields::{Field, FieldValue};
use crate::model::{Instance, View};
use crate::schema::names::*;
use std::collections::{BTreeMap, BTreeSet};

pub struct Comparer<'a> {
    pub likeness: Likeness<'a>,
    views: &'a [View<'a>],
    pub(super) set_changes: SetChanges,
}

impl<'a> Comparer<'a> {
    /// There is one view for each version.
    pub fn new(versions: &[Version], views: &'a [View<'a>]) -> Comparer<'a> {
        Comparer { likeness: Likeness::new(&Vec::from_iter(versions)), views, set_changes: SetChanges::default() }
    }

    pub fn instance(&self, node: Node<'a>) -> Option<Instance<'a>> {
        node.instance(&self.views[usize::from(node.version.number)])
    }

    pub(super) fn change(&self, old: Option<Node<'a>>, new: Option<Node<'a>>, fields: Vec<FieldChange>) -> Change {
        let (change, node) = match (old, new) {
            (Some(_), Some(node)) => (ChangeKind::Changed, node),
            (None, Some(node)) => (ChangeKind::Added, node),
            (node, None) => (ChangeKind::Removed, node.expect("a change has one side at least")),
        };
        let global_id_of = |node: Node| {
            if node.role() == Role::Object { node.string(&[GlobalId]).map(|text| text.into_owned()) } else { None }
        };
        let global_id = global_id_of(node);
        let placed = self.instance(node).filter(|it| change != ChangeKind::Changed && it.is(IfcProduct));
        Change {
            change,
            old_global_id: old.and_then(global_id_of).filter(|old| Some(old) != global_id.as_ref()),
            global_id,
            entity: node.entity_name().to_owned(),
            name: self.name(node),
            old_id: old.map(Node::id),
            new_id: new.map(Node::id),
            fields,
            followers: 0,
            storey: None,
            container: placed.and_then(|it| Some(Field::Container.linked(it).first()?.text())),
        }
    }

    /// All but the placement, the GlobalId, and what has an entry of its own, such as the units.
    pub fn fields(&mut self, old: Node<'a>, new: Node<'a>) -> Vec<FieldChange> {
        if old.digest() == new.digest() && own_parts(old).map(Node::digest).eq(own_parts(new).map(Node::digest)) {
            return Vec::new();
        }
        let mut fields = self.attributes(old, new);
        fields.extend(self.link_fields(old, new));
        fields
    }

    pub(super) fn attributes(&mut self, old: Node<'a>, new: Node<'a>) -> Vec<FieldChange> {
        let mut fields = Vec::new();
        if old.entity_hash() != new.entity_hash() {
            let [before, after] = [old, new].map(|node| FieldValue::text(node.entity_name()));
            fields.push(FieldChange::new(Field::Entity.to_string(), before, after));
        }
        for (before, after) in content_pairs(old, new) {
            match before.or(after).and_then(|term| term.attribute).map(|attribute| attribute.name) {
                Some(GlobalId | ObjectPlacement | HasPropertySets | UnitsInContext) => {}
                // A context that came, went or changed has an entry of its own.
                Some(RepresentationContexts) if listed_of_both(before, new) == listed_of_both(after, old) => {}
                Some(Representation | RepresentationMaps) if has_targets(before) || has_targets(after) => {
                    fields.extend(self.shape_and_style(before, after))
                }
                _ => fields.extend(self.attribute(before, after)),
            }
        }
        fields
    }

    pub(super) fn attribute(&mut self, old: Option<Term<'a>>, new: Option<Term<'a>>) -> Option<FieldChange> {
        let [before, after] = [old, new].map(|term| term.map(Term::targets).unwrap_or_default());
        // The axes of a grid are its own, so what became of them counts.
        let has_parts = before.iter().chain(&after).any(|node| node.role() == Role::Part);
        let is_same = if has_parts {
            self.are_same_parts(&before, &after, Tolerance::Meaning)
        } else {
            self.likeness.values(old, new, Tolerance::Meaning)
        };
        if is_same {
            return None;
        }
        let mut change = FieldChange::new(field_of_term(old.or(new)?), self.value(old), self.value(new));
        change.units = [old, new].map(|term| self.length_unit(term));
        if change.old == change.new {
            let written = || Some(format!("{} → {}", old?.source(), new?.source())).filter(|_| before.is_empty());
            let detail = written().or_else(|| self.detail_of_members(before.clone(), after, Tolerance::Meaning));
            change.detail = Some(detail.unwrap_or_else(|| "changed".to_owned()));
        }
        Some(change)
    }

    pub(super) fn are_same_parts(&mut self, old: &[Node<'a>], new: &[Node<'a>], tolerance: Tolerance) -> bool {
        let pairing = Pairing::of_members(old.iter().copied(), new.iter().copied());
        pairing.old.is_empty()
            && pairing.new.is_empty()
            && pairing.pairs.into_iter().all(|(old, new)| self.likeness.records(old, new, tolerance))
    }

    /// The properties, then the links of each kind.
    pub(super) fn link_fields(&mut self, old: Node<'a>, new: Node<'a>) -> Vec<FieldChange> {
        let mut by_field: BTreeMap<String, [Vec<Node>; 2]> = BTreeMap::new();
        for (side, node) in [old, new].into_iter().enumerate() {
            let is_elsewhere = |link: &Node| {
                link.is_any(&[IfcRelDefinesByProperties, IfcCoordinateOperation]) || super::properties::is_set(*link)
            };
            for link in node.links().filter(|link| !is_elsewhere(link)) {
                by_field.entry(field_of_link(link)).or_default()[side].push(link);
            }
        }
        let mut fields = self.properties(old, new);
        for (field, [before, after]) in by_field {
            let Some(change) = self.links(field, (old, before), (new, after)) else { continue };
            if change.field == Field::Container.to_string() {
                let [before, after] = [old, new].map(|node| self.read(&Field::Storey, node));
                fields.extend((before != after).then(|| FieldChange::new(Field::Storey.to_string(), before, after)));
            }
            fields.push(change);
        }
        fields
    }

    pub(super) fn read(&self, field: &Field, node: Node<'a>) -> FieldValue {
        self.instance(node).map_or(FieldValue::Unset, |it| field.read(it))
    }

    /// Each side is a subject with its links of one field.
    pub(super) fn links(
        &mut self,
        field: String,
        (old, mut before): (Node<'a>, Vec<Node<'a>>),
        (new, mut after): (Node<'a>, Vec<Node<'a>>),
    ) -> Option<FieldChange> {
        let reader = reader_of(*before.first().or(after.first())?);
        // A material's own colour and properties have their own entry.
        let tolerance =
            if reader == Some(Field::Material) { Tolerance::IgnoringMaterialLinks } else { Tolerance::Meaning };
        for links in [&mut before, &mut after] {
            let mut seen = foldhash::HashSet::default();
            links.retain(|link| seen.insert(link.digest()));
        }
        if self.likeness.sets(before.clone(), after.clone(), tolerance) {
            return None;
        }
        let listed = |links: &[Node<'a>]| {
            let mut values = Vec::from_iter(links.iter().map(|&link| self.record_value(link)));
            values.sort_by_cached_key(FieldValue::to_string);
            FieldValue::Several(values)
        };
        let mut change = match &reader {
            Some(reader) => FieldChange::new(field, self.read(reader, old), self.read(reader, new)),
            None => FieldChange::new(field, listed(&before), listed(&after)),
        };
        if sorted(&change.old) == sorted(&change.new) {
            let ends = |links: &[Node<'a>]| Vec::from_iter(links.iter().flat_map(|link| link.targets()));
            change.detail = Some(match (&ends(&before)[..], &ends(&after)[..]) {
                (&[one], &[other]) if one.key().is_some() && one.key() != other.key() => {
                    format!("another {}", self.title(other))
                }
                _ => self.detail_of_members(before, after, tolerance).unwrap_or_else(|| "changed".to_owned()),
            });
        }
        Some(change)
    }
}

fn has_targets(term: Option<Term>) -> bool {
    term.is_some_and(|term| !term.targets().is_empty())
}

/// The keys of the members of a list that the version of another record has too.
fn listed_of_both(list: Option<Term>, other: Node) -> BTreeSet<u64> {
    let keys = list.into_iter().flat_map(Term::targets).filter_map(Node::key);
    keys.filter(|&key| other.version.with_key(key).is_some()).collect()
}

fn sorted(value: &FieldValue) -> Vec<String> {
    let FieldValue::Several(values) = value else { return vec![value.to_string()] };
    let mut texts = Vec::from_iter(values.iter().map(FieldValue::to_string));
    texts.sort();
    texts
}

/// Its maps and axes, which its digest has only by their keys.
fn own_parts(node: Node) -> impl Iterator<Item = Node> {
    node.targets().filter(|target| target.role() == Role::Part && !target.is(IfcObjectPlacement))
}
