//! The changes of what is no object: documents, codes, materials, units, the georeference and relationships.

use super::change::{Change, FieldChange};
use super::describe::field_of_term;
use super::fields::Comparer;
use crate::compare::likeness::content_pairs;
use crate::compare::{Node, Pairing, Role, Tolerance, Use, Version, digest_of, names, purpose, relationships};
use crate::ifc::fields::FieldValue;
use crate::ifc::georeference::MapConversion;
use crate::ifc::leftovers::LEFTOVERS;
use crate::ifc::register;
use crate::schema::{AttrName, TypeName, names::*};
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

/// These too say nothing of the building while nothing uses them.
const UNITS: [TypeName; 3] = [IfcNamedUnit, IfcDerivedUnit, IfcDimensionalExponents];

type Pair<'a> = (Option<Node<'a>>, Option<Node<'a>>);

pub fn changes<'a>(comparer: &mut Comparer<'a>, old: &'a Version<'a>, new: &'a Version<'a>) -> Vec<Change> {
    let mut changes = Vec::new();
    let entries = entries(old, new);
    for (before, after) in by_key(old, new, Role::Object) {
        changes.extend(before.zip(after).and_then(|(before, after)| units(comparer, before, after)));
    }
    for &(before, after) in &entries {
        changes.extend(georeference(comparer, before, after));
    }
    for (before, after) in entries {
        let Some((before, after)) = before.zip(after) else {
            changes.push(comparer.change(before, after, Vec::new()));
            continue;
        };
        // The objects that are made of a material say what became of its attributes.
        let is_in_use = after.is(IfcMaterial) && before.user_count() > 0 && after.user_count() > 0;
        let fields = if is_in_use { comparer.link_fields(before, after) } else { comparer.fields(before, after) };
        if !fields.is_empty() {
            let followers = comparer.instance(after).map_or(0, |it| register::attached_to(it).count());
            changes.push(Change { followers, ..comparer.change(Some(before), Some(after), fields) });
        }
    }
    changes.extend(wordings(comparer, old, new));
    changes
}

fn by_key<'a>(old: &'a Version<'a>, new: &'a Version<'a>, role: Role) -> Vec<Pair<'a>> {
    let kept = new.nodes().filter(|node| node.role() == role).map(|node| (old.counterpart(node), Some(node)));
    let removed = old.nodes().filter(|&node| node.role() == role && new.counterpart(node).is_none());
    kept.chain(removed.map(|node| (Some(node), None))).collect()
}

/// The entries, and the values that are worth an entry, each once however many copies there are.
fn entries<'a>(old: &'a Version<'a>, new: &'a Version<'a>) -> Vec<Pair<'a>> {
    let is_always_listed = |node: Node| {
        node.entity().is_some_and(|entity| names::is_in_register(entity.name) || entity.name == IfcMaterial)
    };
    let notable = |version: &'a Version<'a>| {
        let mut seen = HashSet::default();
        let is_notable = |&node: &Node| {
            is_always_listed(node)
                || node.is(IfcRepresentationContext)
                || node.user_count() == 0
                    && !node.is_any(&LEFTOVERS)
                    && !node.is_any(&UNITS)
                    && !node.is_any(&names::HISTORY)
        };
        let values = version.nodes().filter(|node| node.role() == Role::Value).filter(is_notable);
        Vec::from_iter(values.filter(|node| seen.insert(node.digest())))
    };
    let mut values = Pairing::new(notable(old), notable(new));
    values.in_order_by(|node| Some(node.digest()));
    values.pairs.clear();
    // One that has only come into use, or fallen out of it, is still there.
    for (unpaired, other) in [(&mut values.old, new), (&mut values.new, old)] {
        let mut missing = HashSet::from_iter(unpaired.iter().map(|node| node.digest()));
        if !missing.is_empty() {
            other.nodes().for_each(|node| _ = missing.remove(&node.digest()));
        }
        unpaired.retain(|node| missing.contains(&node.digest()));
    }
    values.in_order_by(purpose);
    values.by_id(|node| Some(node.entity_hash()));
    let mut all = by_key(old, new, Role::Entry);
    all.extend(values.pairs.into_iter().map(|(old, new)| (Some(old), Some(new))));
    all.extend(values.new.into_iter().map(|node| (None, Some(node))));
    all.extend(values.old.into_iter().map(|node| (Some(node), None)));
    all
}

fn units<'a>(comparer: &mut Comparer<'a>, old: Node<'a>, new: Node<'a>) -> Option<Change> {
    let (before, after) = (old.target(UnitsInContext), new.target(UnitsInContext));
    if before.map(Node::digest) == after.map(Node::digest) {
        return None;
    }
    let mut by_kind: IndexMap<String, [Vec<Node>; 2]> = IndexMap::new();
    for (side, assignment) in [before, after].into_iter().enumerate() {
        for unit in assignment.into_iter().flat_map(Node::targets) {
            let kind = unit.get(UnitType).map_or("MONETARYUNIT", |term| term.source().trim_matches('.'));
            by_kind.entry(kind.to_ascii_uppercase()).or_default()[side].push(unit);
        }
    }
    let mut fields = Vec::new();
    for (kind, [before, after]) in by_kind {
        if comparer.likeness.sets(before.clone(), after.clone(), Tolerance::Meaning) {
            continue;
        }
        let [was, is] =
            [&before, &after].map(|it| it.first().map_or(FieldValue::Unset, |&it| comparer.record_value(it)));
        let detail = if was == is { comparer.detail_of_members(before, after, Tolerance::Meaning) } else { None };
        fields.push(FieldChange { detail, ..FieldChange::new(kind, was, is) });
    }
    if fields.is_empty() { None } else { Some(comparer.change(before, after, fields)) }
}

