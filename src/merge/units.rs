//! A number means something only with its unit. If one side has changed a unit and the other has written numbers in the
//! old one, no choice of records gives what both meant.

use super::{Side, Versions};
use crate::compare::{Form, Likeness, Node, Term, Tolerance, Use, Version, hash, names};
use crate::ifc::units;
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};

pub fn check<'a>(versions: Versions<'a>, likeness: &mut Likeness<'a>) -> Result<(), String> {
    let all = versions.map(of_project);
    for kind in BTreeSet::from_iter(all.ours.keys().chain(all.theirs.keys())) {
        let [base, ours, theirs] = [&all.base, &all.ours, &all.theirs].map(|units| units.get(kind).copied());
        if is_same(likeness, ours, theirs) {
            continue;
        }
        for (changer, unit) in [(Side::Ours, ours), (Side::Theirs, theirs)] {
            if is_same(likeness, base, unit) {
                continue;
            }
            let (base, side) = (versions.base, versions.of(changer.other()));
            if let Some(record) = with_new_number(base, side, kind).or_else(|| newly_used(base, side, kind)) {
                let (changer, writer, id) = (changer.name(), changer.other().name(), record.id());
                return Err(format!(
                    "{changer} has changed the {kind}, and {writer} has new numbers in another unit, such as in #{id}; \
                     bring both to the same units, for lengths with `ifcls migrate --length-unit`"
                ));
            }
        }
    }
    Ok(())
}

/// A number without a unit is in the plain SI one.
fn is_same<'a>(likeness: &mut Likeness<'a>, one: Option<Node<'a>>, other: Option<Node<'a>>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => likeness.records(one, other, Tolerance::Meaning),
        (Some(only), None) | (None, Some(only)) => {
            let view = crate::model::View::new(only.version.graph.model);
            only.instance(&view).and_then(units::in_si) == Some(1.0)
        }
        (None, None) => true,
    }
}

/// The units by their kind, in a fixed order.
fn of_project<'a>(version: &'a Version<'a>) -> BTreeMap<String, Node<'a>> {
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

/// A record with such a number that an object or entry has come to share.
fn newly_used<'a>(base: &'a Version<'a>, side: &'a Version<'a>, kind: &str) -> Option<Node<'a>> {
    for node in side.nodes().filter(|node| node.key().is_some()) {
        let old = base.counterpart(node);
        if old.is_some_and(|old| old.digest() == node.digest()) {
            continue;
        }
        let had = HashSet::from_iter(old.into_iter().flat_map(|old| measures_below(old, kind)).map(|found| found.0));
        if let Some((_, record)) = measures_below(node, kind).into_iter().find(|found| !had.contains(&found.0)) {
            return Some(record);
        }
    }
    None
}

/// A hash of each such number with the name of what it measures, and its record.
fn measures_below<'a>(root: Node<'a>, kind: &str) -> Vec<(u64, Node<'a>)> {
    let (mut waiting, mut seen, mut found) = (vec![root], HashSet::default(), Vec::new());
    while let Some(node) = waiting.pop() {
        for term in node.terms().filter(|&term| term.purpose() == Use::Content && is_in(term, kind)) {
            let name = if node == root { None } else { names::of_value(node) };
            found.push((hash::mix(term.plain_hash(), name.unwrap_or(0)), node));
        }
        waiting.extend(node.targets().chain(node.links()).filter(|&it| it.key().is_none() && seen.insert(it)));
    }
    found
}

fn is_in(term: Term, kind: &str) -> bool {
    match term.form() {
        Form::Typed(_, inner) => is_in(inner, kind),
        Form::List => term.elements().any(|element| is_in(element, kind)),
        Form::Number(number) => number != 0.0 && term.ty.and_then(units::kind_of).as_deref() == Some(kind),
        _ => false,
    }
}
