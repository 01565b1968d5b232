//! Takes a record of theirs, and keeps as many of ours as that allows.

use super::graph::{MergedGraph, MergedRecord, NewRecord, Value};
use crate::compare::{Node, Pairing, Role, Term, Use};
use foldhash::HashMap;

impl<'a> MergedGraph<'a> {
    /// A reference to what theirs says, in the place of one to ours.
    pub fn adopt(&mut self, ours: Option<Node<'a>>, theirs: Node<'a>) -> MergedRecord<'a> {
        let as_is = self.reference(theirs);
        let Some(ours) = ours else { return as_is };
        if ours.reference() == theirs.reference() {
            return self.reference(ours);
        }
        let has_same_ends = || ours.targets().filter_map(Node::key).eq(theirs.targets().filter_map(Node::key));
        let can_vary = as_is == MergedRecord::Theirs(theirs)
            && ours.role() == theirs.role()
            && ours.entity_hash() == theirs.entity_hash()
            && (ours.role() == Role::Value || has_same_ends());
        if !can_vary {
            return as_is;
        }
        let question = (ours, theirs.digest());
        if let Some(&known) = self.adopted.get(&question) {
            return known;
        }
        // A circle that leads back here takes theirs as it is.
        self.adopted.insert(question, as_is);
        let varied = self.vary(ours, theirs);
        self.adopted.insert(question, varied);
        varied
    }

    /// Our record, changed to say what theirs does.
    pub fn vary(&mut self, ours: Node<'a>, theirs: Node<'a>) -> MergedRecord<'a> {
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
        self.add(NewRecord { template, ours: Some(ours), theirs: Some(theirs), values, links })
    }

    pub fn adopt_value(&mut self, ours: Option<Term<'a>>, theirs: Option<Term<'a>>) -> Value<'a> {
        let (Some(ours), Some(theirs)) = (ours, theirs) else { return self.value_as_is(theirs) };
        if ours.digest() == theirs.digest() {
            return self.value_as_is(Some(ours));
        }
        let records = self.adopt_all(ours.targets(), theirs.targets());
        if !records.is_empty() && theirs.members().is_some() {
            Value::Members(records)
        } else {
            Value::Written(theirs, records)
        }
    }

    /// One for each of theirs, in their order.
    fn adopt_all(&mut self, ours: Vec<Node<'a>>, theirs: Vec<Node<'a>>) -> Vec<MergedRecord<'a>> {
        if let (&[ours], &[theirs]) = (&ours[..], &theirs[..]) {
            return vec![self.adopt(Some(ours), theirs)];
        }
        let pairs = Pairing::of_members(ours, theirs.iter().copied()).pairs;
        let partners = HashMap::from_iter(pairs.into_iter().rev().map(|(ours, theirs)| (theirs, ours)));
        theirs.into_iter().map(|theirs| self.adopt(partners.get(&theirs).copied(), theirs)).collect()
    }
}
