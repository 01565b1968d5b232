//! Merges records and their values.
//!
//! Sets and what holds them merge member by member. Any other value, such as a shape, a property or a material's
//! layers, is one fact: half of ours with half of theirs would be what nobody meant. Its links, such as a shape's
//! style, are facts of their own.

use super::conflict::Clash;
use super::outs::{Made, Merger, Out, Value};
use super::{Nodes, Side, Three};
use crate::compare::{Care, Form, Node, Role, Term, Use, digest_of, hash};
use crate::schema::{TypeName, names::*};

pub type Terms<'a> = Three<Option<Term<'a>>>;

const CONTAINERS: [TypeName; 7] = [
    IfcRelDefinesByProperties,
    IfcPropertySetDefinition,
    IfcMaterialProperties,
    IfcProfileProperties,
    IfcUnitAssignment,
    IfcCoordinateOperation,
    IfcCoordinateReferenceSystem,
];

/// Who has changed something.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Changer {
    /// This side's version has all that was changed.
    One(Side),
    Both,
}

impl Changer {
    pub fn by<T: Copy>(three: Three<T>, mut is_same: impl FnMut(T, T) -> bool) -> Changer {
        if is_same(three.base, three.theirs) || is_same(three.ours, three.theirs) {
            Changer::One(Side::Ours)
        } else if is_same(three.base, three.ours) {
            Changer::One(Side::Theirs)
        } else {
            Changer::Both
        }
    }

    pub fn of<T: Copy + PartialEq>(three: Three<T>) -> Changer {
        Changer::by(three, |one, other| one == other)
    }
}

/// As [`Node::reference`], but a part also counts by what has become of it. Its owner is the one that holds it here.
fn held_hash(node: Node) -> u64 {
    if node.role() == Role::Part { hash::mix(node.reference(), node.digest()) } else { node.reference() }
}

impl<'a> Merger<'a> {
    /// Merges what a reference leads to, a member of a set, or a link. `None` is that there is none.
    pub fn member(&mut self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        let keys = nodes.map(|node| node.map(Node::key));
        if let Some(Some(key)) = keys.ours
            && keys.theirs == keys.ours
        {
            return Some(Out::Keyed(key));
        }
        let changer = Changer::of(nodes.map(|node| node.map(held_hash)));
        if changer == Changer::One(Side::Ours) {
            return self.take(Side::Ours, nodes).or_else(|| self.link_to_revived(nodes));
        }
        let question = (nodes.ours, [nodes.base, nodes.theirs].map(|node| node.map(held_hash)));
        // What ours lacks is new, and is shared only as they share it.
        if nodes.ours.is_none() && changer != Changer::Both {
            return self.take(Side::Theirs, nodes);
        }
        if let Some((out, clashes)) = self.known.get(&question) {
            self.clashes.extend(clashes.iter().cloned());
            return *out;
        }
        // A circle that leads back here keeps ours.
        self.known.insert(question, (nodes.ours.map(|ours| self.reference(ours)), Vec::new()));
        let first_clash = self.clashes.len();
        let out = if changer == Changer::Both { self.changed_by_both(nodes) } else { self.changed_by_them(nodes) };
        self.known.insert(question, (out, self.clashes[first_clash..].to_vec()));
        out
    }

