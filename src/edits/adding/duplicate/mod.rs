//! A second element like one that is there, beside it.

mod copier;

use super::lengthwise::lengthwise;
use super::openings::Host;
use super::sheet::{Id, Sheet};
use crate::edits::{Draft, rewrite};
use crate::ifc::extent::{self, Extent, transformed};
use crate::ifc::placement::{self, point};
use crate::ifc::properties;
use crate::ifc::spatial::{AGGREGATION, CONTAINMENT, FILLING, GROUPING, Link, NESTING, PROJECTION, VOIDING};
use crate::model::Instance;
use crate::schema::{AttrName, TypeName, names::*};
use crate::syntax::strings;
use crate::text::words;
use copier::Copier;
use foldhash::HashSet;
use glam::DVec3;

/// In metres, between an element and its copy.
const GAP: f64 = 1.0;

const PORTS: Link = Link { entity: IfcRelConnectsPortToElement, holder: RelatedElement, members: RelatingPort };
/// What an element holds by these is copied with it.
const OWNED: [Link; 6] = [AGGREGATION, NESTING, VOIDING, FILLING, PROJECTION, PORTS];

/// A copy joins these lists wherever the original is in one. It takes no part in connections and space boundaries.
const JOINED: [(TypeName, AttrName); 8] = [
    (CONTAINMENT.entity, CONTAINMENT.members),
    (IfcRelReferencedInSpatialStructure, RelatedElements),
    (AGGREGATION.entity, AGGREGATION.members),
    (NESTING.entity, NESTING.members),
    (GROUPING.entity, GROUPING.members),
    (IfcRelDefinesByType, RelatedObjects),
    (IfcRelDefinesByProperties, RelatedObjects),
    (IfcRelAssociates, RelatedObjects),
];

/// A door or window gets an opening of its own, in a free stretch of the same wall.
pub fn duplicate(draft: &mut Draft, element: Instance) {
    let root = FILLING.holders_of(element).next().unwrap_or(element);
    let objects = family(root);
    if let Some(damaged) = objects.iter().find(|object| !object.is_well_formed()) {
        return draft.refuse(format!("{damaged} is damaged, so it cannot be copied"));
    }
    let mut copier = Copier::new(Sheet::new(draft));
    let Some(shift) = shift(root, copier.sheet.unit) else {
        return copier.sheet.draft.refuse(format!("there is no room for a copy beside {element}"));
    };
    let placements = HashSet::from_iter(objects.iter().filter_map(|it| Some(it.get(ObjectPlacement).instance()?.id())));
    for placement in objects.iter().filter_map(|object| object.get(ObjectPlacement).instance()) {
        copy_placement(&mut copier, placement, &placements, shift);
    }
    for &object in &objects {
        if let Some(shape) = object.get(Representation).instance() {
            copier.shape(shape, object == root);
        }
        let mut changes = vec![(Tag, "$".to_owned())];
        if object == element {
            changes.push((Name, strings::quote(&name_of_copy(element))));
        }
        copier.copy(object, &changes);
        if object == element {
            copier.sheet.lead_with_last();
        }
    }
    let joined = copy_relationships(&mut copier, &objects);
    let (sheet, mut memberships) = copier.finish();
    memberships.extend(joined);
    sheet.finish_with_unit(&format!("A copy of an {}", element.entity.name));
    for (relationship, list, member) in memberships {
        draft.add_members(relationship, list, [member]);
    }
}

/// An element with its parts, openings, fillings and ports, each after what holds it.
fn family(root: Instance) -> Vec<Instance> {
    let (mut objects, mut seen) = (vec![root], HashSet::from_iter([root.id()]));
    let mut next = 0;
    while let Some(&object) = objects.get(next) {
        let members = OWNED.into_iter().flat_map(|link| link.members_of(object));
        objects.extend(members.filter(|member| seen.insert(member.id())));
        next += 1;
    }
    objects
}

fn name_of_copy(element: Instance) -> String {
    let entity = element.entity.name;
    let name = element.get(Name).text().map_or_else(|| words::spaced(entity.as_str()), String::from);
    let taken = HashSet::from_iter(element.view.all(entity).filter_map(|it| it.get(Name).text()));
    let mut candidate = format!("{name} (copy)");
    let mut number = 1;
    while taken.contains(candidate.as_str()) {
        number += 1;
        candidate = format!("{name} (copy {number})");
    }
    candidate
}

