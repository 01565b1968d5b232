//! The actions that give records another entity.

use super::{Action, Objects, Selection};
use crate::edits::retype;
use crate::ifc::usual;
use crate::model::{Instance, NEVER};
use crate::schema::{Entity, TypeName, names::*};
use crate::text::words;
use std::collections::BTreeSet;

/// For a record that is no element, each is checked as a whole, so a flat list has few.
const OTHERS_OFFERED: usize = 4;
/// How many entities of its family are tried for that list.
const OTHERS_TRIED: usize = 24;
/// In a file of up to so many bytes, that list leaves out what would be refused.
const MAX_TRIED_AT_ONCE: usize = 32 * 1024;

/// Elements that are no things of their own.
const NO_BODIES: [TypeName; 2] = [IfcFeatureElement, IfcVirtualElement];

/// What a proxy most often stands for. A release has one of the two names for furniture.
const USUAL_ELEMENTS: [TypeName; 15] = [
    IfcWall,
    IfcSlab,
    IfcBeam,
    IfcColumn,
    IfcDoor,
    IfcWindow,
    IfcCovering,
    IfcMember,
    IfcPlate,
    IfcRailing,
    IfcStair,
    IfcRoof,
    IfcFooting,
    IfcFurniture,
    IfcBuildingElementProxy,
];

/// Proxies always get these. Other records get them on their entity's name, which keeps the usual list short.
pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let is_on_keyword =
        |it: Instance| it.keyword_span().shifted(selection.model.span(it.place).start).meets(selection.span);
    let is_body = |it: Instance| it.is(IfcElement) && !it.is_any(&NO_BODIES);
    match (
        selection.objects_where(|it| it.is(IfcBuildingElementProxy) || is_body(it) && is_on_keyword(it)),
        &selection.instances[..],
    ) {
        (Some(elements), _) => for_elements(selection, &elements),
        (None, &[only]) if is_on_keyword(only) && selection.span.len() <= only.keyword_span().len() => {
            for_record(selection, only)
        }
        _ => Vec::new(),
    }
}

fn for_elements<'a>(selection: &Selection<'a>, elements: &[Instance<'a>]) -> Vec<Action<'a>> {
    let schema = selection.view.schema;
    let mut names = USUAL_ELEMENTS.to_vec();
    if selection.is_for_picker {
        let concrete = schema.family(IfcElement).iter().filter(|entity| !entity.is_abstract);
        let is_body = |&name: &TypeName| !NO_BODIES.iter().any(|&other| schema.is_a(name, other));
        let mut others = Vec::from_iter(concrete.map(|entity| entity.name).filter(is_body));
        others.sort_by_key(|name| name.as_str());
        names.extend(others);
    }
    let entities =
        names.into_iter().filter_map(|name| schema.entity(name).or_else(|| schema.entity(IfcFurnishingElement)));
    entities.filter_map(|entity| action(selection, elements, entity)).collect()
}

fn for_record<'a>(selection: &Selection<'a>, it: Instance<'a>) -> Vec<Action<'a>> {
    let schema = selection.view.schema;
    // Objects, types, sets and relationships have little more in common than their GlobalId.
    let branch = [IfcProduct, IfcTypeObject, IfcObject, IfcPropertyDefinition, IfcRelationship]
        .into_iter()
        .find(|&name| it.is(name));
    let mut kin = usual::kin(schema, it.entity.name);
    kin.retain(|other| branch.is_none_or(|branch| schema.is_a(other.name, branch)));
    if it.is(IfcProfileDef) {
        kin.sort_by_key(|other| usual::rank(other.name));
    }
    let tried = kin.into_iter().take(selection.limit(OTHERS_TRIED));
    let actions = tried.filter_map(|entity| action(selection, &[it], entity)).map(Action::vetted);
    let is_tried_at_once = !selection.is_for_picker && selection.model.len() <= MAX_TRIED_AT_ONCE;
    let works = |action: &Action| !is_tried_at_once || action.carry_out(selection.document, &[], NEVER).is_ok();
    actions.filter(works).take(selection.limit(OTHERS_OFFERED)).collect()
}

fn action<'a>(selection: &Selection<'a>, records: &[Instance<'a>], entity: &'static Entity) -> Option<Action<'a>> {
    selection.view.stop_if_asked();
    let objects: Objects =
        records.iter().copied().filter(|&it| retype::is_possible(selection.model, it, entity)).collect();
    if objects.is_empty() {
        return None;
    }
    let dropped = BTreeSet::from_iter(objects.iter().flat_map(|&it| retype::dropped(it, entity)));
    let mut title = format!("Change the entity to {}", entity.name);
    if !dropped.is_empty() {
        title += &format!(", dropping {}", words::join(dropped, "and"));
    }
    let of_types = Vec::from_iter(objects.iter().filter_map(|&it| retype::change_of_type(it, entity)));
    if let Some((type_entity, _)) = of_types.first() {
        title += &format!("; its type becomes an {type_entity}");
        let dropped = BTreeSet::from_iter(of_types.iter().flat_map(|(_, dropped)| dropped));
        if !dropped.is_empty() {
            title += &format!(", dropping {}", words::join(dropped, "and"));
        }
    }
    Some(Action::authoring(selection.titled(title, &objects), move |draft| retype::change(draft, &objects, entity)))
}