    pub fn take(&mut self, side: Side, nodes: Nodes<'a>) -> Option<Out<'a>> {
        match side {
            Side::Ours => Some(self.reference(nodes.ours?)),
            Side::Theirs => Some(self.adopt(nodes.ours, nodes.theirs?)),
        }
    }

    fn changed_by_them(&mut self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        let (Some(ours), Some(theirs)) = (nodes.ours, nodes.theirs) else {
            return self.link_to_revived(nodes);
        };
        if self.comparer.likeness.references(ours, theirs, Care::Exact) {
            return Some(self.reference(ours));
        }
        if are_containers(nodes) && self.twin(theirs).is_none() {
            return self.by_values(nodes);
        }
        self.take(Side::Theirs, nodes)
    }

    fn changed_by_both(&mut self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        if let Changer::One(side) = self.changer(nodes, Care::Meaning) {
            return self.take(side, nodes);
        }
        let has_both = nodes.ours.is_some() && nodes.theirs.is_some();
        if are_containers(nodes) && (has_both || nodes.base.is_some_and(has_members)) {
            return self.by_values(nodes);
        }
        let are_values = nodes.all().into_iter().flatten().all(|node| node.key().is_none());
        if are_values && let Some(out) = self.with_links_of_both(nodes) {
            return Some(out);
        }
        self.clashes.push(Clash::of_nodes(nodes));
        self.take(self.favoured, nodes)
    }

    /// Who has changed a record by more than the tolerance.
    pub fn changer(&mut self, nodes: Nodes<'a>, care: Care) -> Changer {
        let likeness = &mut self.comparer.likeness;
        Changer::by(nodes, |one, other| match (one, other) {
            (Some(one), Some(other)) if one.role() == Role::Part => likeness.records(one, other, care),
            (Some(one), Some(other)) => likeness.references(one, other, care),
            _ => one.is_none() && other.is_none(),
        })
    }

    /// A value that both have changed, if one has changed no more than its links and those below it.
    pub fn with_links_of_both(&mut self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        if nodes.ours?.entity_hash() != nodes.theirs?.entity_hash() || self.changer(nodes, Care::Bare) == Changer::Both
        {
            return None;
        }
        let first_clash = self.clashes.len();
        let out = self.by_values(nodes);
        let has_clashes = self.clashes.drain(first_clash..).count() > 0;
        if has_clashes { None } else { out }
    }

    /// Merges a record value by value, and then its links. There is none if nothing is left in a set. A side that lacks
    /// a set has taken out all its members.
    pub fn by_values(&mut self, nodes: Nodes<'a>) -> Option<Out<'a>> {
        let template = self.template_for(nodes)?;
        let (mut values, mut is_emptied) = (Vec::new(), false);
        for term in template.terms() {
            let terms = nodes.map(|node| node?.beside(term).filter(|other| is_same_attribute(*other, term)));
            let is_merged = match term.purpose() {
                Use::Identity => template.role() == Role::Object,
                purpose => purpose == Use::Content,
            };
            let is_in_both = terms.ours.is_some() && terms.theirs.is_some();
            let is_in_lost_set = (nodes.ours.is_none() || nodes.theirs.is_none()) && holds_members(term);
            let first_clash = self.clashes.len();
            let value = if is_merged && (is_in_both || is_in_lost_set) {
                self.value(terms)
            } else {
                self.value_as_is(terms.ours.or(Some(term)))
            };
            self.clashes[first_clash..].iter_mut().for_each(|clash| clash.lies_in(term));
            let is_required = term.attribute.is_some_and(|attribute| attribute.is_required());
            if matches!(value, Value::Unset) && is_required && holds_members(term) && template.key().is_none() {
                is_emptied = true;
            } else if matches!(value, Value::Unset) && is_required && !term.is_unset() {
                self.clashes.push(Clash::of_terms(terms));
                values.push(self.take_value(self.favoured, terms));
                continue;
            }
            values.push(value);
        }
        let links = self.set(nodes.map(|node| node.into_iter().flat_map(Node::links).collect()));
        if is_emptied {
            return None;
        }
        Some(self.add(Made { template, ours: nodes.ours, theirs: nodes.theirs, values, links }))
    }

    /// The side whose entity the record gets. A change of entity clashes with one of an attribute that it takes away.
    fn template_for(&mut self, nodes: Nodes<'a>) -> Option<Node<'a>> {
        let (Some(ours), Some(theirs)) = (nodes.ours, nodes.theirs) else { return nodes.ours.or(nodes.theirs) };
        let form = |node: Option<Node>| node.map(|node| (node.entity_hash(), node.value_count()));
        if form(nodes.ours) == form(nodes.theirs) {
            return Some(ours);
        }
        let (winner, loser) = match Changer::of(nodes.map(form)) {
            Changer::One(Side::Theirs) => (theirs, ours),
            _ => (ours, theirs),
        };
        let is_lost = |term: Term<'a>| {
            term.purpose() == Use::Content
                && term.digest() != digest_of(nodes.base.and_then(|base| base.beside(term)))
                && !winner.beside(term).is_some_and(|kept| is_same_attribute(kept, term))
        };
        if Changer::of(nodes.map(form)) == Changer::Both || loser.terms().any(is_lost) {
            self.clashes.push(Clash::of_entities(nodes));
            return nodes.of(self.favoured);
        }
        Some(winner)
    }

    fn value(&mut self, terms: Terms<'a>) -> Value<'a> {
        let hashes = terms.map(|term| {
            let parts = term.into_iter().flat_map(Term::targets).filter(|target| target.role() == Role::Part);
            (digest_of(term), hash::of_set(parts.map(Node::digest)))
        });
        let changer = Changer::of(hashes);
        if changer == Changer::One(Side::Ours) && terms.ours.is_some() {
            return self.value_as_is(terms.ours);
        }
        let is_single = |term: Term| matches!(term.form(), Form::Reference(_) | Form::Unset | Form::Dangling);
        let present = || terms.all().into_iter().flatten();
        if present().all(is_single) && present().any(|term| term.target().is_some()) {
            return self.member(terms.map(|term| term?.target())).map_or(Value::Unset, Value::Reference);
        }
        let is_set_of_references = |term: Term| term.is_unset() || term.is_set() && term.elements().all(is_single);
        if present().all(is_set_of_references) && present().any(|term| !term.targets().is_empty()) {
            let members = self.set(terms.map(|term| term.map(Term::targets).unwrap_or_default()));
            return if members.is_empty() { Value::Unset } else { Value::Members(members) };
        }
        let care = if changer == Changer::Both { Care::Meaning } else { Care::Exact };
        if let Changer::One(side) = Changer::by(terms, |one, other| self.comparer.likeness.values(one, other, care))
            && !self.loses_changed_part(side, terms)
        {
            return self.take_value(side, terms);
        }
        if let Some(members) = self.list(terms) {
            return Value::Members(members);
        }
        self.clashes.push(Clash::of_terms(terms));
        self.take_value(self.favoured, terms)
    }

    /// Whether a side's list lacks a part that the other side has changed, such as a grid's axis.
    fn loses_changed_part(&self, side: Side, terms: Terms<'a>) -> bool {
        let other = if side == Side::Ours { terms.theirs } else { terms.ours };
        other.into_iter().flat_map(Term::targets).filter(|target| target.role() == Role::Part).any(|part| {
            let is_changed = self.versions.base.counterpart(part).is_some_and(|base| base.digest() != part.digest());
            is_changed && self.versions.of(side).counterpart(part).is_none()
        })
    }

    pub fn take_value(&mut self, side: Side, terms: Terms<'a>) -> Value<'a> {
        match side {
            Side::Ours => self.value_as_is(terms.ours),
            Side::Theirs => self.adopt_value(terms.ours, terms.theirs),
        }
    }

    /// Lists of one length merge by position if one side has changed no more than the links of their members.
    fn list(&mut self, terms: Terms<'a>) -> Option<Vec<Out<'a>>> {
        let [base, ours, theirs] = [terms.base?.members()?, terms.ours?.members()?, terms.theirs?.members()?];
        let bare = Changer::by(terms, |one, other| self.comparer.likeness.values(one, other, Care::Bare));
        if base.len() != ours.len() || base.len() != theirs.len() || bare == Changer::Both {
            return None;
        }
        let at = |position: usize| Three { base: &base, ours: &ours, theirs: &theirs }.map(|list| Some(list[position]));
        (0..base.len()).map(|position| self.member(at(position))).collect()
    }
}

fn are_containers(nodes: Nodes) -> bool {
    let mut present = nodes.all().into_iter().flatten();
    let Some(first) = present.next() else { return false };
    first.is_any(&CONTAINERS)
        && first.is_well_formed()
        && present.all(|node| node.entity_hash() == first.entity_hash() && node.is_well_formed())
}

/// Whether a value of a container is what it contains: properties, units, or the set that a link leads to.
fn holds_members(term: Term) -> bool {
    term.purpose() == Use::Content
        && term.attribute.is_some_and(|attribute| {
            matches!(
                attribute.name,
                RelatingPropertyDefinition | HasProperties | Quantities | Properties | ExtendedProperties | Units
            )
        })
}

/// Whether it is a set of members, or a link to one. A predefined set has attributes in the place of members.
fn has_members(node: Node) -> bool {
    node.target(RelatingPropertyDefinition).unwrap_or(node).terms().any(holds_members)
}

/// Whether a value of one record can stand in the place of one of another.
fn is_same_attribute(one: Term, other: Term) -> bool {
    let is_sure =
        one.node.value_count() == other.node.value_count() && one.node.entity_hash() == other.node.entity_hash();
    let ty = |term: Term| term.attribute.map(|attribute| attribute.ty);
    is_sure || one.node.is_well_formed() && other.node.is_well_formed() && ty(one) == ty(other)
}
