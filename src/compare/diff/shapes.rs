//! Tells a change of shape from a change of style.

use super::change::FieldChange;
use super::fields::Comparer;
use crate::compare::{Node, Role, Term, Tolerance};
use crate::ifc::fields::FieldValue;
use crate::schema::names::*;
use foldhash::HashSet;

impl<'a> Comparer<'a> {
    /// The values are an object's Representation, or a type's RepresentationMaps.
    pub(super) fn shape_and_style(&mut self, old: Option<Term<'a>>, new: Option<Term<'a>>) -> Vec<FieldChange> {
        let [before, after] = [old, new].map(|term| term.map(Term::targets).unwrap_or_default());
        if self.are_same_parts(&before, &after, Tolerance::Meaning) {
            return Vec::new();
        }
        let mut fields = Vec::new();
        let is_same_shape = self.are_same_parts(&before, &after, Tolerance::IgnoringLinks);
        let has_both = !before.is_empty() && !after.is_empty();
        if !is_same_shape {
            let mut change = FieldChange::new("shape", self.value(old), self.value(new));
            if has_both {
                let detail = self.detail_of_members(before.clone(), after.clone(), Tolerance::IgnoringLinks);
                change.detail = Some(detail.unwrap_or_else(|| "changed".to_owned()));
            }
            fields.push(change);
        }
        let (old_looks, new_looks) = (looks(&before), looks(&after));
        if is_same_shape || has_both && !self.likeness.sets(old_looks.clone(), new_looks.clone(), Tolerance::Meaning) {
            let mut change = FieldChange::new("style", self.names_of(&old_looks), self.names_of(&new_looks));
            if change.old == change.new {
                let detail = self.detail_of_members(old_looks, new_looks, Tolerance::Meaning);
                change.detail = Some(detail.unwrap_or_else(|| "changed".to_owned()));
            }
            fields.push(change);
        }
        fields
    }

    fn names_of(&self, looks: &[Node<'a>]) -> FieldValue {
        let mut names = Vec::from_iter(looks.iter().map(|&look| self.record_value(look).to_string()));
        names.sort();
        names.dedup();
        FieldValue::Several(names.into_iter().map(FieldValue::Text).collect())
    }
}

/// The different styles, colour maps and layers within a shape, apart from those in the maps of other types.
fn looks<'a>(roots: &[Node<'a>]) -> Vec<Node<'a>> {
    let (mut seen, mut digests, mut found) = (HashSet::default(), HashSet::default(), Vec::new());
    let mut waiting = roots.to_vec();
    while let Some(node) = waiting.pop() {
        found.extend(node.links().filter(|link| !link.is(IfcShapeAspect) && digests.insert(link.digest())));
        let below = node.targets().filter(|target| target.role() == Role::Value);
        waiting.extend(below.filter(|&target| seen.insert(target)));
    }
    found
}
