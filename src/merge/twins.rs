//! Finds our record that says the same as one of theirs, so that the merged model does not have both.

use super::Versions;
use crate::compare::{Index, Node, Role, Use, Version, names, relationships};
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

pub struct Twins<'a> {
    versions: Versions<'a>,
    pub has_base: bool,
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

impl<'a> Twins<'a> {
    pub fn new(versions: Versions<'a>, has_base: bool) -> Twins<'a> {
        let (by_digest, of_links, applications) = Default::default();
        Twins { versions, has_base, by_digest, of_links, applications }
    }

    /// Our record that can stand for a value or link of theirs. What they share we share too, and no more: a copy
    /// that they made stays a copy.
    pub fn of(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        if theirs.role() == Role::Link {
            let mut known = self.of_links.borrow_mut();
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
        let ours = self.versions.ours.node(*self.by_digest.get_or_init(index).get(&theirs.digest())?);
        if ours.role() == theirs.role() { Some(ours) } else { None }
    }

    /// No two applications may have one identifier, or one name and version.
    fn same_application(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        if !theirs.is(IfcApplication) {
            return None;
        }
        let ours = self.versions.ours;
        let all = || ours.nodes().filter(|node| node.is(IfcApplication)).map(|node| node.index).collect();
        self.applications.get_or_init(all).iter().map(|&index| ours.node(index)).find(|ours| {
            let is_same = |name| ours.string(&[name]) == theirs.string(&[name]);
            is_same(ApplicationIdentifier) || is_same(ApplicationFullName) && is_same(Version)
        })
    }
}