/// From the original to the copy, in the world. `None` for an opening whose host has no free stretch for another.
fn shift(root: Instance, unit: f64) -> Option<DVec3> {
    let gap = GAP / unit;
    if let Some(element) = VOIDING.holders_of(root).next() {
        let host = Host::new(element, unit);
        if let (Some(bounds), Some(to_world)) = (host.bounds_of(root, element), extent::to_world(element)) {
            let x = bounds.middle().x;
            let free = host.free_place(bounds.size().x, x)?;
            return Some((to_world * host.frame).x_axis * (free - x));
        }
    }
    let sideways = || {
        let corners = transformed(extent::corners(root, gap / 100.0), extent::to_world(root)?);
        let across = DVec3::Z.cross(lengthwise(&corners));
        let width = Extent::of(corners.iter().map(|corner| DVec3::X * corner.dot(across)))?.size().x;
        Some(across * (width + gap))
    };
    Some(sideways().unwrap_or(DVec3::Y * gap))
}

/// A placement that follows another of the family moves with that one. Any other is shifted itself.
fn copy_placement(copier: &mut Copier, placement: Instance, family: &HashSet<u64>, shift: DVec3) {
    if copier.has_copied(placement) {
        return;
    }
    let Some(axes) = placement.get(RelativePlacement).instance().filter(|_| placement.is(IfcLocalPlacement)) else {
        // A place on a grid or an alignment stays as it is, and the copy stands beside it.
        let location = copier.sheet.point(shift);
        copier.sheet.explain_last("position beside the original: x, y, z");
        let beside = copier.sheet.placement(Some(Id(placement.id())), location, None);
        return copier.stand_in(placement, beside);
    };
    let Some(bases) = bases(placement) else {
        return copier.sheet.draft.refuse(format!("the placement {placement} is relative to itself"));
    };
    let follows_family = bases.iter().any(|base| family.contains(&base.id()));
    if follows_family {
        copy_placement(copier, bases[0], family, shift);
    }
    let base = placement.get(PlacementRelTo).instance().and_then(placement::world).unwrap_or_default();
    let offset = if follows_family { DVec3::ZERO } else { base.inverse().transform_vector3(shift) };
    let Some(old) = point(axes.get(Location)) else {
        return copier.sheet.draft.refuse(format!("the location of {axes} cannot be read"));
    };
    let location = match axes.get(Location).instance() {
        Some(location) if follows_family => copier.write_copy(location, &[]),
        _ if axes.is(IfcAxis2Placement2D) => copier.sheet.plane_point((old + offset).truncate()),
        _ => copier.sheet.point(old + offset),
    };
    if !follows_family {
        copier.sheet.explain_last("position: x, y, z");
    }
    let mut changes = vec![(Location, location.to_string())];
    if let Some(direction) = axes.get(RefDirection).instance().filter(|_| !follows_family) {
        changes.push((RefDirection, copier.write_copy(direction, &[]).to_string()));
        copier.sheet.lead_with_last();
    }
    let axes = copier.write_copy(axes, &changes);
    copier.copy(placement, &[(RelativePlacement, axes.to_string())]);
}

/// What a placement is relative to, and so on, down to the world or a grid. `None` if they form a circle.
fn bases(placement: Instance) -> Option<Vec<Instance>> {
    const MAX_CHAIN: usize = 256;
    let all = std::iter::successors(Some(placement), |it| it.get(PlacementRelTo).instance());
    let bases = Vec::from_iter(all.skip(1).take(MAX_CHAIN));
    if bases.len() < MAX_CHAIN { Some(bases) } else { None }
}

/// Gives the lists that the copies are still to join.
fn copy_relationships(copier: &mut Copier, objects: &[Instance]) -> Vec<(u64, AttrName, u64)> {
    let mut joined = Vec::new();
    for &object in objects {
        for link in OWNED {
            for relationship in link.above(object) {
                let holder = relationship.get(link.holder).instance();
                let has_one_member = relationship.get(link.members).instance().is_some();
                if has_one_member || holder.is_some_and(|holder| copier.has_copied(holder)) {
                    copier.copy(relationship, &[]);
                }
            }
        }
    }
    for &object in objects {
        let Some(Id(copy)) = copier.copy_of(object) else { continue };
        for (entity, list) in JOINED {
            for relationship in object.users(entity, list) {
                if copier.has_copied(relationship) {
                    continue;
                }
                match own_set(relationship, object) {
                    Some(set) => {
                        copier.property_set(set);
                        copier.copy(relationship, &[(list, rewrite::list([copy]))]);
                    }
                    None => joined.push((relationship.id(), list, copy)),
                }
            }
        }
    }
    joined
}

/// The set that a relationship gives to this object alone. One that is shared stays so.
fn own_set<'a>(relationship: Instance<'a>, object: Instance<'a>) -> Option<Instance<'a>> {
    let set = relationship.get(RelatingPropertyDefinition).instance()?;
    if properties::owners(set).any(|owner| owner != object) {
        return None;
    }
    Some(set)
}
