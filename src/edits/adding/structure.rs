//! Sites, buildings and storeys.

use super::sheet::{Sheet, Values, fresh_name, placement_of};
use crate::edits::Draft;
use crate::ifc::spatial::AGGREGATION;
use crate::ifc::{header, placement};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use glam::DVec3;

/// In metres.
pub(super) const STOREY_HEIGHT: f64 = 3.0;

/// That view has one site at most, and every building is a part of it.
fn is_coordination_view(view: &View) -> bool {
    let is_named = |name: &String| name.eq_ignore_ascii_case("CoordinationView_V2.0");
    view.schema.is_ifc2x3() && header::view_definitions(view).iter().any(is_named)
}

/// What can be added to a project, site or building.
pub fn possible_parts(whole: Instance) -> &'static [TypeName] {
    match whole.entity.name {
        IfcProject if is_coordination_view(whole.view) && whole.view.first(IfcSite).is_some() => &[],
        IfcProject => &[IfcSite, IfcBuilding],
        IfcSite => &[IfcBuilding],
        IfcBuilding => &[IfcBuildingStorey],
        _ => &[],
    }
}

/// The buildings that must become parts of a site that is added to the project.
pub fn buildings_for_new_site(project: Instance) -> Vec<Instance> {
    if !is_coordination_view(project.view) {
        return Vec::new();
    }
    AGGREGATION.members_of(project).filter(|part| part.is(IfcBuilding)).collect()
}

/// How high each storey of a building lies in it.
pub(super) fn level(storey: Instance, building: Instance) -> Option<f64> {
    let Some(position) = placement::world_position(storey) else { return storey.get(Elevation).number() };
    let base = building.get(ObjectPlacement).instance().and_then(placement::world).unwrap_or_default();
    Some(base.inverse().transform_point3(position).z)
}

pub(super) fn levels<'a>(building: Instance<'a>) -> impl Iterator<Item = f64> + use<'a> {
    let storeys = AGGREGATION.members_of(building).filter(|part| part.is(IfcBuildingStorey));
    storeys.filter_map(move |storey| level(storey, building))
}

/// A storey goes on top of the others.
pub fn add_structure(draft: &mut Draft, whole: Instance, entity: TypeName) {
    let mut sheet = Sheet::new(draft);
    let name = fresh_name(whole.view, entity);
    let is_storey = entity == IfcBuildingStorey;
    let top = if is_storey { levels(whole).max_by(f64::total_cmp) } else { None };
    let height = top.map_or(0.0, |top| top + sheet.metres(STOREY_HEIGHT));

    let location = sheet.point(DVec3::Z * height);
    sheet.explain_last(match entity {
        IfcBuildingStorey => "position in the building: x, y, level of the floor",
        _ => "position: x, y, z",
    });
    let placement = sheet.placement(placement_of(whole), location, None);
    // IFC4X3 deprecates the Elevation, which says again what the placement does.
    let has_elevation = is_storey && !whole.schema().is_ifc4x3();
    let elevation = if has_elevation { sheet.length(height) } else { "$".to_owned() };
    let values: &Values = &[
        (Name, &strings::quote(&name)),
        (ObjectPlacement, &placement),
        (CompositionType, &".ELEMENT."),
        (Elevation, &elevation),
    ];
    let part = sheet.explained(if has_elevation { "name; last, the level again" } else { "name" }, entity, values);
    sheet.finish_with_unit(&name);

    draft.link(AGGREGATION, whole.id(), part.0);
    if entity == IfcSite {
        for building in buildings_for_new_site(whole) {
            draft.unlink(AGGREGATION, building.id(), |_| true);
            draft.link(AGGREGATION, part.0, building.id());
        }
    }
}
