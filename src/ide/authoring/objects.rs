//! The actions that move objects to another storey and that change their entity.

use super::{Action, Selection, named};
use crate::edits::{relocate, retype};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::text::words;
use std::collections::BTreeSet;

const STOREYS_OFFERED: usize = 24;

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

pub(super) fn moves<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    if selection.objects_where(relocate::can_move).is_none() {
        return Vec::new();
    }
    let mut storeys = Vec::from_iter(selection.nearest(&[IfcBuildingStorey]).take(selection.limit(STOREYS_OFFERED)));
    let elevation = |storey: &Instance| storey.get(Elevation).number().unwrap_or(0.0);
    storeys.sort_by(|a, b| elevation(a).total_cmp(&elevation(b)).then(a.id().cmp(&b.id())));
    let action = |storey: Instance<'a>| {
        let objects = selection.objects_where(|it| relocate::can_move(it) && !relocate::is_in(it, storey))?;
        let mut title = selection.titled(format!("Move to storey {}", named(storey)), &objects);
        match relocate::followers(&objects).len() {
            0 => {}
            1 => title += ", with 1 door or window",
            count => title += &format!(", with {count} doors and windows"),
        }
        Some(Action::authoring(title, move |draft| relocate::to_storey(draft, &objects, storey)))
    };
    storeys.into_iter().filter_map(action).collect()
}

/// Proxies always get these. Other elements get them on their entity's name, which keeps the usual list short.
pub(super) fn changes_of_entity<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let model = selection.model;
    let is_candidate = |it: Instance| {
        let is_on_keyword = it.keyword_span().shifted(model.span(it.place).start).meets(selection.span);
        let is_element = it.is(IfcElement) && !it.is_any(&NO_BODIES);
        it.is(IfcBuildingElementProxy) || is_element && is_on_keyword
    };
    let action = |name: TypeName| {
        let schema = selection.view.schema;
        let entity = schema.entity(name).or_else(|| schema.entity(IfcFurnishingElement))?;
        let objects = selection.objects_where(|it| is_candidate(it) && retype::is_possible(model, it, entity))?;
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
    };
    let mut names = USUAL_ELEMENTS.to_vec();
    if selection.is_for_picker {
        let elements = selection.view.schema.family(IfcElement).iter().filter(|entity| !entity.is_abstract);
        let is_body = |&name: &TypeName| !NO_BODIES.iter().any(|&other| selection.view.schema.is_a(name, other));
        let mut others = Vec::from_iter(elements.map(|entity| entity.name).filter(is_body));
        others.sort_by_key(|name| name.as_str());
        names.extend(others);
    }
    names.into_iter().filter_map(action).collect()
}
