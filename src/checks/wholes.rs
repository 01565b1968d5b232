//! The fixes for a site, building, storey or space that is part of nothing.

use super::Fix;
use super::phrases::named;
use crate::edits::relocate;
use crate::ifc::{placement, spatial};
use crate::model::{Instance, View};
use crate::schema::{TypeName, names::*};

const OFFERED: usize = 8;

/// What it can be a part of, the most usual first.
fn kinds_of_whole(part: Instance) -> &'static [TypeName] {
    match part.entity.name {
        IfcSite => &[IfcProject],
        IfcBuildingStorey => &[IfcBuilding],
        IfcSpace => &[IfcBuildingStorey, IfcBuilding, IfcSite, IfcProject],
        _ if part.is_any(&[IfcBuilding, IfcFacility, IfcExternalSpatialElement]) => &[IfcSite, IfcProject],
        _ => &[],
    }
}

fn first_few(view: &View, entity: TypeName) -> Vec<u64> {
    view.all(entity).take(OFFERED).map(Instance::id).collect()
}

/// The one that it is placed relative to, or else the only one that there is. Among several a person must choose.
pub fn fixes(part: Instance) -> Vec<Fix> {
    let (view, kinds) = (part.view, kinds_of_whole(part));
    let chain = part.get(ObjectPlacement).instance().and_then(placement::chain).unwrap_or_default();
    let mut placed = chain.iter().flat_map(|base| base.users(IfcSpatialStructureElement, ObjectPlacement));
    let mut wholes = match placed.find(|whole| whole.is_any(kinds)) {
        Some(whole) => vec![whole],
        None => {
            let ids = kinds.iter().map(|&kind| view.memoise(first_few, kind)).find(|ids| !ids.is_empty());
            ids.into_iter().flatten().filter_map(|id| view.instance(id)).collect()
        }
    };
    wholes.retain(|&whole| !spatial::ancestors(whole).contains(&part));
    let is_only_one = wholes.len() == 1;
    let fix = |whole: Instance| {
        let id = whole.id();
        let fix = Fix::built(format!("make it a part of {}", named(whole)), move |draft, place| {
            let view = draft.view();
            if let (Some(part), Some(whole)) = (view.at(place), view.instance(id)) {
                relocate::aggregate(draft, part, whole);
            }
        });
        if is_only_one { fix } else { fix.by_choice() }
    };
    wholes.into_iter().map(fix).collect()
}