/// The map conversion of a context, with the values of the system that it leads to.
fn georeference<'a>(comparer: &mut Comparer<'a>, old: Option<Node<'a>>, new: Option<Node<'a>>) -> Option<Change> {
    let [before, after] = [old, new].map(|context| context?.links().find(|link| link.is(IfcCoordinateOperation)));
    let name = before.into_iter().chain(after).last()?.target(TargetCRS).and_then(|system| comparer.name(system));
    let mut fields = Vec::new();
    if let (Some(before), Some(after)) = (before, after) {
        fields = comparer.attributes(before, after);
        if let (Some(one), Some(other)) = (before.target(TargetCRS), after.target(TargetCRS)) {
            fields.retain(|change| change.field != TargetCRS.as_str());
            fields.extend(comparer.fields(one, other));
        }
        let explained = explained_by_units(comparer, before, after);
        fields.retain(|change| !explained.iter().any(|name| change.field == name.as_str()));
        if fields.is_empty() {
            return None;
        }
    }
    Some(Change { name, ..comparer.change(before, after, fields) })
}

/// The attributes that only keep the model where it was on the map, now that it has another unit of length.
fn explained_by_units<'a>(comparer: &Comparer<'a>, old: Node<'a>, new: Node<'a>) -> Vec<AttrName> {
    let [old_unit, new_unit] = [old, new].map(|node| comparer.likeness.metres(node.version));
    let conversion = |node| comparer.instance(node).filter(|it| it.is(IfcMapConversion)).map(MapConversion);
    let Some((before, after)) = conversion(old).zip(conversion(new)).filter(|_| old_unit != new_unit) else {
        return Vec::new();
    };
    let scale = |conversion: MapConversion| conversion.number(Scale).unwrap_or(1.0);
    let ratios = [
        (Scale, (scale(before) / old_unit) / (scale(after) / new_unit)),
        (MapUnit, before.metres_of_map_unit() / after.metres_of_map_unit()),
    ];
    ratios.into_iter().filter(|(_, ratio)| (ratio - 1.0).abs() < 1e-12).map(|(name, _)| name).collect()
}

/// The name and description of a relationship say nothing of its subjects.
fn wordings<'a>(comparer: &mut Comparer<'a>, old: &'a Version<'a>, new: &'a Version<'a>) -> Vec<Change> {
    let mut changes = Vec::new();
    for after in new.nodes().filter(|node| node.role() == Role::Link && node.is(IfcRoot)) {
        let Some(before) = relationships::counterpart(after, old) else { continue };
        let wording = after.terms().filter(|term| term.purpose() == Use::Wording);
        let differing = wording.filter(|&term| digest_of(before.beside(term)) != term.digest());
        let field = |term| {
            FieldChange::new(field_of_term(term), comparer.value(before.beside(term)), comparer.value(Some(term)))
        };
        let fields = Vec::from_iter(differing.map(field));
        if !fields.is_empty() {
            changes.push(comparer.change(Some(before), Some(after), fields));
        }
    }
    changes
}

/// The space boundaries of each space, and the order of what each object nests. The objects are the new version's.
pub fn fields_of_relationships<'a>(
    comparer: &mut Comparer<'a>,
    old: &'a Version<'a>,
    new: &'a Version<'a>,
) -> HashMap<Node<'a>, Vec<FieldChange>> {
    let mut fields: HashMap<Node, Vec<FieldChange>> = HashMap::default();
    for (before, after) in by_key(old, new, Role::Boundary) {
        let Some(boundary) = after.or(before) else { continue };
        let Some(space) = boundary.target(RelatingSpace).and_then(|space| new.counterpart(space)) else { continue };
        let element = |it: Option<Node<'a>>| comparer.value(it.and_then(|it| it.get(RelatedBuildingElement)));
        let mut change = FieldChange::new("space_boundary", element(before), element(after));
        if let (Some(before), Some(after)) = (before, after) {
            if content_pairs(before, after)
                .into_iter()
                .all(|it| comparer.likeness.values(it.0, it.1, Tolerance::Meaning))
            {
                continue;
            }
            let detail = comparer.detail(before, after, Tolerance::Meaning).unwrap_or_else(|| "changed".to_owned());
            change.detail = Some(format!("{detail} (to {})", change.new));
        }
        fields.entry(space).or_default().push(change);
    }
    for after in new.nodes().filter(|&node| relationships::is_ordered(node)) {
        let Some((before, whole)) = relationships::counterpart(after, old).zip(after.targets().next()) else {
            continue;
        };
        if relationships::is_reordered(before, after) {
            let [was, is] = [before, after].map(|link| link.subjects().map(|it| comparer.record_value(it)).collect());
            let change = FieldChange::new("order", FieldValue::Several(was), FieldValue::Several(is));
            fields.entry(whole).or_default().push(change);
        }
    }
    fields
}
