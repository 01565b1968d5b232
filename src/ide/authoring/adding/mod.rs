//! The actions that add parts of a building to the object at the cursor.

use super::{Action, Selection};
use crate::edits::adding;
use crate::schema::{TypeName, names::*};
use crate::text::words;

pub(super) fn actions<'a>(selection: &Selection<'a>) -> Vec<Action<'a>> {
    let [it] = selection.objects[..] else { return Vec::new() };
    let mut actions = Vec::new();
    for &entity in adding::possible_parts(it) {
        let mut title = title(entity);
        if entity == IfcSite && !adding::buildings_for_new_site(it).is_empty() {
            title += ", and make the buildings its parts";
        }
        actions.push(Action::authoring(title, move |draft| adding::add_structure(draft, it, entity)));
    }
    if it.is_any(&[IfcProject, IfcSite, IfcBuilding]) && adding::lacks_georeference(selection.view) {
        actions.push(Action::authoring("Add a georeference", adding::add_georeference));
    }
    if it.is(IfcBuildingStorey) {
        for entity in adding::ELEMENTS {
            actions.push(Action::authoring(title(entity), move |draft| adding::add_element(draft, it, entity)));
        }
    }
    if it.is_any(&[IfcWall, IfcSlab]) {
        for entity in adding::OPENINGS {
            actions.push(Action::authoring(title(entity), move |draft| adding::add_opening(draft, it, entity)));
        }
    }
    if it.is(IfcElement) {
        actions.push(Action::authoring("Duplicate", move |draft| adding::duplicate(draft, it)));
    }
    if let Some(entity) = adding::possible_type(it) {
        actions.push(Action::authoring("Add a type", move |draft| adding::add_type(draft, it, entity)));
    }
    actions.into_iter().map(Action::revealing).collect()
}

fn title(entity: TypeName) -> String {
    match entity {
        IfcBuildingStorey => "Add a storey".to_owned(),
        IfcOpeningElement => "Add an opening".to_owned(),
        _ => format!("Add a {}", words::spaced(entity.as_str())),
    }
}

#[cfg(test)]
mod tests;
