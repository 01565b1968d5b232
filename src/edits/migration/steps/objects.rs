//! Objects, their relationships and their histories.

use crate::edits::migration::{Converter, Row, derived_global_id};
use crate::edits::rewrite;
use crate::ifc::units;
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::{Span, apply};
use foldhash::HashSet;

/// From IFC4 on, a history that tells of a change must say when it was.
pub(super) fn change_action(_: &mut Converter, row: &mut Row) {
    let action = row.old.get(ChangeAction);
    let is_change = matches!(action.enumeration(), Some("ADDED" | "MODIFIED" | "DELETED"));
    if is_change && row.old.get(LastModifiedDate).is_unset() {
        row.set(ChangeAction, ".NOTDEFINED.");
        let why = format!("has no place in {} without a LastModifiedDate", row.to.name);
        if action.enumeration() == Some("ADDED") {
            row.note(format!("ChangeAction .ADDED. {why}; the CreationDate says as much"));
        } else {
            row.lose_because(ChangeAction, action.source(), &why);
        }
    }
}

/// From IFC4 on, a boundary where there is nothing names a virtual element.
pub(super) fn virtual_boundary(converter: &mut Converter, row: &mut Row) {
    let kind = row.old.get(PhysicalOrVirtualBoundary).enumeration();
    // A physical boundary without its element was an error already, and a virtual one would be a lie.
    if !row.old.get(RelatedBuildingElement).is_unset() || !matches!(kind, Some("VIRTUAL" | "NOTDEFINED")) {
        return;
    }
    let global_id = derived_global_id(row.old, "virtual element");
    let values = [(GlobalId, &*global_id), (OwnerHistory, row.old.get(OwnerHistory).source())];
    let element = converter.writer.record(IfcVirtualElement, &values);
    row.set(RelatedBuildingElement, format!("#{element}"));
    let made = format!("#{element} is a new IfcVirtualElement, since {} requires an element", row.to.name);
    if kind == Some("VIRTUAL") {
        row.note(made);
    } else {
        row.doubt(format!("{made}; name the real one if the boundary is physical"));
    }
}

/// The first assignment that gives a task its times.
fn timed_assignment(task: Instance) -> Option<Instance> {
    let assignments = task.users(IfcRelAssignsTasks, RelatedObjects);
    assignments.into_iter().find(|assignment| assignment.get(TimeForTask).instance().is_some())
}

/// A task has its times itself, where IFC2X3 has them in its assignment to a schedule.
pub(super) fn task_time(_: &mut Converter, row: &mut Row) {
    if let Some(assignment) = timed_assignment(row.old) {
        row.set(TaskTime, assignment.get(TimeForTask).source());
    }
}

/// A task in two schedules has a place for the times of only one.
pub(super) fn time_for_no_task(_: &mut Converter, row: &mut Row) {
    let takes_times = |object: Instance| object.is(IfcTask) && timed_assignment(object) == Some(row.old);
    let objects = row.old.get(RelatedObjects);
    if objects.instances().next().is_none() || !objects.instances().all(takes_times) {
        row.lose_attribute(TimeForTask);
    }
}

/// A total lists its components itself.
pub(super) fn components(converter: &mut Converter, row: &mut Row) {
    let [link] = row.old.users(IfcAppliedValueRelationship, ComponentOfTotal)[..] else { return };
    row.set(Components, link.get(Components).source());
    row.set(ArithmeticOperator, link.get(ArithmeticOperator).source());
    for name in [Name, Description].into_iter().filter(|&name| !link.get(name).is_unset()) {
        row.lose_because(name, link.get(name).source(), &format!("of {link} has no place in {}", row.to.name));
    }
    converter.merged.insert(link.id());
}

/// The text of IFC2X3 counts longitudes westward, and that of IFC4 eastward. Exporters have always counted eastward,
/// so the sign stays.
pub(super) fn longitude(_: &mut Converter, row: &mut Row) {
    if units::degrees(row.old.get(RefLongitude)).is_some_and(|degrees| degrees != 0.0) {
        row.mention("RefLongitude keeps its sign, and now means east if positive; the text of IFC2X3 says west".into());
    }
}

pub(super) fn friction(_: &mut Converter, row: &mut Row) {
    if row.old.get(FrictionCoefficient).number().is_some() {
        row.doubt("FrictionCoefficient was that of the bond with the concrete, and is now that of the sheath".into());
    }
}

pub(super) fn implied_order(_: &mut Converter, row: &mut Row) {
    if row.old.get(ImpliedOrder).boolean() == Some(true) {
        let was = "said that the interference is cut out of the RelatingElement";
        row.doubt(format!("ImpliedOrder {was}, and now says only that this element is its source"));
    }
}

/// Its successor is a product, which says as much as this one value.
pub(super) fn proxy_type(_: &mut Converter, row: &mut Row) {
    if row.old.get(ProxyType).enumeration() != Some("PRODUCT") {
        row.lose_attribute(ProxyType);
    }
}

/// In IFC4X3 an opening or projection is in the spatial structure only through its element.
pub(super) fn contained_features(_: &mut Converter, row: &mut Row) {
    let has_element = |feature: &Instance| {
        feature.each_user(IfcRelVoidsElement, RelatedOpeningElement).next().is_some()
            || feature.each_user(IfcRelProjectsElement, RelatedFeatureElement).next().is_some()
    };
    let elements = row.old.get(RelatedElements).instances().filter(|element| element.is(IfcFeatureElement));
    let features = Vec::from_iter(elements.filter(has_element).map(Instance::id));
    if features.is_empty() {
        return;
    }
    let why = format!("{} contains a feature only through its element", row.to.name);
    let (list, removed) = (row.get(RelatedElements), HashSet::from_iter(features.iter().copied()));
    match rewrite::remove_members(list, Span::new(0, list.len()), |id| removed.contains(&id)) {
        Some(edits) => {
            row.set(RelatedElements, apply(list, &edits));
            row.lose_because(RelatedElements, &rewrite::joined(features), &format!("has no place, since {why}"));
        }
        None => row.set_aside(why),
    }
}
