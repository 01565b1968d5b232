//! Walks all that differs between releases.

use super::*;
use crate::edits::migration::TARGETS;
use crate::schema::{AttrName, Attribute, Entity, SCHEMAS, Schema, Type, TypeName, names::*};
use std::collections::BTreeSet;

/// Each entity that can have instances, with its release and each release that it can migrate to.
fn journeys() -> impl Iterator<Item = (&'static Entity, &'static Schema, &'static Schema)> {
    let pairs = SCHEMAS.iter().flat_map(|from| TARGETS.map(|to| (from, to.schema())));
    pairs.filter(|(from, to)| from.release < to.release).flat_map(|(from, to)| {
        from.entities.iter().filter(|entity| !entity.is_abstract).map(move |entity| (entity, from, to))
    })
}

fn successor(entity: &Entity, to: &Schema) -> Option<&'static Entity> {
    to.entity(fate_in(to, entity.name).successor()?)
}

#[test]
fn each_entity_that_is_gone_has_a_row() {
    let gone = journeys().filter(|(old, _, to)| to.entity(old.name).is_none_or(|new| new.is_abstract));
    let gone = BTreeSet::from_iter(gone.map(|(old, ..)| old.name));
    let listed = BTreeSet::from_iter(TypeName::all().filter(|&name| fate(name).is_some()));
    assert_eq!(Vec::from_iter(gone.symmetric_difference(&listed)), [] as [&TypeName; 0]);
    for successor in listed.into_iter().filter_map(|name| fate(name)?.successor()) {
        let latest = TARGETS[1].schema().entity(successor);
        assert!(latest.is_some_and(|entity| !entity.is_abstract), "{successor}");
    }
}

#[test]
fn each_attribute_that_is_gone_has_a_row() {
    let mut faults = BTreeSet::new();
    for (old, _, to) in journeys() {
        let Some(new) = successor(old, to) else { continue };
        let becomes_properties = matches!(fate_in(to, old.name), Fate::Properties(_));
        for attribute in old.attributes.iter().filter(|attribute| counterpart(attribute, new).is_none()) {
            if !becomes_properties && !matches!(change(attribute), Some(Change::Moved | Change::Dropped)) {
                faults.insert(format!("{}.{}", old.name, attribute.name));
            }
        }
    }
    assert_eq!(faults, BTreeSet::new());
}

/// Whether the two types have values that are written alike.
fn is_same_kind(old: &'static Type, new: &'static Type, from: &Schema, to: &Schema) -> bool {
    let fits = |entity: &Entity| successor(entity, to).is_some_and(|entity| to.fits(entity.name, new.base()));
    match (old.base(), new.base()) {
        (Type::Aggregate(old), Type::Aggregate(new)) => is_same_kind(old.element.get(), new.element.get(), from, to),
        (Type::Select { types: [_, ..], .. }, Type::Select { types: [_, ..], .. }) => true,
        (Type::Entity(_) | Type::Select { .. }, _) => from.concrete(old.base()).any(fits),
        (Type::Boolean, Type::Logical) | (Type::Integer | Type::Real, Type::Number) => true,
        (old, new) => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

/// Whether `Converter::carry` has a way from the one type to the other.
fn is_converted(old: &'static Type, new: &'static Type, from: &Schema, to: &Schema) -> bool {
    let (old, new) = (old.element().unwrap_or(old), new.element().unwrap_or(new));
    let is_merged = |entity: &Entity| matches!(fate_in(to, entity.name), Fate::Merges(_));
    is_same_kind(old, new, from, to)
        || from.concrete(old.base()).any(is_merged)
        || match (old.base(), new.base()) {
            (Type::Enumeration { .. }, Type::String { .. }) | (Type::Number, Type::Integer | Type::Real) => true,
            (Type::Real, Type::Select { types, .. }) => old.name().is_some_and(|name| types.contains(&name)),
            (Type::Select { types, .. }, Type::Real) => types.contains(&IfcReal),
            _ => old.is(IfcTimeMeasure) && (new.is(IfcDuration) || new.is(IfcLagTime)),
        }
}

#[test]
fn each_attribute_of_another_type_is_converted_or_known_to_have_no_place() {
    let mut unconverted = BTreeSet::new();
    for (old, from, to) in journeys() {
        let Some(new) = successor(old, to) else { continue };
        for attribute in old.attributes {
            let is_lost = |target: &Attribute| !is_converted(attribute.ty.get(), target.ty.get(), from, to);
            if counterpart(attribute, new).is_some_and(is_lost) {
                unconverted.insert((attribute.owner, attribute.name));
            }
        }
    }
    let known = [
        (IfcBlobTexture, RasterCode),
        (IfcConstructionResource, BaseQuantity),
        (IfcFillAreaStyleTiles, Tiles),
        (IfcFillAreaStyleTiles, TilingPattern),
        (IfcLinearPlacement, PlacementRelTo),
        (IfcOffsetCurveByDistances, OffsetValues),
        (IfcRelAssigns, RelatedObjectsType),
        (IfcSectionedSolidHorizontal, CrossSectionPositions),
    ];
    assert_eq!(unconverted, BTreeSet::from(known));
}

#[test]
fn each_required_attribute_has_a_source_or_is_known_to_have_none() {
    let mut without_source: BTreeSet<(TypeName, AttrName)> = BTreeSet::new();
    for (old, _, to) in journeys() {
        let Some(new) = successor(old, to) else { continue };
        let sources = Vec::from_iter(old.attributes.iter().filter_map(|it| counterpart(it, new)).map(|it| it.name));
        let needs_source = |it: &&Attribute| it.is_required() && !it.ty.get().values().contains(&"NOTDEFINED");
        let unfilled = new.attributes.iter().filter(needs_source).filter(|it| !sources.contains(&it.name));
        without_source.extend(unfilled.map(|it| (it.owner, it.name)));
    }
    let filled_by_a_step = [
        (IfcBSplineCurveWithKnots, KnotMultiplicities),
        (IfcBSplineCurveWithKnots, Knots),
        (IfcBSplineCurveWithKnots, KnotSpec),
        (IfcExtendedProperties, Properties),
        (IfcPropertySet, HasProperties),
        (IfcRelAssociatesProfileDef, RelatingProfileDef),
    ];
    let left_to_a_person = [
        (IfcLinearPlacement, RelativePlacement),
        (IfcStructuralCurveConnection, Axis),
        (IfcStructuralCurveConnection, AxisDirection),
        (IfcStructuralCurveMember, Axis),
        (IfcTextureCoordinate, Maps),
        (IfcTextureMap, MappedTo),
        (IfcTextureMap, Vertices),
    ];
    assert_eq!(without_source, BTreeSet::from_iter(filled_by_a_step.into_iter().chain(left_to_a_person)));
}

#[test]
fn the_properties_are_those_of_the_standard_sets() {
    let mut count = 0;
    for (old, _, to) in journeys() {
        let Some(name) = standard_set(old.name) else { continue };
        for attribute in old.own_attributes() {
            let set = to.standard_set(name).unwrap();
            assert!(set.property(property_name(attribute.name)).is_some(), "{name}.{}", attribute.name);
            count += 1;
        }
    }
    assert!(count > 100);
}
