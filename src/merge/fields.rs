//! Merges records and their values.
//!
//! Sets and what holds them merge member by member. Any other value, such as a shape, a property or a material's
//! layers, is one fact: half of ours with half of theirs would be what nobody meant. Its links, such as a shape's
//! style, are facts of their own.

use super::changer::Changer;
use super::conflict::Clash;
use super::graph::{MergedGraph, MergedRecord, NewRecord, Value};
use super::{Nodes, Side, Terms, Three};
use crate::compare::diff::Comparer;
use crate::compare::{Form, Node, Role, Term, Tolerance, Use, digest_of, hash, purpose};
use crate::schema::{TypeName, names::*};
use crate::text::starts_ignoring_case;
use foldhash::{HashMap, HashSet};

const CONTAINERS: [TypeName; 5] = [
    IfcRelDefinesByProperties,
    IfcPropertySetDefinition,
    IfcMaterialProperties,
    IfcProfileProperties,
    IfcUnitAssignment,
];

/// IFC2X3 has a georeference as properties, which make sense only together.
const GEOREFERENCE_SETS: [&str; 2] = ["ePSet_MapConversion", "ePSet_ProjectedCRS"];

/// Our record, and the hashes of the base's and of theirs.
type Question<'a> = (Option<Node<'a>>, [Option<u64>; 2]);

pub struct FieldMerger<'m, 'a> {
    pub graph: &'m mut MergedGraph<'a>,
    pub comparer: &'m mut Comparer<'a>,
    /// The side that wins each conflict.
    pub favoured: Side,
    /// The keys that the merged model has although one side removed them.
    revived: HashSet<u64>,
    /// All that share a record and its change go on sharing.
    known: HashMap<Question<'a>, (Option<MergedRecord<'a>>, Vec<Clash<'a>>)>,
    /// Those of the object or entry that is being merged.
    pub clashes: Vec<Clash<'a>>,
}

/// For a placement, map or axis, also hash its content, so that an edit to it changes its owner.
fn held_hash(node: Node) -> u64 {
    if node.role() == Role::Part { hash::mix(node.reference(), node.digest()) } else { node.reference() }
}

impl<'m, 'a> FieldMerger<'m, 'a> {
    pub fn new(
        graph: &'m mut MergedGraph<'a>,
        comparer: &'m mut Comparer<'a>,
        favoured: Side,
        revived: HashSet<u64>,
    ) -> FieldMerger<'m, 'a> {
        FieldMerger { graph, comparer, favoured, revived, known: HashMap::default(), clashes: Vec::new() }
    }

