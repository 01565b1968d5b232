//! Their values in our ids, with the new records that those need.

use crate::compare::{Node, Role, Term, Use, names};
use crate::edits::rewrite;
use crate::merge::Versions;
use crate::merge::ids::Ids;
use crate::merge::spelling::Speller;
use crate::merge::twins::Twins;
use crate::syntax::{Lexer, references};
use crate::text::{Edit, apply};
use foldhash::HashMap;

pub struct Imports<'a> {
    versions: Versions<'a>,
    speller: Speller,
    twins: Twins<'a>,
    ids: Ids<'a>,
    is_possible: HashMap<Node<'a>, bool>,
    imported: HashMap<Node<'a>, u64>,
    lines: Vec<(Node<'a>, String)>,
}

impl<'a> Imports<'a> {
    pub fn new(versions: Versions<'a>, speller: Speller) -> Imports<'a> {
        let (is_possible, imported, lines) = Default::default();
        Imports {
            versions,
            speller,
            twins: Twins::new(versions, true),
            ids: Ids::new(versions),
            is_possible,
            imported,
            lines,
        }
    }

    /// `None` if it leads to a record that means something else in ours.
    pub fn value(&mut self, theirs: Term<'a>) -> Option<String> {
        if self.can_write(theirs) { Some(self.write(theirs)) } else { None }
    }

    pub fn can_write(&mut self, theirs: Term<'a>) -> bool {
        let targets = theirs.targets();
        if references(theirs.node.text(), theirs.span(), true).count() != targets.len() {
            return false;
        }
        let is_subject = theirs.purpose() == Use::Subjects;
        let ours = self.versions.ours;
        targets.into_iter().all(|target| {
            self.versions.keep_ids()
                && (self.counterpart(target).is_some()
                    || is_subject && self.is_old(target) && ours.with_id(target.id()).is_some()
                    || target.role() == Role::Value && self.can_import(target))
        })
    }

    fn is_old(&self, theirs: Node<'a>) -> bool {
        self.versions.base.with_id(theirs.id()).is_some()
    }

    fn counterpart(&self, theirs: Node<'a>) -> Option<Node<'a>> {
        let is_history = theirs.is_any(&names::HISTORY);
        if !self.is_old(theirs) {
            return if is_history { self.twins.of(theirs) } else { None };
        }
        let is_same = |ours: &Node| {
            ours.reference() == theirs.reference() || is_history && ours.entity_hash() == theirs.entity_hash()
        };
        self.versions.ours.with_id(theirs.id()).filter(is_same)
    }

    /// Whether it is a new record, and all that it refers to can be had.
    pub fn can_import(&mut self, theirs: Node<'a>) -> bool {
        if let Some(&known) = self.is_possible.get(&theirs) {
            return known;
        }
        // A circle that leads back here cannot.
        self.is_possible.insert(theirs, false);
        let is_possible =
            !self.is_old(theirs) && theirs.links().next().is_none() && theirs.terms().all(|term| self.can_write(term));
        self.is_possible.insert(theirs, is_possible);
        is_possible
    }

    pub fn write(&mut self, theirs: Term<'a>) -> String {
        let mut ids = Vec::new();
        for target in theirs.targets() {
            ids.push(match self.counterpart(target) {
                Some(ours) => ours.id(),
                None if self.is_old(target) => target.id(),
                None => self.import(target),
            });
        }
        self.speller.value(theirs, &ids, true, |id| id)
    }

    /// It gives the record's id in ours.
    pub fn import(&mut self, theirs: Node<'a>) -> u64 {
        if let Some(&id) = self.imported.get(&theirs) {
            return id;
        }
        let id = self.ids.take(theirs.index.into(), Some(theirs));
        self.imported.insert(theirs, id);
        let mut edits = vec![Edit::new(Lexer::new(theirs.text(), 0).token().span(), format!("#{id}"))];
        edits.extend(theirs.terms().map(|term| Edit::new(term.span(), self.write(term))));
        self.lines.push((theirs, self.speller.lines(&apply(theirs.text(), &edits))));
        id
    }

    pub fn into_edit(mut self) -> Option<Edit> {
        if self.lines.is_empty() {
            return None;
        }
        self.lines.sort_by_key(|(node, _)| node.index);
        rewrite::append(self.versions.ours.graph.model, &Vec::from_iter(self.lines.into_iter().map(|(_, line)| line)))
    }
}
