//! What is merged for a link as a whole, when its subjects are known: their order, and its name and description.

use super::changer::Changer;
use super::conflict::Conflicts;
use super::{Nodes, Side, Three, Versions};
use crate::compare::diff::describe::field_of_term;
use crate::compare::diff::{Comparer, shown};
use crate::compare::{Node, Term, Use, Version, digest_of, relationships};
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

pub struct LinkMerger<'m, 'a> {
    pub versions: Versions<'a>,
    pub comparer: &'m Comparer<'a>,
    pub conflicts: &'m mut Conflicts,
    pub favoured: Side,
}

impl<'a> LinkMerger<'_, 'a> {
    /// One of our relationships in the three versions.
    pub fn versions_of_link(&self, ours: Node<'a>) -> Nodes<'a> {
        let [base, theirs] = [self.versions.base, self.versions.theirs].map(|it| relationships::counterpart(ours, it));
        Three { base, ours: Some(ours), theirs }
    }

    /// Their name or description of a relationship, where it takes the place of ours.
    pub fn their_wording(&mut self, links: Nodes<'a>, ours: Term<'a>) -> Option<Term<'a>> {
        if let Some(theirs) = self.wording_of_some(ours) {
            let (field, value) = (field_of_term(ours), shown(&self.comparer.value(Some(theirs))));
            let description = format!("{field}: theirs {value}, but only for some of the objects that ours relates");
            self.conflicts.report(self.comparer, (ours.node.id(), field), ours.node, description);
            return if self.favoured == Side::Theirs { Some(theirs) } else { None };
        }
        let terms = links.map(|link| link?.beside(ours));
        // Two that were made apart may be called anything.
        let theirs = terms.base.and(terms.theirs)?;
        let side = match Changer::of(terms.map(digest_of)) {
            Changer::One(side) => side,
            Changer::Both => {
                let [one, other] = [ours, theirs].map(|term| shown(&self.comparer.value(Some(term))));
                let field = field_of_term(ours);
                self.conflicts.report(
                    self.comparer,
                    (ours.node.id(), field.clone()),
                    ours.node,
                    format!("{field}: ours {one}, theirs {other}"),
                );
                self.favoured
            }
        };
        if side == Side::Theirs { Some(theirs) } else { None }
    }

    /// Their new name or description, if it holds for only some of our subjects, as when ours has joined two links.
    fn wording_of_some(&self, ours: Term<'a>) -> Option<Term<'a>> {
        ours.node.subjects().nth(1)?;
        let mut pairs = IndexSet::new();
        for subject in ours.node.subjects() {
            let link_in = |version: &'a Version<'a>| version.counterpart(subject)?.link_like(ours.node);
            pairs.extend(link_in(self.versions.base).zip(link_in(self.versions.theirs)));
        }
        let terms =
            Vec::from_iter(pairs.into_iter().filter_map(|(base, theirs)| base.beside(ours).zip(theirs.beside(ours))));
        let is_new =
            |(base, theirs): &&(Term, Term)| theirs.digest() != base.digest() && theirs.digest() != ours.digest();
        let (_, new) = *terms.iter().find(is_new)?;
        if terms.iter().all(|(_, theirs)| theirs.digest() == new.digest()) { None } else { Some(new) }
    }

    /// The rank of each subject of an ordered link, by its key.
    pub fn ranks(&mut self, links: Nodes<'a>) -> HashMap<u64, usize> {
        let is_reordered = |one: Option<Node>, other: Option<Node>| {
            one.zip(other).is_some_and(|(one, other)| relationships::is_reordered(one, other))
        };
        let leader = match Changer::by(links, |one, other| !is_reordered(one, other)) {
            Changer::One(side) => side,
            Changer::Both => {
                self.report_order(links);
                self.favoured
            }
        };
        let keys = |link: Option<Node>| Vec::from_iter(link.into_iter().flat_map(Node::subjects).map(Node::reference));
        let (ours, theirs) = (keys(links.ours), keys(links.theirs));
        let order = if leader == Side::Ours { interleaved(&ours, &theirs) } else { interleaved(&theirs, &ours) };
        order.into_iter().zip(0..).collect()
    }

    fn report_order(&mut self, links: Nodes<'a>) {
        let Some(ours) = links.ours else { return };
        let [one, other] = [links.ours, links.theirs].map(|link| {
            let subjects = link.and_then(|link| link.terms().find(|term| term.purpose() == Use::Subjects));
            shown(&self.comparer.value(subjects))
        });
        let whole = ours.target(RelatingObject).unwrap_or(ours);
        self.conflicts.report(
            self.comparer,
            (ours.id(), "order".to_owned()),
            whole,
            format!("order: ours {one}, theirs {other}"),
        );
    }
}

/// The first list, with each element that only the second has before the next one that both have.
fn interleaved(first: &[u64], second: &[u64]) -> Vec<u64> {
    let in_first = HashSet::from_iter(first);
    let (mut before, mut run) = (HashMap::default(), Vec::new());
    for element in second {
        if in_first.contains(element) {
            before.insert(element, std::mem::take(&mut run));
        } else {
            run.push(*element);
        }
    }
    let mut all = Vec::new();
    for element in first {
        all.extend(before.remove(element).unwrap_or_default());
        all.push(*element);
    }
    all.extend(run);
    all
}

#[test]
fn additions_keep_their_places() {
    assert_eq!(interleaved(&[1, 7, 2, 8], &[5, 1, 6, 2, 9]), [5, 1, 7, 6, 2, 8, 9]);
}