    /// Merges what a reference leads to, a member of a set, or a link. `None` is that there is none.
    pub fn member(&mut self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        let keys = nodes.map(|node| node.map(Node::key));
        if let Some(Some(key)) = keys.ours
            && keys.theirs == keys.ours
        {
            return Some(MergedRecord::Keyed(key));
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
        if let Some((merged, clashes)) = self.known.get(&question) {
            self.clashes.extend(clashes.iter().cloned());
            return *merged;
        }
        // A circle that leads back here keeps ours.
        self.known.insert(question, (nodes.ours.map(|ours| self.graph.reference(ours)), Vec::new()));
        let first_clash = self.clashes.len();
        let merged = if changer == Changer::Both { self.changed_by_both(nodes) } else { self.changed_by_them(nodes) };
        self.known.insert(question, (merged, self.clashes[first_clash..].to_vec()));
        merged
    }

    pub fn take(&mut self, side: Side, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        match side {
            Side::Ours => Some(self.graph.reference(nodes.ours?)),
            Side::Theirs => Some(self.graph.adopt(nodes.ours, nodes.theirs?)),
        }
    }

    /// A link that one side dropped only because it removed the other end, where that is revived.
    fn link_to_revived(&self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        let kept = nodes.ours.xor(nodes.theirs).filter(|node| node.role() == Role::Link)?;
        let mut ends = kept.targets().filter_map(Node::key);
        if ends.any(|key| self.revived.contains(&key)) { Some(self.graph.reference(kept)) } else { None }
    }

    fn changed_by_them(&mut self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        let (Some(ours), Some(theirs)) = (nodes.ours, nodes.theirs) else {
            return self.link_to_revived(nodes);
        };
        if self.comparer.likeness.references(ours, theirs, Tolerance::Exact) {
            return Some(self.graph.reference(ours));
        }
        if are_containers(nodes) && self.graph.twins.of(theirs).is_none() {
            return self.by_values(nodes);
        }
        self.take(Side::Theirs, nodes)
    }

    fn changed_by_both(&mut self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        if let Changer::One(side) = Changer::of_records(&mut self.comparer.likeness, nodes, Tolerance::Meaning) {
            return self.take(side, nodes);
        }
        let has_both = nodes.ours.is_some() && nodes.theirs.is_some();
        let keeps_its_name = nodes.ours.or(nodes.theirs).and_then(purpose) == nodes.base.and_then(purpose);
        if are_containers(nodes) && (has_both || keeps_its_name && nodes.base.is_some_and(has_members)) {
            return self.by_values(nodes);
        }
        let are_values = nodes.all().into_iter().flatten().all(|node| node.key().is_none());
        if are_values && let Some(merged) = self.with_links_of_both(nodes) {
            return Some(merged);
        }
        self.clashes.push(Clash::of_nodes(nodes));
        self.take(self.favoured, nodes)
    }

    /// A value that both have changed, if one has changed no more than its links and those below it.
    pub fn with_links_of_both(&mut self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        if nodes.ours?.entity_hash() != nodes.theirs?.entity_hash()
            || Changer::of_records(&mut self.comparer.likeness, nodes, Tolerance::IgnoringLinks) == Changer::Both
        {
            return None;
        }
        let first_clash = self.clashes.len();
        let merged = self.by_values(nodes);
        let has_clashes = self.clashes.drain(first_clash..).count() > 0;
        if has_clashes { None } else { merged }
    }

    /// Merges a record value by value, and then its links. There is none if nothing is left in a set. A side that lacks
    /// a set has taken out all its members.
    pub fn by_values(&mut self, nodes: Nodes<'a>) -> Option<MergedRecord<'a>> {
        let is_padded = is_padded_by_us(nodes);
        let template = if is_padded { nodes.ours? } else { self.template_for(nodes)? };
        let (mut values, mut is_emptied) = (Vec::new(), false);
        for term in template.terms() {
            let terms =
                nodes.map(|node| node?.beside(term).filter(|other| is_padded || is_same_attribute(*other, term)));
            let is_merged = match term.purpose() {
                Use::Identity => template.role() == Role::Object,
                other => other == Use::Content,
            };
            let is_in_both = terms.ours.is_some() && terms.theirs.is_some();
            let is_in_lost_set = (nodes.ours.is_none() || nodes.theirs.is_none()) && holds_members(term);
            let first_clash = self.clashes.len();
            let value = if is_merged && (is_in_both || is_in_lost_set) {
                self.value(terms)
            } else {
                self.graph.value_as_is(terms.ours.or(Some(term)))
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
        Some(self.graph.add(NewRecord { template, ours: nodes.ours, theirs: nodes.theirs, values, links }))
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
            return self.graph.value_as_is(terms.ours);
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
        let tolerance = if changer == Changer::Both { Tolerance::Meaning } else { Tolerance::Exact };
        if let Changer::One(side) =
            Changer::by(terms, |one, other| self.comparer.likeness.values(one, other, tolerance))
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
            let is_changed =
                self.graph.versions.base.counterpart(part).is_some_and(|base| base.digest() != part.digest());
            is_changed && self.graph.versions.of(side).counterpart(part).is_none()
        })
    }

    pub fn take_value(&mut self, side: Side, terms: Terms<'a>) -> Value<'a> {
        match side {
            Side::Ours => self.graph.value_as_is(terms.ours),
            Side::Theirs => self.graph.adopt_value(terms.ours, terms.theirs),
        }
    }

    /// Lists of one length merge by position if one side has changed no more than the links of their members.
    fn list(&mut self, terms: Terms<'a>) -> Option<Vec<MergedRecord<'a>>> {
        let [base, ours, theirs] = [terms.base?.members()?, terms.ours?.members()?, terms.theirs?.members()?];
        let bare = Changer::by(terms, |one, other| self.comparer.likeness.values(one, other, Tolerance::IgnoringLinks));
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
    let is_georeference = |name: &str| GEOREFERENCE_SETS.iter().any(|set| starts_ignoring_case(name, set));
    first.is_any(&CONTAINERS)
        && !first.string(&[Name]).is_some_and(|name| is_georeference(&name))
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

/// Whether ours has only mended the number of a record's values, with `$` at its end.
fn is_padded_by_us(nodes: Nodes) -> bool {
    let Three { base: Some(base), ours: Some(ours), theirs: Some(theirs) } = nodes else { return false };
    ours.value_count() > base.value_count()
        && (theirs.entity_hash(), theirs.value_count()) == (base.entity_hash(), base.value_count())
        && ours.entity_hash() == base.entity_hash()
        && ours.terms().all(|term| term.plain_hash() == base.at(term.position).map_or(0, Term::plain_hash))
        && ours.terms().all(|term| term.is_unset() == base.at(term.position).is_none_or(Term::is_unset))
}
