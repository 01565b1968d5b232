//! Moves objects to another storey. They stay where they are in the world.

use super::Draft;
use super::placement::Rebasing;
use crate::ifc::spatial::{self, AGGREGATION, CONTAINMENT, FILLING, Link, VOIDING};
use crate::model::Instance;
use crate::schema::names::*;
use foldhash::{HashMap, HashSet};

/// A space is a part of its storey, and anything else is contained in it.
fn link_for(object: Instance) -> Link {
    if object.is(IfcSpace) { AGGREGATION } else { CONTAINMENT }
}

/// Parts and openings follow their whole, so they do not move alone.
pub fn can_move(object: Instance) -> bool {
    let is_movable = object.is_any(&[IfcElement, IfcAnnotation, IfcGrid, IfcSpace]) && !object.is(IfcFeatureElement);
    is_movable && spatial::parent(object).is_none_or(spatial::is_structure)
}

pub fn is_in(object: Instance, storey: Instance) -> bool {
    link_for(object).holders_of(object).any(|holder| holder == storey)
}

/// The doors and windows that go where these objects go. One that is in another storey than its wall stays there.
pub fn followers<'a>(objects: &[Instance<'a>]) -> Vec<Instance<'a>> {
    let mut seen: HashSet<u64> = objects.iter().map(|object| object.id()).collect();
    let mut hosts = Vec::from_iter(objects.iter().copied().filter(|object| object.is(IfcElement)));
    let mut followers = Vec::new();
    while let Some(host) = hosts.pop() {
        hosts.extend(AGGREGATION.members_of(host).filter(|part| seen.insert(part.id())));
        for filling in VOIDING.members_of(host).flat_map(|opening| FILLING.members_of(opening)) {
            let is_contained = CONTAINMENT.holders_of(filling).next().is_some();
            if is_contained && spatial::storey(filling) == spatial::storey(host) && seen.insert(filling.id()) {
                followers.push(filling);
            }
        }
    }
    followers
}

/// Moves the objects and their [`followers`].
pub fn to_storey<'a>(draft: &mut Draft, objects: &[Instance<'a>], storey: Instance) {
    let mut followers = followers(objects);
    // What an earlier step has moved for its own sake stays where it was put.
    followers.retain(|&it| CONTAINMENT.holders_of(it).map(Instance::id).eq(draft.holders(CONTAINMENT, it.id())));
    alone_to(draft, &[objects, &followers].concat(), storey);
}

/// Moves just these objects, with their parts.
pub fn alone_to(draft: &mut Draft, objects: &[Instance], storey: Instance) {
    for link in [CONTAINMENT, AGGREGATION] {
        let moved = Vec::from_iter(objects.iter().copied().filter(|&object| link_for(object) == link));
        if !moved.is_empty() {
            change_holder(draft, &moved, link, storey);
        }
    }
    let ids: HashSet<u64> = objects.iter().map(|object| object.id()).collect();
    let (mut edited, mut shared) = (HashSet::default(), HashMap::default());
    for &object in objects {
        let Some((placement, rebasing)) = rebasing(object, storey) else { continue };
        let has_other_user = || placement.each_user(IfcProduct, ObjectPlacement).any(|user| !ids.contains(&user.id()));
        if *shared.entry(placement.id()).or_insert_with(has_other_user) {
            let copy = rebasing.write_copy(draft);
            draft.set(object, ObjectPlacement, &format!("#{copy}"));
        } else if edited.insert(placement.id()) {
            rebasing.apply(draft);
        }
    }
    draft.insert_records_before(objects[0].place);
}

/// Puts an object that is nowhere yet into a spatial element. Its placement stays as it is.
pub fn contain(draft: &mut Draft, object: Instance, container: Instance) {
    change_holder(draft, &[object], CONTAINMENT, container);
    draft.insert_records_before(object.place);
}

/// Makes an object that is part of nothing a part of a whole. Its placement stays as it is.
pub fn aggregate(draft: &mut Draft, part: Instance, whole: Instance) {
    change_holder(draft, &[part], AGGREGATION, whole);
    draft.insert_records_before(part.place);
}

fn change_holder(draft: &mut Draft, objects: &[Instance], link: Link, storey: Instance) {
    for object in objects {
        draft.unlink(link, object.id(), |holder| holder != storey.id());
        draft.link(link, storey.id(), object.id());
    }
}

/// Only a placement that follows a storey, space or the like is given to the new storey. One that is absolute, or
/// follows an opening or another element, stays as it is.
fn rebasing<'a>(object: Instance<'a>, storey: Instance<'a>) -> Option<(Instance<'a>, Rebasing<'a>)> {
    let placement = object.get(ObjectPlacement).instance()?;
    let old_base = placement.get(PlacementRelTo).instance()?;
    if !old_base.memoise(|it| Some(it.each_user(IfcProduct, ObjectPlacement).any(spatial::is_structure)))? {
        return None;
    }
    Some((placement, Rebasing::new(placement, Some(storey.get(ObjectPlacement).instance()?))?))
}
