//! Moves the origin of a whole model.

use super::Draft;
use super::adding::add_georeference_at;
use super::placement::Rebasing;
use crate::ifc::georeference::MapConversion;
use crate::ifc::placement;
use crate::model::Instance;
use crate::schema::{AttrName, names::*};
use crate::syntax::real;
use glam::{DAffine3, DVec2};

/// Takes `offset` off the position of every object.
pub fn subtract(draft: &mut Draft, offset: DVec2) {
    let view = draft.view();
    let is_in_use = |it: &Instance| draft.model.user_count(it.id()) > 0;
    for top in
        Vec::from_iter(view.all(IfcObjectPlacement).filter(|it| it.get(PlacementRelTo).is_unset()).filter(is_in_use))
    {
        let moved = placement::world(top).map(|world| DAffine3::from_translation(-offset.extend(0.0)) * world);
        match moved.and_then(|moved| Rebasing::to(top, None, moved)) {
            Some(rebasing) => rebasing.apply(draft),
            None => {
                draft.refuse(format!("{top} is no sound local placement in three dimensions, so it cannot be moved"))
            }
        }
    }
}

/// As `subtract`, and every object keeps its place on the map.
pub fn move_into_georeference(draft: &mut Draft, offset: DVec2) {
    subtract(draft, offset);
    let view = draft.view();
    let conversions = MapConversion::all(&view);
    if conversions.is_empty() {
        add_georeference_at(draft, Some(offset));
    }
    for conversion in conversions {
        let Some(origin) = conversion.to_map(offset.extend(0.0)) else {
            return draft.refuse(format!("{} has no Eastings and Northings", conversion.0));
        };
        set_number(draft, conversion, Eastings, origin.x);
        set_number(draft, conversion, Northings, origin.y);
    }
}

pub fn set_number(draft: &mut Draft, conversion: MapConversion, name: AttrName, number: f64) {
    let Some((record, attribute)) = conversion.slot(name) else { return };
    match record.get(attribute).typed() {
        Some(ty) => draft.set(record, attribute, &format!("{}({})", ty.keyword(), real(number))),
        None => draft.set(record, attribute, &real(number)),
    }
}
