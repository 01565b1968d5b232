//! A number means something only with its unit. If one side has changed a unit and the other has written numbers in the
//! old one, no choice of records gives what both meant.

use super::Side;
use super::outs::Merger;
use crate::compare::{Care, Form, Node, Term, Version, purpose};
use crate::ifc::units;
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};

pub fn check(merger: &mut Merger) -> Result<(), String> {
    let versions = merger.versions;
    let all = versions.map(of_project);
    for (kind, &ours) in &all.ours {
        let Some(&theirs) = all.theirs.get(kind) else { continue };
        let likeness = &mut merger.comparer.likeness;
        if likeness.records(ours, theirs, Care::Meaning) {
            continue;
        }
        let Some(&base) = all.base.get(kind) else { continue };
        let ours_has_changed = !likeness.records(base, ours, Care::Meaning);
        let (other, names) =
            if ours_has_changed { (Side::Theirs, ["ours", "theirs"]) } else { (Side::Ours, ["theirs", "ours"]) };
        let (base, side) = (versions.base, versions.of(other));
        if let Some(record) = with_new_number(base, side, kind).or_else(|| newly_used(base, side, kind)) {
            let ([changer, writer], id) = (names, record.id());
            return Err(format!(
                "{changer} has changed the {kind}, and {writer} has new numbers in another unit, such as in #{id}; \
                 bring both to the same units"
            ));
        }
    }
    Ok(())
}

/// The units by their kind, in a fixed order.
fn of_project<'a>(version: &'a Version<'a>) -> std::collections::BTreeMap<String, Node<'a>> {
    let model = version.graph.model;
    let view = crate::model::View::new(model);
    let project = view.first(IfcProject).and_then(|project| version.with_id(project.id()));
    let units = project.and_then(|project| project.target(UnitsInContext)).into_iter().flat_map(Node::targets);
    let kind =
        |unit: Node| unit.get(UnitType).map_or("MONETARYUNIT", |it| it.source().trim_matches('.')).to_ascii_uppercase();
    units.map(|unit| (kind(unit), unit)).collect()
}

/// A record that has a number in this kind of unit which the base lacks.
fn with_new_number<'a>(base: &'a Version<'a>, side: &'a Version<'a>, kind: &str) -> Option<Node<'a>> {
    let mut counts: HashMap<u64, usize> = HashMap::default();
    let measures = |node: Node<'a>| node.terms().filter(move |&term| is_in(term, kind)).map(Term::plain_hash);
    for hash in base.nodes().flat_map(measures) {
        *counts.entry(hash).or_default() += 1;
    }
    side.nodes().find(|&node| {
        measures(node).any(|hash| {
            let count = counts.entry(hash).or_default();
            let is_new = *count == 0;
            *count = count.saturating_sub(1);
            is_new
        })
    })
}

/// A record with such a number that a new object or link has come to share.
fn newly_used<'a>(base: &'a Version<'a>, side: &'a Version<'a>, kind: &str) -> Option<Node<'a>> {
    let mut waiting = Vec::new();
    for node in side.nodes().filter(|node| node.key().is_some()) {
        let Some(old) = base.counterpart(node) else {
            waiting.push(node);
            continue;
        };
        let purposes = HashSet::from_iter(old.links().map(purpose));
        waiting.extend(node.links().filter(|&link| !purposes.contains(&purpose(link))));
    }
    let mut seen = HashSet::default();
    while let Some(node) = waiting.pop() {
        if node.terms().any(|term| is_in(term, kind)) {
            return Some(node);
        }
        waiting.extend(node.targets().chain(node.links()).filter(|&it| it.key().is_none() && seen.insert(it)));
    }
    None
}

fn is_in(term: Term, kind: &str) -> bool {
    match term.form() {
        Form::Typed(_, inner) => is_in(inner, kind),
        Form::List => term.elements().any(|element| is_in(element, kind)),
        Form::Number(number) => number != 0.0 && term.ty.and_then(units::kind_of).as_deref() == Some(kind),
        _ => false,
    }
}
