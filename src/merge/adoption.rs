//! Takes a record of theirs, and keeps as many of ours as that allows.

use super::outs::{Made, Merger, Out, Value};
use crate::compare::{Index, Node, Pairing, Role, Term, Use, Version, names, relationships};
use crate::schema::{TypeName, names::*};
use foldhash::HashMap;
use std::cell::{OnceCell, RefCell};

/// Two of these that say the same are one, whoever added them.
const COMMON: [TypeName; 7] = [
    IfcMaterial,
    IfcRepresentationContext,
    IfcNamedUnit,
    IfcDerivedUnit,
    IfcDimensionalExponents,
    IfcCoordinateReferenceSystem,
    IfcDocumentElectronicFormat,
];

#[derive(Default)]
pub struct Twins {
    /// Those of our values and links that more records may come to share.
    by_digest: OnceCell<HashMap<u64, Index>>,
    /// Finding the twin of a link may take a look at each of its subjects.
    of_links: RefCell<HashMap<Index, Option<Index>>>,
    applications: OnceCell<Vec<Index>>,
}

fn is_common(node: Node) -> bool {
    node.is_any(&COMMON)
        || node.is_any(&names::HISTORY)
        || node.is_any(&names::AIDS)
        || node.entity().is_some_and(|entity| names::is_in_register(entity.name))
}

fn takes_several(link: Node) -> bool {
    link.terms().any(|term| term.purpose() == Use::Subjects && term.is_list())
}

impl<'a> Merger<'a> {
    /// Our record that can stand for a value or link of theirs. What they share we share too, and no more: a copy
    /// that they made stays a copy.
    pub fn twin(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        if theirs.role() == Role::Link {
            let mut known = self.twins.of_links.borrow_mut();
            let twin = known.entry(theirs.index).or_insert_with(|| Some(self.twin_of_link(theirs)?.index));
            return twin.map(|index| self.versions.ours.node(index));
        }
        let keeps_ids = self.versions.ours.keeps_ids && self.versions.theirs.keeps_ids;
        let may_be_shared = is_common(theirs) || !keeps_ids && theirs.user_count() > 1;
        let by_digest = || if may_be_shared { self.with_same_digest(theirs) } else { None };
        self.with_same_id(theirs).or_else(by_digest).or_else(|| self.same_application(theirs))
    }

    fn twin_of_link(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        if !takes_several(theirs) {
            return None;
        }
        let counterpart = relationships::counterpart(theirs, self.versions.ours);
        let same = counterpart.filter(|ours| ours.digest() == theirs.digest()).or_else(|| self.with_same_id(theirs));
        // Equal sets of two objects are two, and so are two lists that one object nests.
        if theirs.is_any(&[IfcRelDefinesByProperties, IfcRelNests]) {
            return same;
        }
        same.or_else(|| self.with_same_digest(theirs))
    }

    /// Ours of a record that all versions have alike under one id.
    fn with_same_id(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        let same_in = |version: &'a Version<'a>| {
            version.with_id(theirs.id()).filter(|it| it.digest() == theirs.digest() && it.role() == theirs.role())
        };
        if self.has_base {
            same_in(self.versions.base).and(same_in(self.versions.ours))
        } else {
            same_in(self.versions.ours)
        }
    }

    fn with_same_digest(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        let index = || {
            let mut index = HashMap::default();
            for node in self.versions.ours.nodes().filter(|node| node.key().is_none()) {
                if node.user_count() != 1 || is_common(node) {
                    index.entry(node.digest()).or_insert(node.index);
                }
            }
            index
        };
        let ours = self.versions.ours.node(*self.twins.by_digest.get_or_init(index).get(&theirs.digest())?);
        if ours.role() == theirs.role() { Some(ours) } else { None }
    }

    /// No two applications may have one identifier, or one name and version.
    fn same_application(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        if !theirs.is(IfcApplication) {
            return None;
        }
        let ours = self.versions.ours;
        let all = || ours.nodes().filter(|node| node.is(IfcApplication)).map(|node| node.index).collect();
        self.twins.applications.get_or_init(all).iter().map(|&index| ours.node(index)).find(|ours| {
            let is_same = |name| ours.string(&[name]) == theirs.string(&[name]);
            is_same(ApplicationIdentifier) || is_same(ApplicationFullName) && is_same(Version)
        })
    }

    /// A reference to what theirs says, in the place of one to ours.
    pub fn adopt(&mut self, ours: Option<Node<'a>>, theirs: Node<'a>) -> Out<'a> {
        let as_is = self.reference(theirs);
        let Some(ours) = ours else { return as_is };
        if ours.reference() == theirs.reference() {
            return self.reference(ours);
        }
        let has_same_ends = || ours.targets().filter_map(Node::key).eq(theirs.targets().filter_map(Node::key));
        let can_vary = as_is == Out::Theirs(theirs)
            && ours.role() == theirs.role()
            && ours.entity_hash() == theirs.entity_hash()
            && (ours.role() == Role::Value || has_same_ends());
        if !can_vary {
            return as_is;
        }
        let question = (Some(ours), [None, Some(!theirs.digest())]);
        if let Some(&(Some(known), _)) = self.known.get(&question) {
            return known;
        }
        // A circle that leads back here takes theirs as it is.
        self.known.insert(question, (Some(as_is), Vec::new()));
        let varied = self.vary(ours, theirs);
        self.known.insert(question, (Some(varied), Vec::new()));
        varied
    }

    /// Our record, changed to say what theirs does.
    pub fn vary(&mut self, ours: Node<'a>, theirs: Node<'a>) -> Out<'a> {
        let is_same_form = ours.entity_hash() == theirs.entity_hash() && ours.value_count() == theirs.value_count();
        let template = if is_same_form { ours } else { theirs };
        let mut values = Vec::new();
        for term in template.terms() {
            let (our_term, their_term) = (ours.beside(term), theirs.beside(term));
            values.push(match term.purpose() {
                Use::Content => self.adopt_value(our_term, their_term),
                Use::Identity if theirs.role() == Role::Object => self.adopt_value(our_term, their_term),
                _ => self.value_as_is(our_term.or(their_term)),
            });
        }
        let links = self.adopt_all(ours.links().collect(), theirs.links().collect());
        self.add(Made { template, ours: Some(ours), theirs: Some(theirs), values, links })
    }

    pub fn adopt_value(&mut self, ours: Option<Term<'a>>, theirs: Option<Term<'a>>) -> Value<'a> {
        let (Some(ours), Some(theirs)) = (ours, theirs) else { return self.value_as_is(theirs) };
        if ours.digest() == theirs.digest() {
            return self.value_as_is(Some(ours));
        }
        let outs = self.adopt_all(ours.targets(), theirs.targets());
        if !outs.is_empty() && theirs.members().is_some() { Value::Members(outs) } else { Value::Written(theirs, outs) }
    }

    /// One for each of theirs, in their order.
    fn adopt_all(&mut self, ours: Vec<Node<'a>>, theirs: Vec<Node<'a>>) -> Vec<Out<'a>> {
        if let (&[ours], &[theirs]) = (&ours[..], &theirs[..]) {
            return vec![self.adopt(Some(ours), theirs)];
        }
        let pairs = Pairing::of_members(ours, theirs.iter().copied()).pairs;
        let partners = HashMap::from_iter(pairs.into_iter().rev().map(|(ours, theirs)| (theirs, ours)));
        theirs.into_iter().map(|theirs| self.adopt(partners.get(&theirs).copied(), theirs)).collect()
    }
}
