//! Names a simple change deep within a value, such as `Depth 2.8 → 3.5`.

use super::describe::field_of_term;
use super::fields::Comparer;
use crate::compare::likeness::content_pairs;
use crate::compare::{Form, Node, Pairing, Role, Term, Tolerance};

/// A change of more values than this is no simple one.
const MAX_NAMED: usize = 3;
const MAX_DEPTH: usize = 32;

/// The search ends when it has found too much.
type Search = Option<()>;

impl<'a> Comparer<'a> {
    /// The few values in which two records differ.
    pub fn detail(&mut self, old: Node<'a>, new: Node<'a>, tolerance: Tolerance) -> Option<String> {
        let mut details = Details { comparer: self, tolerance, found: Vec::new() };
        details.records(old, new, MAX_DEPTH)?;
        if details.found.is_empty() { None } else { Some(details.found.join(", ")) }
    }

    /// As `detail`, for the members of a set.
    pub fn detail_of_members(
        &mut self,
        old: Vec<Node<'a>>,
        new: Vec<Node<'a>>,
        tolerance: Tolerance,
    ) -> Option<String> {
        let mut details = Details { comparer: self, tolerance, found: Vec::new() };
        details.members(old, new, MAX_DEPTH, true)?;
        if details.found.is_empty() { None } else { Some(details.found.join(", ")) }
    }
}

struct Details<'c, 'a> {
    comparer: &'c mut Comparer<'a>,
    tolerance: Tolerance,
    found: Vec<String>,
}

impl<'a> Details<'_, 'a> {
    fn note(&mut self, difference: String) -> Search {
        if !self.found.contains(&difference) {
            self.found.push(difference);
        }
        if self.found.len() > MAX_NAMED { None } else { Some(()) }
    }

    fn records(&mut self, old: Node<'a>, new: Node<'a>, depth: usize) -> Search {
        if self.comparer.likeness.records(old, new, self.tolerance) {
            return Some(());
        }
        if old.entity_hash() != new.entity_hash() {
            return self.note(format!("{} → {}", old.entity_name(), new.entity_name()));
        }
        let depth = depth.checked_sub(1)?;
        for (old, new) in content_pairs(old, new) {
            self.values(old, new, depth)?;
        }
        if !self.tolerance.counts_links_of(old) {
            return Some(());
        }
        self.members(old.links().collect(), new.links().collect(), depth, false)
    }

    fn values(&mut self, old: Option<Term<'a>>, new: Option<Term<'a>>, depth: usize) -> Search {
        if self.comparer.likeness.values(old, new, self.tolerance) {
            return Some(());
        }
        if let (Some(old), Some(new)) = (old, new) {
            match (old.form(), new.form(), old.members().zip(new.members())) {
                (Form::Reference(old), Form::Reference(new), _) if is_open(old) && is_open(new) => {
                    return self.records(old, new, depth);
                }
                (Form::List, Form::List, Some((before, after))) if old.is_set() || before.len() != after.len() => {
                    return self.members(before, after, depth, false);
                }
                (Form::List, Form::List, Some(_)) => {
                    return old
                        .elements()
                        .zip(new.elements())
                        .try_for_each(|it| self.values(Some(it.0), Some(it.1), depth));
                }
                (Form::List, Form::List, None) if old.elements().next().is_some_and(Term::is_list) => {
                    return self.rows(old, new, depth);
                }
                (Form::Typed(before, _), Form::Typed(after, _), _) if !before.eq_ignore_ascii_case(after) => {
                    return self.note(format!("{} → {}", old.source(), new.source()));
                }
                _ => {}
            }
        }
        let transition = self.comparer.transition([old, new])?;
        self.note(format!("{} {transition}", field_of_term(old.or(new)?)))
    }

    /// Lists of points or indices.
    fn rows(&mut self, old: Term<'a>, new: Term<'a>, depth: usize) -> Search {
        if old.elements().count() != new.elements().count() {
            return None;
        }
        old.elements().zip(new.elements()).try_for_each(|(old, new)| self.values(Some(old), Some(new), depth))
    }

    /// `enters_parts` says that the members are the parts of the record that is compared.
    fn members(&mut self, old: Vec<Node<'a>>, new: Vec<Node<'a>>, depth: usize, enters_parts: bool) -> Search {
        let pairing = Pairing::of_members(old, new);
        for (old, new) in pairing.pairs {
            if enters_parts || !self.comparer.likeness.references(old, new, self.tolerance) {
                self.records(old, new, depth)?;
            }
        }
        for (nodes, verb) in [(pairing.old, "removed"), (pairing.new, "added")] {
            for node in nodes {
                self.note(format!("{} {verb}", self.comparer.title(node)))?;
            }
        }
        Some(())
    }
}

/// Another object or entry is named, not searched for what differs.
fn is_open(node: Node) -> bool {
    matches!(node.role(), Role::Value | Role::Part)
}
